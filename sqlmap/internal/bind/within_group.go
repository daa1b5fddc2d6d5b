package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// withinGroup binds a call of an ordered-set aggregate. args ends with the values that it is ordered by.
func (b *binder) withinGroup(n *parse.FuncCall, overload builtin.Overload, args []*expr.Expr, s *scope) (_ *expr.Expr, err error) {
	f := overload.Function
	direct, values := args[:len(n.Args)], args[len(n.Args):]
	switch {
	case n.Over != nil:
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "OVER is not supported for ordered-set aggregate %s", f.Name).At(n.Location)
	case f.Variadic && len(direct) != len(values) || !f.Variadic && len(values) != 1:
		names := make([]string, len(args))
		for i, arg := range args {
			names[i] = arg.Type.SQLName
		}
		return nil, builtin.ErrNoFunction(f.Name, names).At(n.Location)
	}
	if err := b.checkAggregated(bundle(direct...), s); err != nil {
		return nil, err
	}
	if nested := s.grouping.find(bundle(direct...)); nested != nil {
		return nil, errNestedAggregate(b.at(nested))
	}
	call := &plan.AggregateCall{Function: builtin.Gather, Args: values}
	for i, node := range n.AggOrder {
		if f.Variadic {
			pair, err := b.unify("WITHIN GROUP", values[i], direct[i])
			if err != nil {
				return nil, err
			}
			values[i], direct[i] = pair[0], pair[1]
		}
		key, err := b.sortKey(node.GetSortBy(), values[i])
		if call.Order = append(call.Order, key); err != nil {
			return nil, err
		}
	}
	if f.Variadic { // it is a hypothetical-set aggregate
		direct, call.Args = []*expr.Expr{orderKey(direct, call.Order)}, []*expr.Expr{orderKey(values, call.Order)}
		call.Order = []plan.SortKey{{Value: call.Args[0]}}
	}
	gathered, err := b.addAggregate(n, call, types.Bytea, s)
	return expr.NewCall(f, overload.Result, append(slices.Clip(direct), gathered)...), err
}

func orderKey(values []*expr.Expr, order []plan.SortKey) *expr.Expr {
	key := expr.NewCall(builtin.OrderKey, types.Bytea)
	for i, term := range order {
		key.Args = append(key.Args, values[i], boolean(term.Descending), boolean(term.NullsFirst))
	}
	return key
}

func boolean(b bool) *expr.Expr { return expr.NewConstant(types.Bool, types.BoolValue(b)) }
