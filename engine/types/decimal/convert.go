package decimal

import (
	"math"
	"strconv"
)

// FromFloat returns f rounded to a number of significant digits, without trailing zeros.
func FromFloat(f float64, digits int) Decimal {
	var buffer [digitBuffer]byte
	d, _ := Parse(string(strconv.AppendFloat(buffer[:0], f, 'g', digits, 64))) // every float fits
	return d
}

// Int returns the nearest integer, or false if that is not an int64.
func (d Decimal) Int() (int64, bool) {
	d = d.Round(0)
	if d.form != finite || !d.coefficient.IsUint64() {
		return 0, false
	}
	c := d.coefficient.Uint64()
	if d.negative {
		return -int64(c), c <= 1<<63
	}
	return int64(c), c <= math.MaxInt64
}

// Float returns the nearest float of 32 or 64 bits, which may be an infinity or zero.
func (d Decimal) Float(bits int) float64 {
	if d.form == finite && bits == 64 && d.coefficient.BitLen() <= 53 && d.scale < len(powersOfTen) {
		// Both operands are exact, so the quotient is correctly rounded.
		return float64(d.Sign()) * float64(d.coefficient.Uint64()) / float64(powersOfTen[d.scale])
	}
	var buffer [digitBuffer]byte
	f, _ := strconv.ParseFloat(string(d.Format(buffer[:0])), bits)
	return f
}
