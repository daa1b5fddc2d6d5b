package optimize

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// simplify folds constants and brings conditions to a normal form.
func (o *optimizer) simplify(e *expr.Expr) *expr.Expr { return e.Rewrite(o.simplifyTop) }

// simplifyTop simplifies an expression whose arguments are simple already.
func (o *optimizer) simplifyTop(e *expr.Expr) *expr.Expr {
	switch e.Op {
	case expr.Constant, expr.Parameter, expr.ColumnRef, expr.Shared, expr.Nested, expr.VID, expr.Let:
		return e
	case expr.VertexOf:
		return cmp.Or(vertexIn(e.Args[0]), e)
	case expr.And, expr.Or:
		return o.simplifyLogic(e)
	case expr.Not:
		switch arg := e.Args[0]; {
		case arg.Op == expr.Not:
			return arg.Args[0]
		case arg.Op.IsComparison():
			return expr.NewTest(arg.Op.Negated(), arg.Args...)
		case arg.Op == expr.And || arg.Op == expr.Or:
			negated := arg.MapArgs(func(inner *expr.Expr) *expr.Expr { return o.simplifyTop(expr.NewTest(expr.Not, inner)) })
			return o.simplifyLogic(expr.NewTest(expr.And+expr.Or-arg.Op, negated.Args...))
		}
	}
	if live := dropDeadOperands(e); live != e {
		return o.simplifyTop(live)
	}
	if folded := o.fold(e); folded != nil {
		return folded
	}
	if ranged := o.yearToRange(e); ranged != e {
		return ranged
	}
	if narrowed := o.narrowComparison(e); narrowed != e {
		return narrowed
	}
	if o.GraphRewrites {
		return compareDenseIDs(chooseDenseID(e))
	}
	return e
}

// fold evaluates an immutable expression of constants. One that fails is left
// for the executor, since it may be in a branch that no row takes.
func (o *optimizer) fold(e *expr.Expr) *expr.Expr {
	if e.Op == expr.Apply && (e.Function.Volatility != expr.Immutable || e.Function.Rows != nil) ||
		slices.ContainsFunc(e.Args, func(arg *expr.Expr) bool { return arg.Op != expr.Constant }) {
		return nil
	}
	value, err := o.constants.Value(e)
	if err != nil {
		return nil
	}
	folded := expr.NewConstant(e.Type, value)
	folded.Mod = e.Mod
	return folded
}

func (o *optimizer) simplifyLogic(e *expr.Expr) *expr.Expr {
	decisive, neutral := expr.False, expr.True
	if e.Op == expr.Or {
		decisive, neutral = neutral, decisive
	}
	var args []*expr.Expr
	for _, arg := range e.Args {
		switch {
		case arg.Same(decisive):
			return decisive
		case arg.Op == e.Op:
			args = append(args, arg.Args...)
		case !arg.Same(neutral):
			args = append(args, arg)
		}
	}
	switch {
	case len(args) == 0:
		return neutral
	case len(args) == 1:
		return args[0]
	case e.Op == expr.And || e.IsVolatile():
		return e.WithArgs(args...)
	}
	return o.simplifyOr(args)
}

// simplifyOr takes what all alternatives have in common out of them, where it
// can serve as a join's key, and turns equalities of one value into a list.
func (o *optimizer) simplifyOr(alternatives []*expr.Expr) *expr.Expr {
	common := alternatives[0].Conjuncts()
	for _, alternative := range alternatives[1:] {
		conjuncts := alternative.Conjuncts()
		common, _ = partition(common, func(c *expr.Expr) bool { return slices.ContainsFunc(conjuncts, c.Same) })
	}
	if len(common) > 0 {
		rest := expr.NewTest(expr.Or)
		for _, alternative := range alternatives {
			_, own := partition(alternative.Conjuncts(), func(c *expr.Expr) bool { return slices.ContainsFunc(common, c.Same) })
			rest.Args = append(rest.Args, o.simplifyLogic(expr.NewTest(expr.And, own...)))
		}
		return o.simplifyLogic(expr.NewTest(expr.And, append(common, o.simplifyLogic(rest))...))
	}
	list := expr.NewTest(expr.In, nil)
	for _, a := range alternatives {
		if a.Op != expr.Equal || list.Args[0] != nil && !list.Args[0].Same(a.Args[0]) || !isPlainValue(a.Args[1]) {
			return expr.NewTest(expr.Or, alternatives...)
		}
		list.Args = append(list.Args, a.Args[1])
		list.Args[0] = a.Args[0]
	}
	return list
}

// isPlainValue reports whether e is a constant or parameter, which cannot fail however early it is evaluated.
func isPlainValue(e *expr.Expr) bool {
	return !e.Contains(func(inner *expr.Expr) bool {
		return inner.Op != expr.Constant && inner.Op != expr.Parameter && inner.Op != expr.Relabel && inner.Op != expr.VertexOf
	})
}

// isNever reports whether a condition is a constant that no row satisfies.
func isNever(e *expr.Expr) bool { return e.Op == expr.Constant && e.Value != types.BoolValue(true) }

// constantLast returns the parts of a comparison, mirrored if it starts with a constant.
func constantLast(comparison *expr.Expr) (op expr.Op, left, right *expr.Expr) {
	if left, right = comparison.Args[0], comparison.Args[1]; left.Op == expr.Constant {
		return comparison.Op.Mirrored(), right, left
	}
	return comparison.Op, left, right
}
