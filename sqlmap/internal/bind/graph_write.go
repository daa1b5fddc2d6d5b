package bind

import (
	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// insertTable returns the table that takes the rows which INSERT or COPY adds to a relation.
func (env *Env) insertTable(name Relation) (*catalog.Table, error) {
	if system := env.systemRelation(name); system != nil && system.OID == catalog.GraphVerticesOID {
		return env.Catalog.TaglessVertices(), nil
	}
	return env.Table(name)
}

// insertDefault returns what an INSERT stores in a column that it omits.
func (b *binder) insertDefault(def *catalog.Table, place int) (*expr.Expr, error) {
	column := &def.Columns[place]
	if def.Kind == catalog.Tag && place == def.Key[catalog.VID] && column.Default == "" {
		return expr.NewCall(builtin.NewVID, column.Type), nil
	}
	return b.defaultOf(column)
}

// isDerived reports whether a name is that of a column which the graph computes and nobody can write.
func isDerived(def *catalog.Table, name string) bool {
	return def.Kind != catalog.Plain && (name == "_uuid" || name == partitionColumn) || def.OID == catalog.GraphVerticesOID && name == "tags"
}

// removable returns the system relation that a DELETE names, if it is of vertices or edges.
func (env *Env) removable(name *parse.RangeVar) *plan.SystemRelation {
	system := env.systemRelation(RelationOf(name))
	if system == nil || system.OID != catalog.GraphVerticesOID && system.OID != catalog.GraphEdgesOID && system.OID != catalog.GraphDanglingEdgesOID {
		return nil
	}
	return system
}

// remove binds a DELETE from the system relation of vertices, or from one of edges.
func (b *binder) remove(system *plan.SystemRelation, n *parse.DeleteStmt, outer *scope) (*rowSource, error) {
	outer, err := b.with(n.WithClause, outer)
	if err != nil {
		return nil, err
	}
	target, err := b.systemRows(system, n.Relation.Alias)
	if err != nil {
		return nil, err
	}
	found := &search{target: target}
	if err := b.narrow(found, n.UsingClause, n.WhereClause, outer); err != nil {
		return nil, err
	}
	list, err := b.selectList(n.ReturningList, found.scope.in("RETURNING"))
	if err != nil {
		return nil, err
	}
	node, values := &plan.Remove{Elements: plan.Edges, Refusals: map[*catalog.Table]error{}}, target.values()
	if system.OID == catalog.GraphVerticesOID {
		if node.Elements, values = plan.VerticesAlone, values[:1]; n.Relation.Alias.GetAliasname() == parse.WithEdge {
			node.Elements = plan.VerticesWithEdges
		}
	}
	for _, def := range append(b.Catalog.Labelled(catalog.Edge), b.Catalog.VertexTables()...) {
		if b.isRestricted() {
			node.Refusals[def] = b.Actor.Check(catalog.Delete, def)
		}
		if _, err := b.modifyRules(def); err != nil {
			return nil, err
		}
	}
	node.Rules = b.effects.rules
	var sources []*expr.Expr
	node.Carried, sources = carry(found.node.Columns(), list.columns)
	node.Input = plan.NewProject(found.node, append(values, sources...)...)
	return &rowSource{node: list.compute(node), columns: list.columns}, nil
}
