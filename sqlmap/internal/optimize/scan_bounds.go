package optimize

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// extractBounds moves a scan's comparisons of integer columns, dates among them,
// out of its filter and into its bounds. Those are evaluated first, so a value
// that could fail stays behind any condition that might be its guard.
func extractBounds(node plan.Node) {
	scan, ok := node.(*plan.Scan)
	if !ok {
		return
	}
	var rest []*expr.Expr
	mayBeGuarded := false
	for _, condition := range scan.Filter.Conjuncts() {
		if bound, ok := asBound(scan, condition); ok && (!mayBeGuarded || isPlainValue(bound.Value)) {
			scan.Bounds = append(scan.Bounds, bound)
			continue
		}
		scan.Bounds = append(scan.Bounds, boundsOfList(scan, condition)...)
		rest, mayBeGuarded = append(rest, condition), mayBeGuarded || !condition.Reads(scan.Cols)
	}
	scan.Filter = expr.Conjunction(rest)
}

// boundsOfList returns the range that holds the constants of a condition such as x IN (1, 2).
func boundsOfList(scan *plan.Scan, condition *expr.Expr) []plan.Bound {
	if condition.Op != expr.In || slices.ContainsFunc(condition.Args[1:], func(item *expr.Expr) bool { return item.Op != expr.Constant || item.Value.Null }) {
		return nil
	}
	byValue := func(a, b *expr.Expr) int { return cmp.Compare(a.Value.Int, b.Value.Int) }
	least, isBound := asBound(scan, expr.NewTest(expr.GreaterEqual, condition.Args[0], slices.MinFunc(condition.Args[1:], byValue)))
	greatest, _ := asBound(scan, expr.NewTest(expr.LessEqual, condition.Args[0], slices.MaxFunc(condition.Args[1:], byValue)))
	if !isBound {
		return nil
	}
	return []plan.Bound{least, greatest}
}

func asBound(scan *plan.Scan, condition *expr.Expr) (plan.Bound, bool) {
	bindings := bindingsOf(scan.Cols, []*expr.Expr{condition})
	if len(bindings) != 1 {
		return plan.Bound{}, false
	}
	b := bindings[0]
	t, place := scan.Cols[b.column].Type, scan.Places[b.column]
	return plan.Bound{Place: place, Op: b.op, Value: b.value}, t.Rep == types.IntRep && t != types.Vertex && b.value.Op != expr.VID && place != plan.RowRef
}

// filteringCost is the cost of computing a relation and testing conditions on it. A scan reads only the rows within its bounds.
func (o *optimizer) filteringCost(node plan.Node, whole plan.Estimate, conditions []*expr.Expr) float64 {
	scan, isScan := node.(*plan.Scan)
	bounds, rest := partition(conditions, func(c *expr.Expr) (isBound bool) {
		if isScan {
			_, isBound = asBound(scan, c)
		}
		return isBound
	})
	return whole.Rows*boundCost*float64(len(bounds)) + o.selectivityOfAll(bounds)*(whole.Cost+whole.Rows*conditionCost*float64(len(rest)))
}
