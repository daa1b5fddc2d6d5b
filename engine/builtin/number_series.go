package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

func init() {
	for _, t := range (takes{types.Int4, types.Int8, types.Numeric}) {
		rows, step := integerSeries, types.IntValue(1)
		if t == types.Numeric {
			rows, step = numericSeries, types.NumericValue(decimal.FromInt(1))
		}
		Register(&expr.Function{
			Name: "generate_series", Args: takes{t, t, t}, Defaults: []*expr.Expr{expr.NewConstant(t, step)}, Result: t, Rows: rows,
		})
	}
}

func integerSeries(_ expr.Signature, args []types.Value, emit func(...types.Value) error) error {
	stop, step := args[1].Int, args[2].Int
	if step == 0 {
		return errZeroStep()
	}
	row := make([]types.Value, 1)
	for i := args[0].Int; step > 0 && i <= stop || step < 0 && i >= stop; i += step {
		row[0].Int = i
		wraps := (i+step < i) != (step < 0)
		if err := emit(row...); err != nil || wraps {
			return err
		}
	}
	return nil
}

func numericSeries(_ expr.Signature, args []types.Value, emit func(...types.Value) error) error {
	for i, name := range [...]string{"start value", "stop value", "step size"} {
		if d := decimal.Unpack(args[i].Str); d.IsNaN() {
			return sqlerr.New(sqlerr.InvalidParameterValue, "%s cannot be NaN", name)
		} else if d.IsInf() {
			return sqlerr.New(sqlerr.InvalidParameterValue, "%s cannot be infinity", name)
		}
	}
	stop, step := decimal.Unpack(args[1].Str), decimal.Unpack(args[2].Str)
	if step.IsZero() {
		return errZeroStep()
	}
	row := make([]types.Value, 1)
	for d := decimal.Unpack(args[0].Str); d.Cmp(stop) != step.Sign(); d = d.Add(step) {
		row[0] = types.NumericValue(d)
		if err := emit(row...); err != nil {
			return err
		}
	}
	return nil
}

func errZeroStep() error {
	return sqlerr.New(sqlerr.InvalidParameterValue, "step size cannot equal zero")
}
