package optimize

import (
	"math"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// narrowComparison turns a comparison of a constant with a widened column, as in day >= timestamp '2020-01-01 12:00'
// or n > 0.5, into one in the column's own type, which a scan or an index can test. Any other e is returned as it is.
func (o *optimizer) narrowComparison(e *expr.Expr) *expr.Expr {
	if !e.Op.IsComparison() || e.Op == expr.IsNotDistinct {
		return e
	}
	op, widened, bound := constantLast(e)
	if !isWidenedColumn(widened) || bound.Op != expr.Constant {
		return e
	}
	column := widened.Args[0]
	narrowed := builtin.Cast(bound, column.Type, types.NoMod, builtin.Explicit)
	if narrowed == nil {
		return e
	}
	near, err := o.constants.Value(narrowed)
	if err != nil || near.Null || near.Int <= math.MinInt32+1 || near.Int >= math.MaxInt32-1 { // the infinite dates are beyond these
		return e
	}
	at := func(offset int64) *expr.Expr { return expr.NewConstant(column.Type, types.IntValue(near.Int+offset)) }
	holds := func(offset int64, op expr.Op) bool {
		result, err := o.constants.Value(expr.NewTest(op, widened.WithArgs(at(offset)), bound))
		return err == nil && result == types.BoolValue(true)
	}
	// Widening keeps the order. So all values before near are below the bound, and all after it above, if its neighbours are.
	switch isExact := holds(0, expr.Equal); {
	case !holds(-1, expr.Less) || !holds(1, expr.Greater) || !isExact && (op == expr.Equal || op == expr.NotEqual):
		return e
	case isExact:
	case op == expr.Less || op == expr.LessEqual:
		if op = expr.Less; holds(0, expr.Less) {
			op = expr.LessEqual
		}
	default:
		if op = expr.Greater; holds(0, expr.Greater) {
			op = expr.GreaterEqual
		}
	}
	return expr.NewTest(op, column, at(0))
}

func isWidenedColumn(e *expr.Expr) bool {
	if e.Op != expr.Apply || e.Function.Syntax != expr.CastSyntax || len(e.Args) != 1 || e.Mod != types.NoMod || e.Args[0].Op != expr.ColumnRef {
		return false
	}
	from, to := e.Args[0].Type, e.Type
	return from == types.Date && (to == types.Timestamp || to == types.Timestamptz) || from.IsInteger() && (to == types.Numeric || to == types.Float8)
}
