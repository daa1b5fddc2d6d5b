package bind

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// aggregate groups the input, and makes the select list, the windows and HAVING read the groups.
func (b *binder) aggregate(input plan.Node, clause *groupClause, having *expr.Expr, list *selectList, s *scope) (plan.Node, error) {
	node := &plan.Aggregate{Calls: s.grouping.calls, Scalar: len(clause.keys) == 0}
	for _, key := range clause.keys {
		node.Keys = append(node.Keys, plan.Name(key))
	}
	g := regrouper{binder: b, from: s.from, input: input.Columns(), node: node, common: clause.common()}
	exprs := list.pointers()
	for _, window := range s.windows.nodes {
		exprs = append(exprs, window.Exprs()...)
	}
	for _, e := range append(exprs, &having) {
		if *e != nil {
			*e = b.locate(g.rewrite(*e, b.at(*e)), b.at(*e))
		}
	}
	node.Input = (&unrolling{binder: b}).unroll(input, node.Exprs())
	return plan.Where(node, having.Conjuncts()...), cmp.Or(g.err, b.applySets(node, clause, s.grouping.masks))
}

// regrouper rewrites expressions over the rows of a FROM clause as expressions over their groups.
type regrouper struct {
	*binder
	from  *rowSource
	input []*expr.Column
	node  *plan.Aggregate
	// common holds the keys that are in every grouping set.
	common []*expr.Expr
	err    error
}

func (g *regrouper) rewrite(e *expr.Expr, location int32) *expr.Expr {
	for _, named := range slices.Concat(g.node.Keys, g.node.Carried) {
		// A constant is a key only as the very item that GROUP BY names.
		if named.Value == e || e.Op != expr.Constant && named.Value.Same(e) {
			return named.Column.Ref()
		}
	}
	if own, ok := g.locations[e]; ok {
		location = own
	}
	if e.Op != expr.ColumnRef || !slices.Contains(g.input, e.Column) {
		return e.MapArgs(func(arg *expr.Expr) *expr.Expr { return g.rewrite(arg, location) })
	}
	switch {
	case g.err != nil || g.isDetermined(e.Column):
	case g.correlations[e]:
		g.err = sqlerr.New(sqlerr.GroupingError, `subquery uses ungrouped column "%s" from outer query`, g.nameOf(e.Column)).At(location)
	default:
		g.err = sqlerr.New(sqlerr.GroupingError, `column "%s" must appear in the GROUP BY clause or be used in an aggregate function`, g.nameOf(e.Column)).At(location)
	}
	carried := plan.Name(e)
	g.node.Carried = append(g.node.Carried, carried)
	return carried.Column.Ref()
}

// isDetermined reports whether a column belongs to a table whose primary key is among the keys.
func (g *regrouper) isDetermined(column *expr.Column) bool {
	return slices.ContainsFunc(g.from.relations, func(r *relation) bool {
		if r.scan == nil || !slices.Contains(r.scan.Cols, column) || r.scan.Table.PrimaryKey() == nil {
			return false
		}
		return !slices.ContainsFunc(r.scan.Table.PrimaryKey().Columns, func(place int) bool {
			return !slices.ContainsFunc(g.common, r.scan.At(place).Ref().Same)
		})
	})
}

func (g *regrouper) nameOf(column *expr.Column) string {
	for _, r := range g.from.relations {
		for _, a := range r.columns {
			if a.value.Reads([]*expr.Column{column}) {
				return r.name + "." + a.name
			}
		}
	}
	return column.Name
}
