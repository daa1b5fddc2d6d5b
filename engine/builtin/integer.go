package builtin

import (
	"math"
	"math/bits"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// integerTypes lists the integer types from the narrowest.
var integerTypes = takes{types.Int2, types.Int4, types.Int8}

// MultiplyInt8 is the operator bigint * bigint.
var MultiplyInt8 = operator("*", takes{types.Int8, types.Int8}, types.Int8, multiplyIntegers)

func init() {
	comparisons(integerTypes...)
	minMax(integerTypes...)
	for i, t := range integerTypes {
		for j, other := range integerTypes {
			args, wider := takes{t, other}, integerTypes[max(i, j)]
			operator("+", args, wider, addIntegers)
			operator("-", args, wider, subtractIntegers)
			operator("/", args, wider, divideIntegers)
			if t != types.Int8 || other != types.Int8 {
				operator("*", args, wider, multiplyIntegers)
			}
		}
		operatorAndFunction("%", "mod", takes{t, t}, t, remainderOfIntegers)
		operatorAndFunction("@", "abs", takes{t}, t, try1(absInteger))
		operator("-", takes{t}, t, try1(negateInteger))
		operator("+", takes{t}, t, copyArgument)
	}
}

// operatorAndFunction registers a kernel under both of its spellings.
func operatorAndFunction(symbol, name string, args takes, result *types.Type, kernel expr.Kernel) {
	operator(symbol, args, result, kernel)
	function(name, args, result, kernel)
}

func copyArgument(c *expr.Call) error {
	c.Out.CopyRows(c.Args[0], c.Sel)
	return nil
}

// The loops below do not branch on overflow. Each gathers the sign bits that
// show an int64 has wrapped, and the bits that its results occupy, and
// checkIntegers looks at both once.

func addIntegers(c *expr.Call) error {
	a, b, out := c.Args[0].Ints, c.Args[1].Ints, c.Out.Ints
	var wrapped, occupied int64
	for _, row := range c.Sel {
		x, y := a[row], b[row]
		sum := x + y
		wrapped |= (x ^ sum) & (y ^ sum)
		occupied |= sum ^ sum>>63
		out[row] = sum
	}
	return checkIntegers(c.Result, wrapped < 0, occupied)
}

func subtractIntegers(c *expr.Call) error {
	a, b, out := c.Args[0].Ints, c.Args[1].Ints, c.Out.Ints
	var wrapped, occupied int64
	for _, row := range c.Sel {
		x, y := a[row], b[row]
		difference := x - y
		wrapped |= (x ^ y) & (x ^ difference)
		occupied |= difference ^ difference>>63
		out[row] = difference
	}
	return checkIntegers(c.Result, wrapped < 0, occupied)
}

func multiplyIntegers(c *expr.Call) error {
	a, b, out := c.Args[0].Ints, c.Args[1].Ints, c.Out.Ints
	var lost, occupied int64
	for _, row := range c.Sel {
		high, product := multiplyWide(a[row], b[row])
		lost |= high ^ product>>63
		occupied |= product ^ product>>63
		out[row] = product
	}
	return checkIntegers(c.Result, lost != 0, occupied)
}

// multiplyWide returns the halves of a signed 128-bit product.
func multiplyWide(x, y int64) (high, low int64) {
	h, l := bits.Mul64(uint64(x), uint64(y))
	return int64(h) - x>>63&y - y>>63&x, int64(l)
}

func divideIntegers(c *expr.Call) error {
	a, b, out := c.Args[0].Ints, c.Args[1].Ints, c.Out.Ints
	var wrapped, occupied int64
	for _, row := range c.Sel {
		x, y := a[row], b[row]
		if y == 0 {
			return errDivisionByZero()
		}
		quotient := x / y
		wrapped |= x & y & quotient
		occupied |= quotient ^ quotient>>63
		out[row] = quotient
	}
	return checkIntegers(c.Result, wrapped < 0, occupied)
}

func remainderOfIntegers(c *expr.Call) error {
	a, b, out := c.Args[0].Ints, c.Args[1].Ints, c.Out.Ints
	for _, row := range c.Sel {
		if b[row] == 0 {
			return errDivisionByZero()
		}
		out[row] = a[row] % b[row]
	}
	return nil
}

func negateInteger(c *expr.Call, i int64) (int64, error) {
	return fitInteger(c.Result, -i, i != math.MinInt64)
}

func absInteger(c *expr.Call, i int64) (int64, error) {
	return fitInteger(c.Result, max(i, -i), i != math.MinInt64)
}

// fitInteger returns i as a value of an integer type. exact is false if i is already wrong for lack of bits.
func fitInteger(t *types.Type, i int64, exact bool) (int64, error) {
	return i, checkIntegers(t, !exact, i^i>>63)
}

func checkIntegers(t *types.Type, wrapped bool, occupied int64) error {
	if wrapped || occupied>>(8*t.Size-1) != 0 {
		return sqlerr.New(sqlerr.NumericValueOutOfRange, "%s out of range", t)
	}
	return nil
}

func errDivisionByZero() error { return sqlerr.New(sqlerr.DivisionByZero, "division by zero") }
