package decimal

import (
	"bytes"
	"strconv"

	"github.com/cockroachdb/apd/v3"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// rounding says what becomes of the digits that a result has no room for.
type rounding uint8

const (
	towardZero rounding = iota
	toNearest
	awayFromZero
)

// Round returns d rounded to a number of decimal places, which may be negative.
func (d Decimal) Round(places int) Decimal { return d.rescale(places, toNearest) }

// Trunc is like Round, but rounds toward zero.
func (d Decimal) Trunc(places int) Decimal { return d.rescale(places, towardZero) }

// Ceil returns the least integer that is not below d.
func (d Decimal) Ceil() Decimal {
	if d.negative {
		return d.rescale(0, towardZero)
	}
	return d.rescale(0, awayFromZero)
}

// Floor returns the greatest integer that is not above d.
func (d Decimal) Floor() Decimal { return d.Neg().Ceil().Neg() }

// Fit returns d as a value of numeric(precision, scale).
func (d Decimal) Fit(precision, scale int) (Decimal, error) {
	d = d.Round(scale)
	var rule string
	switch digits := precision - scale; {
	case d.IsInf():
		rule = "cannot hold an infinite value"
	case d.IsNaN() || d.IsZero() || d.IntegerDigits() <= digits:
		return d, nil
	case digits == 0:
		rule = "must round to an absolute value less than 1"
	default:
		rule = "must round to an absolute value less than 10^" + strconv.Itoa(digits)
	}
	return d, sqlerr.New(sqlerr.NumericValueOutOfRange, "numeric field overflow").
		WithDetail("A field with precision %d, scale %d %s.", precision, scale, rule)
}

// Trim returns d without the zeros that end its fraction.
func (d Decimal) Trim() Decimal {
	if d.IsZero() {
		return Decimal{}
	}
	var buffer [digitBuffer]byte
	digits := d.appendDigits(buffer[:0])
	return d.Trunc(max(d.scale-len(digits)+len(bytes.TrimRight(digits, "0")), 0))
}

// IsInteger reports whether d is finite and has no fraction.
func (d Decimal) IsInteger() bool { return d.form == finite && d.Trunc(0).Cmp(d) == 0 }

// Shift returns d * 10^n, by moving the point.
func (d Decimal) Shift(n int) Decimal {
	if d.form != finite {
		return d
	}
	d = d.widen(n)
	d.scale -= n
	return d
}

func (d Decimal) rescale(places int, mode rounding) Decimal {
	switch {
	case d.form != finite:
		return d
	case places >= d.scale:
		return d.widen(places)
	}
	unit := powerOfTen(d.scale - places)
	rounded := Decimal{coefficient: divide(&d.coefficient, &unit, mode)}
	return rounded.Shift(-places).withSign(d.negative)
}

// widen appends zeros to a finite d until it has at least the given scale.
func (d Decimal) widen(scale int) Decimal {
	if scale <= d.scale {
		return d
	}
	wide, factor := Decimal{scale: scale, negative: d.negative}, powerOfTen(scale-d.scale)
	wide.coefficient.Mul(&d.coefficient, &factor)
	return wide
}

func align(a, b Decimal) (Decimal, Decimal) { return a.widen(b.scale), b.widen(a.scale) }

func divide(dividend, divisor *apd.BigInt, mode rounding) (quotient apd.BigInt) {
	var rest, one apd.BigInt
	quotient.QuoRem(dividend, divisor, &rest)
	if mode == awayFromZero && rest.Sign() != 0 || mode == toNearest && rest.Add(&rest, &rest).Cmp(divisor) >= 0 {
		quotient.Add(&quotient, one.SetUint64(1))
	}
	return quotient
}
