package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// countMatches takes count(x) over a LEFT JOIN from the number of matches, if
// x has a value in each of them and nothing else reads the right side.
func countMatches(node plan.Node) plan.Node {
	n, ok := node.(*plan.Aggregate)
	if !ok || needOfAggregate(n) != counted || hasVolatileExpr(n) {
		return node
	}
	hop, ok := n.Input.(*plan.Expand)
	if !ok || hop.Kind != plan.Left || !hop.ListsPairs() || isLookup(hop) || hasVolatileExpr(hop) {
		return node
	}
	rest := *n
	counts, others := partition(n.Calls, func(call *plan.AggregateCall) bool {
		if call.Function != builtin.CountValues || call.Distinct || call.Filter != nil {
			return false
		}
		at := slices.Index(hop.Reached, call.Args[0].Column)
		return at >= 0 && !slices.ContainsFunc(hop.Arms, func(arm plan.Arm) bool { return !isNeverNull(arm.Values[at], arm.Scan) })
	})
	if rest.Calls = others; len(counts) == 0 || slices.ContainsFunc(readBy(&rest), func(c *expr.Column) bool { return slices.Contains(hop.Reached, c) }) {
		return node
	}
	hop.Count = &expr.Column{Name: "paths", Type: types.Int8}
	for _, call := range counts {
		call.Function, call.Args, call.Filter = builtin.CountRows, nil, hasMatches(hop.Count)
	}
	return node
}

// countEachRow gives a batched subquery that counts one hop from its outer rows the hop's own counts, zeros included.
func countEachRow(node plan.Node) plan.Node {
	n, ok := node.(*plan.Aggregate)
	if !ok || n.EachRowOf == nil || !n.OnlyCountsRows() {
		return node
	}
	hop, ok := n.Input.(*plan.Expand)
	if !ok || hop.Input != n.EachRowOf || hop.Kind != plan.Inner || hop.Count == nil || n.Weight.Column != hop.Count {
		return node
	}
	hop.Kind = plan.Left
	return &plan.Compute{Input: hop, Cols: n.Columns(), Values: append(plan.NamedValues(n.Keys, n.Carried), n.Weight)}
}

func hasMatches(count *expr.Column) *expr.Expr {
	return expr.NewTest(expr.Greater, count.Ref(), expr.NewConstant(types.Int8, types.IntValue(0)))
}

// rowsOf returns how many rows a row of a join that counts its matches stands for.
func rowsOf(m *plan.Matching) *expr.Expr {
	if m.Kind != plan.Left {
		return m.Count.Ref()
	}
	return expr.New(expr.Case, types.Int8, hasMatches(m.Count), m.Count.Ref(), expr.NewConstant(types.Int8, types.IntValue(1)))
}
