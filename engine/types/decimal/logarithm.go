package decimal

import (
	"cmp"
	"math"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// guardDigits are carried beyond those of a result, to absorb the rounding of each step.
const guardDigits = 24

var one, two, ten = FromInt(1), FromInt(2), FromInt(10)

// Ln returns the natural logarithm of d.
func (d Decimal) Ln() (Decimal, error) {
	if err := CheckLogarithm(d.Sign()); err != nil || d.form != finite {
		return d, err
	}
	scale := chooseScale(significantDigits-d.lnMagnitude(), d.scale)
	return d.ln(scale).Round(scale), nil
}

// Log returns the logarithm of d to a base.
func (d Decimal) Log(base Decimal) (Decimal, error) {
	if d.IsNaN() || base.IsNaN() {
		return NaN(), nil
	}
	if err := cmp.Or(CheckLogarithm(base.Sign()), CheckLogarithm(d.Sign())); err != nil {
		return d, err
	}
	switch {
	case base.IsInf():
		return d.Div(base)
	case d.IsInf():
		return d, nil
	}
	magnitude, baseMagnitude := d.lnMagnitude(), base.lnMagnitude()
	scale := chooseScale(significantDigits-magnitude+baseMagnitude, max(d.scale, base.scale))
	digits := max(scale+magnitude-baseMagnitude, 0)
	return d.ln(digits-magnitude).DivTo(base.ln(digits-baseMagnitude), scale)
}

// CheckLogarithm returns the error for the logarithm of a number with this sign, if there is one.
func CheckLogarithm(sign int) error {
	switch {
	case sign == 0:
		return sqlerr.New(sqlerr.InvalidArgumentForLogarithm, "cannot take logarithm of zero")
	case sign < 0:
		return sqlerr.New(sqlerr.InvalidArgumentForLogarithm, "cannot take logarithm of a negative number")
	}
	return nil
}

func (d Decimal) isNearOne() bool { return d.Sub(one).Abs().Cmp(New(1, 1)) <= 0 }

// lnMagnitude estimates the power of ten of the first digit of ln d. The
// estimate decides the scale of a result, so it is as rough as PostgreSQL's.
func (d Decimal) lnMagnitude() int {
	switch {
	case d.Cmp(one) == 0:
		return 0
	case d.isNearOne():
		return d.Sub(one).IntegerDigits() - 1
	}
	place, _ := d.leadingGroup()
	twoGroups := d.Trunc(groupDigits * (1 - place))
	return int(math.Log10(math.Abs(twoGroups.log10() * math.Ln10)))
}

// log10 estimates the logarithm of |d|, which may be beyond the range of a float.
func (d Decimal) log10() float64 {
	exponent := d.IntegerDigits() - 1
	return float64(exponent) + math.Log10(d.Abs().Shift(-exponent).Round(15).Float(64))
}

// ln returns the logarithm of a positive d, correct to well beyond the given places.
func (d Decimal) ln(places int) Decimal {
	places = max(places, 0)
	if exponent := d.IntegerDigits(); exponent < -2 || exponent > 12 {
		return d.Shift(-exponent).ln(places).Add(ten.ln(places).Mul(FromInt(int64(exponent))))
	}
	places += guardDigits
	// Each square root halves the logarithm, until this series is quick:
	// ln d = 2 (z + z³/3 + z⁵/5 + …), where z = (d-1) / (d+1).
	factor := two
	for d = d.Round(places); !d.isNearOne(); d = d.sqrt(places) {
		factor = factor.Mul(two)
	}
	z := d.Sub(one).over(d.Add(one), places)
	sum, square := z, z.Mul(z).Round(places)
	for n := int64(3); !z.IsZero(); n += 2 {
		z = z.Mul(square).Round(places)
		sum = sum.Add(z.over(FromInt(n), places))
	}
	return sum.Mul(factor)
}

// over is DivTo for a divisor that is not zero.
func (d Decimal) over(divisor Decimal, scale int) Decimal {
	quotient, _ := d.DivTo(divisor, scale)
	return quotient
}
