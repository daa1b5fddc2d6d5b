// Package decimal implements the values of the SQL type numeric: exact
// decimals that remember their scale, NaN and the two infinities.
//
// A result has the scale that PostgreSQL gives it, and halves round away from
// zero. Numbers whose digits fit 64 bits are handled without allocating.
package decimal

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/cockroachdb/apd/v3"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// The most digits that a stored value has after and before its point.
const (
	MaxScale         = 1<<14 - 1
	MaxIntegerDigits = 1 << 17
)

type form uint8

const (
	finite form = iota
	infinite
	notANumber
)

// Decimal is the number ±coefficient / 10^scale. The zero value is 0. A Decimal
// never changes, since its copies share the digits of a large coefficient.
type Decimal struct {
	coefficient apd.BigInt // never negative
	scale       int        // never negative
	negative    bool       // false for zero and NaN
	form        form
}

// NaN returns the value that is not a number.
func NaN() Decimal { return Decimal{form: notANumber} }

// Inf returns the infinity with the given sign.
func Inf(sign int) Decimal { return Decimal{form: infinite, negative: sign < 0} }

// FromInt returns i.
func FromInt(i int64) Decimal { return New(i, 0) }

// New returns coefficient / 10^scale.
func New(coefficient int64, scale int) Decimal {
	d := Decimal{negative: coefficient < 0}
	if d.negative {
		coefficient = -coefficient
	}
	d.coefficient.SetUint64(uint64(coefficient))
	return d.Shift(-scale)
}

// FromInt128 returns the two's complement integer with the given halves.
func FromInt128(high int64, low uint64) Decimal {
	if high == int64(low)>>63 {
		return FromInt(int64(low))
	}
	var rest, half Decimal
	rest.coefficient.SetUint64(low)
	half.coefficient.SetUint64(1 << 32)
	return FromInt(high).Mul(half).Mul(half).Add(rest)
}

// IsNaN reports whether d is NaN.
func (d Decimal) IsNaN() bool { return d.form == notANumber }

// IsInf reports whether d is one of the infinities.
func (d Decimal) IsInf() bool { return d.form == infinite }

// IsFinite reports whether d is neither NaN nor infinite.
func (d Decimal) IsFinite() bool { return d.form == finite }

// IsZero reports whether d is 0, at any scale.
func (d Decimal) IsZero() bool { return d.form == finite && d.coefficient.Sign() == 0 }

// Sign returns -1, 0 or 1. That of NaN is 1, where it sorts.
func (d Decimal) Sign() int {
	switch {
	case d.negative:
		return -1
	case d.IsZero():
		return 0
	}
	return 1
}

// Scale returns the number of digits after the point.
func (d Decimal) Scale() int { return d.scale }

// Neg returns -d.
func (d Decimal) Neg() Decimal { return d.withSign(!d.negative) }

// Abs returns d without its sign.
func (d Decimal) Abs() Decimal { return d.withSign(false) }

func (d Decimal) withSign(negative bool) Decimal {
	d.negative = negative && !d.IsZero() && !d.IsNaN()
	return d
}

// Cmp compares two values in SQL's order, where NaN equals itself and is the greatest.
func (d Decimal) Cmp(other Decimal) int {
	if order := cmp.Compare(d.rank(), other.rank()); order != 0 || d.form != finite {
		return order
	}
	d, other = align(d, other)
	return d.Sign() * d.coefficient.Cmp(&other.coefficient)
}

// rank orders the six classes of value: -Infinity, negative, zero, positive, Infinity and NaN.
func (d Decimal) rank() int { return 2 + d.Sign()*(1+int(d.form)) }

// IntegerDigits returns the n for which 10^(n-1) <= |d| < 10^n, given a finite d other than zero.
func (d Decimal) IntegerDigits() int {
	if d.coefficient.IsUint64() {
		c := d.coefficient.Uint64()
		digits := bits.Len64(c) * 1233 >> 12 // log10(2) is about 1233/4096
		if c >= powersOfTen[digits] {
			digits++
		}
		return digits - d.scale
	}
	digits := int(float64(d.coefficient.BitLen()) * (math.Ln2 / math.Ln10))
	if bound := powerOfTen(digits); d.coefficient.Cmp(&bound) >= 0 {
		digits++
	}
	return digits - d.scale
}

// Check returns an error if d has more digits than the type can store.
func (d Decimal) Check() error {
	if d.scale > MaxScale || d.coefficient.BitLen() > 3*MaxIntegerDigits && d.IntegerDigits() > MaxIntegerDigits {
		return errOverflow()
	}
	return nil
}

var powersOfTen = func() (powers [20]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 10 * powers[i-1]
	}
	return powers
}()

func powerOfTen(n int) (power apd.BigInt) {
	if n < len(powersOfTen) {
		power.SetUint64(powersOfTen[n])
		return power
	}
	power.Exp(apd.NewBigInt(10), apd.NewBigInt(int64(n)), nil)
	return power
}

func errOverflow() error {
	return sqlerr.New(sqlerr.NumericValueOutOfRange, "value overflows numeric format")
}

func errDivisionByZero() error { return sqlerr.New(sqlerr.DivisionByZero, "division by zero") }
