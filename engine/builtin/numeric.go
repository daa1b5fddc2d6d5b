package builtin

import (
	"cmp"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

func init() {
	numeric := types.Numeric
	one, two := takes{numeric}, takes{numeric, numeric}
	comparisons(numeric)
	minMax(numeric)
	operator("+", two, numeric, mapNumeric2(decimal.Decimal.Add))
	operator("-", two, numeric, mapNumeric2(decimal.Decimal.Sub))
	operator("*", two, numeric, mapNumeric2(func(a, b decimal.Decimal) decimal.Decimal {
		return a.Mul(b).Round(min(a.Scale()+b.Scale(), decimal.MaxScale))
	}))
	operator("/", two, numeric, tryNumeric2(decimal.Decimal.Div))
	operatorAndFunction("%", "mod", two, numeric, tryNumeric2(decimal.Decimal.Rem))
	operatorAndFunction("@", "abs", one, numeric, mapNumeric1(decimal.Decimal.Abs))
	operator("-", one, numeric, mapNumeric1(decimal.Decimal.Neg))
	operator("+", one, numeric, copyArgument)
}

// keepNumeric makes d the result of a call.
func keepNumeric(c *expr.Call, d decimal.Decimal) (string, error) {
	if err := d.Check(); err != nil {
		return "", err
	}
	c.Scratch = d.Pack(c.Scratch[:0])
	return c.Keep(c.Scratch), nil
}

func mapNumeric1(f func(decimal.Decimal) decimal.Decimal) expr.Kernel {
	return try1(func(c *expr.Call, a string) (string, error) { return keepNumeric(c, f(decimal.Unpack(a))) })
}

func mapNumeric2(f func(a, b decimal.Decimal) decimal.Decimal) expr.Kernel {
	return try2(func(c *expr.Call, a, b string) (string, error) {
		return keepNumeric(c, f(decimal.Unpack(a), decimal.Unpack(b)))
	})
}

// tryNumeric1 adapts a function that may fail, and that may take so long on
// long numbers that the end of the batch is too late to notice a cancellation.
func tryNumeric1(f func(decimal.Decimal) (decimal.Decimal, error)) expr.Kernel {
	return try1(func(c *expr.Call, a string) (string, error) {
		d, err := f(decimal.Unpack(a))
		return keepUnlessFailed(c, d, err)
	})
}

func tryNumeric2(f func(a, b decimal.Decimal) (decimal.Decimal, error)) expr.Kernel {
	return try2(func(c *expr.Call, a, b string) (string, error) {
		d, err := f(decimal.Unpack(a), decimal.Unpack(b))
		return keepUnlessFailed(c, d, err)
	})
}

func keepUnlessFailed(c *expr.Call, d decimal.Decimal, err error) (string, error) {
	if err = cmp.Or(err, c.Env.Context.Err()); err != nil {
		return "", err
	}
	return keepNumeric(c, d)
}

// numericResult makes the outcome of an operation a Value.
func numericResult(d decimal.Decimal, err error) (types.Value, error) {
	if err = cmp.Or(err, d.Check()); err != nil {
		return types.Value{}, err
	}
	return types.NumericValue(d), nil
}
