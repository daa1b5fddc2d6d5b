package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// An operand that constants make irrelevant is never evaluated in PostgreSQL,
// nor is an aggregate within it, so neither may raise an error here.

func isNullConstant(e *expr.Expr) bool { return e.Op == expr.Constant && e.Value.Null }

// dropDeadOperands returns e without the arguments that cannot affect its value.
func dropDeadOperands(e *expr.Expr) *expr.Expr {
	switch {
	case e.Op == expr.Case:
		var live []*expr.Expr
		rest := e.Args
		for ; len(rest) > 1 && !rest[0].Same(expr.True); rest = rest[2:] {
			if !isNever(rest[0]) {
				live = append(live, rest[:2]...)
			}
		}
		return withOperands(e, append(live, rest[min(1, len(rest)-1)]))
	case e.Op == expr.Coalesce:
		if last := slices.IndexFunc(e.Args, func(arg *expr.Expr) bool { return arg.Op == expr.Constant && !arg.Value.Null }); last >= 0 {
			return withOperands(e, e.Args[:last+1:last+1])
		}
	case e.Op.IsComparison(), e.Op == expr.Apply && !e.Function.TakesNulls && e.Function.Rows == nil:
		if slices.ContainsFunc(e.Args, isNullConstant) {
			return expr.NewConstant(e.Type, types.Null)
		}
	}
	return e
}

// withOperands returns a CASE or COALESCE of some of its arguments, or the only one.
func withOperands(e *expr.Expr, args []*expr.Expr) *expr.Expr {
	switch {
	case len(args) == len(e.Args):
		return e
	case len(args) > 1:
		return e.WithArgs(args...)
	case args[0].Type == e.Type:
		return args[0]
	}
	return e
}
