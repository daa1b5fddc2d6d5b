package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// weakenOuterJoin stops a join from adding rows of NULLs that the conditions above it would drop.
func weakenOuterJoin(n *plan.Join, conditions []*expr.Expr) {
	rejected := func(side plan.Node) bool {
		return slices.ContainsFunc(conditions, func(c *expr.Expr) bool { return rejectsNulls(c, side.Columns()) })
	}
	if n.Kind == plan.Full && rejected(n.Right) {
		n.Kind, n.Left, n.Right = plan.Left, n.Right, n.Left
	} else if n.Kind == plan.Full && rejected(n.Left) {
		n.Kind = plan.Left
	}
	if n.Kind == plan.Left && rejected(n.Right) {
		n.Kind = plan.Inner
	}
}

// antiJoin rewrites LEFT JOIN … WHERE x IS NULL, where x has a value in every
// match, as an anti join under the conditions. It returns nil for any other join.
func (o *optimizer) antiJoin(n *plan.Join, conditions []*expr.Expr) plan.Node {
	if n.Kind != plan.Left {
		return nil
	}
	right := n.Right.Columns()
	tests, rest := partition(conditions, func(c *expr.Expr) bool {
		if c.Op != expr.IsNull || !slices.Contains(right, c.Args[0].Column) {
			return false
		}
		return isNeverNull(c.Args[0], n.Right) || n.Condition != nil && rejectsNulls(n.Condition, []*expr.Column{c.Args[0].Column})
	})
	if len(tests) == 0 {
		return nil
	}
	// Above the join, which no longer gives them, the right columns are NULL.
	nulls := &plan.Compute{Input: n, Cols: slices.Clone(right)}
	for _, column := range right {
		nulls.Values = append(nulls.Values, expr.NewConstant(column.Type, types.Null))
	}
	n.Kind = plan.Anti
	return o.pushFilters(nulls, rest)
}
