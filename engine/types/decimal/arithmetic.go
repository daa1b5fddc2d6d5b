package decimal

// Add returns d + other.
func (d Decimal) Add(other Decimal) Decimal {
	switch {
	case d.form == infinite && other.form == infinite && d.negative != other.negative:
		return NaN()
	case d.form < other.form:
		return other
	case d.form != finite:
		return d
	case d.scale != other.scale:
		d, other = align(d, other)
	}
	sum := Decimal{scale: d.scale, negative: d.negative}
	if d.negative == other.negative {
		sum.coefficient.Add(&d.coefficient, &other.coefficient)
		return sum
	}
	if d.coefficient.Cmp(&other.coefficient) < 0 {
		d, other = other, d
	}
	sum.coefficient.Sub(&d.coefficient, &other.coefficient)
	return sum.withSign(d.negative)
}

// Sub returns d - other.
func (d Decimal) Sub(other Decimal) Decimal { return d.Add(other.Neg()) }

// Mul returns d * other exactly, so its scale may exceed MaxScale.
func (d Decimal) Mul(other Decimal) Decimal {
	switch {
	case d.form == finite && other.form == finite:
		product := Decimal{scale: d.scale + other.scale}
		product.coefficient.Mul(&d.coefficient, &other.coefficient)
		return product.withSign(d.negative != other.negative)
	case d.IsNaN() || other.IsNaN() || d.IsZero() || other.IsZero():
		return NaN()
	}
	return Inf(d.Sign() * other.Sign())
}

// A result that cannot be exact has about this many significant digits, as far as a scale up to maxChosenScale allows.
const (
	significantDigits = 16
	maxChosenScale    = 1000
)

// chooseScale gives an inexact result the scale it wants, but no less than that of an operand.
func chooseScale(wanted, operand int) int { return min(max(wanted, operand), maxChosenScale) }

// Div returns d / divisor.
func (d Decimal) Div(divisor Decimal) (Decimal, error) {
	return d.quotient(divisor, d.QuotientScale(divisor), toNearest)
}

// DivTo returns d / divisor, rounded to a scale.
func (d Decimal) DivTo(divisor Decimal, scale int) (Decimal, error) {
	return d.quotient(divisor, scale, toNearest)
}

// Quo returns the integer part of d / divisor.
func (d Decimal) Quo(divisor Decimal) (Decimal, error) { return d.quotient(divisor, 0, towardZero) }

// Rem returns what Quo leaves over, which has the sign of d.
func (d Decimal) Rem(divisor Decimal) (Decimal, error) {
	switch {
	case divisor.IsZero() && !d.IsNaN():
		return Decimal{}, errDivisionByZero()
	case d.form != finite || divisor.IsNaN():
		return NaN(), nil
	case divisor.IsInf():
		return d, nil
	}
	d, divisor = align(d, divisor)
	rest := Decimal{scale: d.scale}
	rest.coefficient.Rem(&d.coefficient, &divisor.coefficient)
	return rest.withSign(d.negative), nil
}

// GCD returns the greatest number of which both d and other are whole multiples.
func (d Decimal) GCD(other Decimal) Decimal {
	if d.form != finite || other.form != finite {
		return NaN()
	}
	d, other = align(d, other)
	divisor := Decimal{scale: d.scale}
	divisor.coefficient.GCD(nil, nil, &d.coefficient, &other.coefficient)
	return divisor
}

// QuotientScale returns the scale that Div gives its result.
func (d Decimal) QuotientScale(divisor Decimal) int {
	place, leading := d.leadingGroup()
	divisorPlace, divisorLeading := divisor.leadingGroup()
	if leading <= divisorLeading {
		place--
	}
	return chooseScale(significantDigits-groupDigits*(place-divisorPlace), max(d.scale, divisor.scale))
}

// groupDigits is the size of the groups, counted from the point, in which
// PostgreSQL holds digits. They show in the binary form and in the scale of a quotient.
const groupDigits = 4

// leadingGroup returns the first group of digits that is not zero, and the power of 10000 that it counts.
func (d Decimal) leadingGroup() (place int, value uint64) {
	if d.coefficient.Sign() == 0 {
		return 0, 0
	}
	place = (d.IntegerDigits() - 1) >> 2 // unlike / groupDigits, this rounds down
	group := d.Shift(-groupDigits * place).Trunc(0)
	return place, group.coefficient.Uint64()
}

func (d Decimal) quotient(divisor Decimal, scale int, mode rounding) (Decimal, error) {
	switch {
	case d.IsNaN() || divisor.IsNaN() || d.IsInf() && divisor.IsInf():
		return NaN(), nil
	case divisor.IsZero():
		return Decimal{}, errDivisionByZero()
	case d.IsInf():
		return Inf(d.Sign() * divisor.Sign()), nil
	case divisor.IsInf():
		return Decimal{}, nil
	}
	d = d.widen(divisor.scale + scale)
	divisor = divisor.widen(d.scale - scale)
	result := Decimal{coefficient: divide(&d.coefficient, &divisor.coefficient, mode), scale: scale}
	return result.withSign(d.negative != divisor.negative), nil
}
