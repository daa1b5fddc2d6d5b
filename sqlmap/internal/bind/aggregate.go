package bind

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// grouping collects the aggregate calls of one query level, and its uses of GROUPING.
type grouping struct {
	calls []*plan.AggregateCall
	masks []groupingMask
}

func (g *grouping) isEmpty() bool { return g == nil || len(g.calls)+len(g.masks) == 0 }

// find returns the first use of one of the level's aggregates in e, or nil.
func (g *grouping) find(e *expr.Expr) *expr.Expr {
	if g.isEmpty() {
		return nil
	}
	return firstOf(e, func(inner *expr.Expr) bool {
		return slices.ContainsFunc(g.calls, func(call *plan.AggregateCall) bool { return call.Column == inner.Column }) ||
			slices.ContainsFunc(g.masks, func(mask groupingMask) bool { return mask.column == inner.Column })
	})
}

func (b *binder) aggregateCall(n *parse.FuncCall, overload builtin.Overload, args []*expr.Expr, s *scope) (_ *expr.Expr, err error) {
	call := &plan.AggregateCall{Function: overload.Function, Args: args, Distinct: n.AggDistinct}
	if call.Order, err = b.aggregateOrder(n, call, s); err != nil {
		return nil, err
	}
	return b.addAggregate(n, call, overload.Result, s)
}

func (b *binder) aggregateFilter(n *parse.FuncCall, s *scope) (*expr.Expr, error) {
	if n.AggFilter == nil {
		return nil, nil
	}
	return b.condition(n.AggFilter, s.in("FILTER"), "FILTER")
}

// checkAggregated refuses the calls that an aggregate's arguments cannot have.
func (b *binder) checkAggregated(inputs *expr.Expr, s *scope) error {
	if use := s.windows.find(inputs); use != nil {
		return sqlerr.New(sqlerr.GroupingError, "aggregate function calls cannot contain window function calls").At(b.at(use))
	}
	return b.forbidSets(inputs, "aggregate function calls cannot contain set-returning function calls")
}

func errNestedAggregate(location int32) error {
	return sqlerr.New(sqlerr.GroupingError, "aggregate function calls cannot be nested").At(location)
}

// addAggregate adds a call to the level that it belongs to, and returns a reference to its result.
func (b *binder) addAggregate(n *parse.FuncCall, call *plan.AggregateCall, result *types.Type, s *scope) (_ *expr.Expr, err error) {
	if call.Filter, err = b.aggregateFilter(n, s); err != nil {
		return nil, err
	}
	inputs := bundle(call.Args...)
	for _, key := range call.Order {
		inputs.Args = append(inputs.Args, key.Value)
	}
	inputs.Args = append(inputs.Args, call.Filter)
	if err := b.checkAggregated(inputs, s); err != nil {
		return nil, err
	}
	owner := s.owner(inputs)
	if nested := cmp.Or(s.grouping.find(inputs), owner.grouping.find(inputs)); nested != nil {
		return nil, errNestedAggregate(b.at(nested))
	}
	if owner.grouping == nil || owner.clause != "" {
		return nil, sqlerr.New(sqlerr.GroupingError, "aggregate functions are not allowed in %s", owner.clause).At(n.Location)
	}
	if owner.readsRecursion() {
		return nil, sqlerr.New(sqlerr.InvalidRecursion, "aggregate functions are not allowed in a recursive query's recursive term").At(n.Location)
	}
	if at := slices.IndexFunc(owner.grouping.calls, func(other *plan.AggregateCall) bool { return sameCall(call, other) }); at >= 0 {
		return owner.grouping.calls[at].Column.Ref(), nil
	}
	call.Column = expr.NewColumn(call.String(), expr.NewCall(call.Function, result))
	owner.grouping.calls = append(owner.grouping.calls, call)
	return call.Column.Ref(), nil
}

func (b *binder) aggregateOrder(n *parse.FuncCall, call *plan.AggregateCall, s *scope) (keys []plan.SortKey, err error) {
	args := call.Args
	for _, node := range n.AggOrder {
		value, err := b.typedExpr(node.GetSortBy().Node, s)
		if err != nil {
			return nil, err
		}
		if n.AggDistinct && !slices.ContainsFunc(args, func(arg *expr.Expr) bool { return arg.Unlabelled().Same(value.Unlabelled()) }) {
			return nil, sqlerr.New(sqlerr.InvalidColumnReference, "in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list").At(b.at(value))
		}
		key, err := b.sortKey(node.GetSortBy(), value)
		if err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	for i := 0; n.AggDistinct && i < len(args); i++ {
		if err := b.checkEquality(args[i]); err != nil {
			return nil, err
		}
		// PostgreSQL sorts to find duplicates, and users have come to expect the order.
		if call.Function.Folding == expr.InOrder {
			keys = append(keys, plan.SortKey{Value: args[i]})
		}
	}
	return keys, nil
}

func sameCall(a, b *plan.AggregateCall) bool {
	return a.Function == b.Function && a.Distinct == b.Distinct && a.Filter.Same(b.Filter) && slices.EqualFunc(a.Args, b.Args, (*expr.Expr).Same) &&
		sameOrder(a.Order, b.Order)
}

func sameOrder(a, b []plan.SortKey) bool {
	return slices.EqualFunc(a, b, func(x, y plan.SortKey) bool {
		return x.Value.Same(y.Value) && x.Descending == y.Descending && x.NullsFirst == y.NullsFirst
	})
}

// owner returns the level that an aggregate of e belongs to: the innermost whose columns e reads.
func (s *scope) owner(e *expr.Expr) *scope {
	for level := s; level != nil && s.pattern == nil; level = level.parent {
		if level.from != nil && level.from.node != nil && e.Reads(level.from.node.Columns()) {
			return level
		}
	}
	return s
}
