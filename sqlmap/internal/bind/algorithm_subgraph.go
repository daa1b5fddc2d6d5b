package bind

import (
	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// subgraphNames resolves the arguments of an algorithm that are names. They may
// have no value until it runs, so a plan keeps this, whose Env holds only the catalog and the role.
type subgraphNames struct {
	labels  *Env
	written plan.AlgorithmArgs[int32]
}

// chooseSubgraph sets node.Resolve and node.Reads, and checks the names that are constants.
func (b *binder) chooseSubgraph(node *plan.Algorithm, written plan.AlgorithmArgs[int32]) error {
	names := subgraphNames{&Env{Catalog: b.Catalog, Actor: b.Actor}, written}
	node.Resolve = names.resolve
	for _, p := range []plan.AlgorithmParameter{plan.EdgeParameter, plan.TagParameter} {
		tables := b.Catalog.Labelled(labelKinds[p])
		if label := node.Args[p]; label.Op == expr.Constant {
			def, err := names.table(p, label.Value)
			if err != nil {
				return err
			} else if def == nil {
				continue
			}
			tables = []*catalog.Table{def}
		}
		for _, def := range b.readable(tables) {
			node.Reads = append(node.Reads, &plan.Scan{Table: def, Alias: def.Name})
		}
	}
	if edge, weight := node.Args[plan.EdgeParameter], node.Args[plan.WeightParameter]; weight != nil &&
		edge.Op == expr.Constant && !edge.Value.Null && weight.Op == expr.Constant {
		_, err := names.resolve(edge.Value, types.Null, weight.Value)
		return err
	}
	return nil
}

var labelKinds = [...]catalog.Kind{plan.EdgeParameter: catalog.Edge, plan.TagParameter: catalog.Tag}

// table returns the edge type or tag with a label, or nil for NULL.
func (n subgraphNames) table(p plan.AlgorithmParameter, label types.Value) (*catalog.Table, error) {
	if label.Null {
		return nil, nil
	}
	name := parse.Ident{Name: label.Str, Location: n.written[p]}
	return n.labels.labelled(labelKinds[p], label.Str), n.labels.checkLabelName(name, labelKinds[p])
}

func (n subgraphNames) resolve(edge, tag, weight types.Value) (g plan.Subgraph, err error) {
	if g.Edges, err = n.table(plan.EdgeParameter, edge); err != nil {
		return g, err
	}
	if g.Tag, err = n.table(plan.TagParameter, tag); err != nil || weight.Null {
		return g, err
	}
	def, location := g.Edges, n.written[plan.WeightParameter]
	place := def.Column(weight.Str)
	if place < 0 {
		missing := sqlerr.New(sqlerr.UndefinedColumn, `column "%s" of relation "%s" does not exist`, weight.Str, def.Name).At(location)
		return g, suggestNearest(missing, weight.Str, def.ColumnNames(def.Live()))
	}
	g.Weights = &plan.Scan{Table: def, Alias: def.Name}
	if g.Weight = builtin.Cast(g.Weights.Read(place), types.Float8, types.NoMod, builtin.Implicit); g.Weight == nil {
		return g, sqlerr.New(sqlerr.DatatypeMismatch, `weight column "%s" must be of a numeric type, not type %s`, weight.Str, def.Columns[place].Type).At(location)
	}
	return g, nil
}
