package optimize

import (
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
		if bindings := bindingsOf(scan.Cols, []*expr.Expr{condition}); len(bindings) == 1 {
			b := bindings[0]
			if t := scan.Cols[b.column].Type; t.Rep == types.IntRep && t != types.Vertex && b.value.Op != expr.VID &&
				scan.Places[b.column] != plan.RowRef && (!mayBeGuarded || isPlainValue(b.value)) {
				scan.Bounds = append(scan.Bounds, plan.Bound{Place: scan.Places[b.column], Op: b.op, Value: b.value})
				continue
			}
		}
		rest, mayBeGuarded = append(rest, condition), mayBeGuarded || !condition.Reads(scan.Cols)
	}
	scan.Filter = expr.Conjunction(rest)
}
