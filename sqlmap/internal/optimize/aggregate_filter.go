package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// hoistCallFilters writes sum(CASE WHEN c THEN x END) as sum(x) FILTER (WHERE c), as for any
// aggregate that skips NULLs. If all calls over one group then have the same filter, it becomes
// a WHERE, which a scan can test. That may see more rows, so it must be one that cannot fail.
func hoistCallFilters(node plan.Node) plan.Node {
	n, ok := node.(*plan.Aggregate)
	if !ok || len(n.Calls) == 0 || plan.IsVolatile(n) {
		return node
	}
	for _, call := range n.Calls {
		if len(call.Args) != 1 || call.Filter != nil || len(call.Order) > 0 || call.Function.TakesNulls {
			continue
		}
		if arg := call.Args[0]; arg.Op == expr.Case && len(arg.Args) == 3 && arg.Args[2].Op == expr.Constant && arg.Args[2].Value == types.Null {
			call.Filter, call.Args = arg.Args[0], []*expr.Expr{arg.Args[1]}
		}
	}
	shared := n.Calls[0].Filter
	if !n.Scalar || shared == nil || shared.CallsAnything() ||
		slices.ContainsFunc(n.Calls, func(call *plan.AggregateCall) bool { return call.Filter == nil || !call.Filter.Same(shared) }) {
		return n
	}
	for _, call := range n.Calls {
		call.Filter = nil
	}
	n.Input = plan.Where(n.Input, shared)
	return n
}
