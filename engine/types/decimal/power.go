package decimal

import (
	"math"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// Sqrt returns the square root of d.
func (d Decimal) Sqrt() (Decimal, error) {
	place, _ := d.leadingGroup()
	return d.SqrtTo(chooseScale(significantDigits-groupDigits/2*place-1, d.scale))
}

// SqrtTo returns the square root of d, rounded to a scale.
func (d Decimal) SqrtTo(scale int) (Decimal, error) {
	if err := CheckSqrt(d.negative); err != nil || d.form != finite {
		return d, err
	}
	return d.sqrt(scale + 1).Round(scale), nil
}

// CheckSqrt returns the error for the square root of a negative number.
func CheckSqrt(negative bool) error {
	if negative {
		return sqlerr.New(sqlerr.InvalidArgumentForPower, "cannot take square root of a negative number")
	}
	return nil
}

// sqrt rounds down.
func (d Decimal) sqrt(scale int) Decimal {
	root, square := Decimal{scale: scale}, d.Trunc(2*scale)
	root.coefficient.Sqrt(&square.coefficient)
	return root
}

// maxExponent bounds x in e^x. Beyond it the result overflows, or is zero at any scale that it can have.
const maxExponent = 6000

// Exp returns e^d.
func (d Decimal) Exp() (Decimal, error) {
	switch {
	case d.IsInf() && d.negative:
		return Decimal{}, nil
	case d.form != finite:
		return d, nil
	}
	return d.exp(d.Float(64), d.scale)
}

// exp returns e^d, at a scale chosen by an estimate of d.
func (d Decimal) exp(estimate float64, operandScale int) (Decimal, error) {
	switch {
	case estimate >= maxExponent:
		return d, errOverflow()
	case estimate <= -maxExponent:
		return Decimal{scale: maxChosenScale}, nil
	}
	magnitude := int(estimate * math.Log10E)
	scale := chooseScale(significantDigits-magnitude, operandScale)
	digits := max(scale+magnitude, 0) + guardDigits
	// The series is quick for d / 2^halvings, and as many squarings undo the division.
	_, exponent := math.Frexp(estimate)
	halvings := max(exponent+6, 0)
	small := d.over(FromInt(1<<halvings), digits)
	sum, term := one, small
	for n := int64(2); !term.IsZero(); n++ {
		sum = sum.Add(term)
		term = term.Mul(small).over(FromInt(n), digits)
	}
	return sum.powInt(1<<halvings, digits).Round(scale), nil
}

// CheckPower returns the error for a power that has no real value, if there is one.
func CheckPower(baseSign, exponentSign int, fractionalExponent bool) error {
	switch {
	case baseSign == 0 && exponentSign < 0:
		return sqlerr.New(sqlerr.InvalidArgumentForPower, "zero raised to a negative power is undefined")
	case baseSign < 0 && fractionalExponent:
		return sqlerr.New(sqlerr.InvalidArgumentForPower, "a negative number raised to a non-integer power yields a complex result")
	}
	return nil
}

// Pow returns d^exponent.
func (d Decimal) Pow(exponent Decimal) (Decimal, error) {
	whole := exponent.IsInteger()
	if err := CheckPower(d.Sign(), exponent.Sign(), exponent.form == finite && !whole); err != nil {
		return d, err
	}
	negative := d.negative && whole && !exponent.over(two, exponent.scale+1).IsInteger()
	if exponent.IsNaN() && d.Cmp(one) != 0 {
		return exponent, nil
	}
	if d.form != finite || exponent.form != finite {
		return d.Abs().powSpecial(exponent).withSign(negative), nil
	}
	if n, ok := exponent.Int(); ok && whole && n == int64(int32(n)) {
		return d.powWhole(n)
	}
	if d.IsZero() {
		return Decimal{scale: significantDigits}, nil
	}
	power, err := d.Abs().powReal(exponent)
	return power.withSign(negative), err
}

// powSpecial takes a d that is not negative, where it or the exponent is not finite.
func (d Decimal) powSpecial(exponent Decimal) Decimal {
	switch {
	case exponent.IsZero() || d.Cmp(one) == 0:
		return one
	case d.IsNaN():
		return d
	case d.Cmp(one) == exponent.Sign():
		return Inf(1)
	}
	return Decimal{}
}

func (d Decimal) powWhole(n int64) (Decimal, error) {
	scale := chooseScale(significantDigits, d.scale)
	switch {
	case n == 0:
		return one.widen(scale), nil
	case d.IsZero():
		return Decimal{scale: scale}, nil
	}
	magnitude := int(float64(n) * d.log10())
	switch {
	case magnitude > MaxIntegerDigits:
		return d, errOverflow()
	case magnitude < -scale-1:
		return Decimal{scale: scale}, nil
	}
	power := d.powInt(max(n, -n), scale+magnitude+guardDigits)
	if n < 0 {
		return one.DivTo(power, scale)
	}
	return power.Round(scale), nil
}

// powInt returns d^n by squaring, and keeps a number of significant digits at each step.
func (d Decimal) powInt(n int64, digits int) Decimal {
	if n == 1 {
		return d
	}
	power := d.powInt(n/2, digits)
	if power = power.Mul(power); n%2 == 1 {
		power = power.Mul(d)
	}
	return power.Round(min(digits-power.IntegerDigits(), power.scale))
}

// powReal returns e^(exponent * ln d) for a positive d.
func (d Decimal) powReal(exponent Decimal) (Decimal, error) {
	// An estimate says how many digits the result has, and so how many the logarithm needs.
	places, operandScale := max(8-d.lnMagnitude(), 0), max(d.scale, exponent.scale)
	product := d.ln(places).Round(places).Mul(exponent)
	estimate := product.Round(places).Float(64)
	if !product.IsZero() && math.Abs(estimate) < maxExponent {
		digits := max(int(estimate*math.Log10E), significantDigits) + chooseScale(significantDigits, operandScale)
		product = d.ln(digits + exponent.IntegerDigits()).Mul(exponent)
	}
	return product.exp(estimate, operandScale)
}

// Factorial returns n!.
func Factorial(n int64) (Decimal, error) {
	const greatest = 32177 // the next one has more than MaxIntegerDigits
	var d Decimal
	switch {
	case n < 0:
		return d, sqlerr.New(sqlerr.NumericValueOutOfRange, "factorial of a negative number is undefined")
	case n > greatest:
		return d, errOverflow()
	}
	d.coefficient.MulRange(1, n)
	return d, nil
}
