package builtin

import (
	"math"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

var floatTypes = takes{types.Float4, types.Float8}

func init() {
	comparisons(floatTypes...)
	minMax(floatTypes...)
	for _, t := range floatTypes {
		for _, other := range floatTypes {
			if args := (takes{t, other}); t == types.Float4 && other == types.Float4 {
				floatOperators[float32](args, types.Float4)
			} else {
				floatOperators[float64](args, types.Float8)
			}
		}
		operatorAndFunction("@", "abs", takes{t}, t, map1(math.Abs))
		operator("-", takes{t}, t, map1(func(f float64) float64 { return -f }))
		operator("+", takes{t}, t, copyArgument)
	}
}

// precision is the Go type that a floating-point operation rounds to.
type precision interface{ float32 | float64 }

func floatOperators[F precision](args takes, result *types.Type) {
	operator("+", args, result, addFloats[F](1))
	operator("-", args, result, addFloats[F](-1))
	operator("*", args, result, multiplyFloats[F])
	operator("/", args, result, divideFloats[F])
}

func addFloats[F precision](sign F) expr.Kernel {
	return func(c *expr.Call) error {
		a, b, out := c.Args[0].Floats, c.Args[1].Floats, c.Out.Floats
		for _, row := range c.Sel {
			x, y := a[row], b[row]
			sum := float64(F(x) + sign*F(y))
			if isInf(sum) && !isInf(x) && !isInf(y) {
				return errFloatOverflow()
			}
			out[row] = sum
		}
		return nil
	}
}

func multiplyFloats[F precision](c *expr.Call) error {
	a, b, out := c.Args[0].Floats, c.Args[1].Floats, c.Out.Floats
	for _, row := range c.Sel {
		x, y := a[row], b[row]
		product := float64(F(x) * F(y))
		switch {
		case isInf(product) && !isInf(x) && !isInf(y):
			return errFloatOverflow()
		case product == 0 && x != 0 && y != 0:
			return errFloatUnderflow()
		}
		out[row] = product
	}
	return nil
}

func divideFloats[F precision](c *expr.Call) error {
	a, b, out := c.Args[0].Floats, c.Args[1].Floats, c.Out.Floats
	for _, row := range c.Sel {
		x, y := a[row], b[row]
		quotient := float64(F(x) / F(y))
		switch {
		case y == 0 && !math.IsNaN(x):
			return errDivisionByZero()
		case isInf(quotient) && !isInf(x):
			return errFloatOverflow()
		case quotient == 0 && x != 0 && !isInf(y):
			return errFloatUnderflow()
		}
		out[row] = quotient
	}
	return nil
}

func isInf(f float64) bool { return math.Abs(f) > math.MaxFloat64 }

// checkFloat refuses a result that is infinite or zero only for lack of range.
func checkFloat(result float64, mayBeInf, mayBeZero bool) (float64, error) {
	switch {
	case isInf(result) && !mayBeInf:
		return 0, errFloatOverflow()
	case result == 0 && !mayBeZero:
		return 0, errFloatUnderflow()
	}
	return result, nil
}

func errFloatOverflow() error {
	return sqlerr.New(sqlerr.NumericValueOutOfRange, "value out of range: overflow")
}

func errFloatUnderflow() error {
	return sqlerr.New(sqlerr.NumericValueOutOfRange, "value out of range: underflow")
}
