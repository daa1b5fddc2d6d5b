package numformat

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

// AppendDecimal appends an exact number.
func (p *Picture) AppendDecimal(dst []byte, d decimal.Decimal) ([]byte, error) {
	switch {
	case p.isRoman:
		return p.layOut(dst, romanNumeral(d), 0)
	case !p.isScientific:
		return p.layOut(dst, d.Shift(p.shifted).Round(p.fraction).String(), p.fraction)
	case !d.IsFinite():
		return p.appendUnscientific(dst), nil
	}
	exponent := 0
	if !d.IsZero() {
		exponent = d.IntegerDigits() - 1
	}
	if d.Sign() >= 0 {
		dst = append(dst, ' ')
	}
	return fmt.Appendf(d.Shift(-exponent).Round(p.fraction).Format(dst), "e%+03d", exponent), nil
}

// AppendFloat appends a float, and leaves out any decimals beyond its type's reliable digits.
func (p *Picture) AppendFloat(dst []byte, f float64, reliableDigits int) ([]byte, error) {
	special := math.IsNaN(f) || math.IsInf(f, 0)
	switch {
	case p.isRoman:
		return p.AppendDecimal(dst, decimal.FromFloat(math.RoundToEven(f), reliableDigits))
	case p.isScientific && special:
		return p.appendUnscientific(dst), nil
	case p.isScientific:
		if !math.Signbit(f) {
			dst = append(dst, ' ')
		}
		return strconv.AppendFloat(dst, f, 'e', p.fraction, 64), nil
	}
	f *= math.Pow10(p.shifted)
	fraction := min(p.fraction, max(reliableDigits-len(fixedPoint(math.Abs(f), 0)), 0))
	return p.layOut(dst, fixedPoint(f, fraction), fraction)
}

func fixedPoint(f float64, places int) string {
	if math.IsInf(f, 0) {
		return decimal.FromFloat(f, 1).String()
	}
	return strconv.FormatFloat(f, 'f', places, 64)
}

// appendUnscientific appends what stands for a value that has no exponent.
func (p *Picture) appendUnscientific(dst []byte) []byte {
	return append(dst, " "+overflow(p.whole, p.fraction+len("e+00"))...)
}

func overflow(whole, fraction int) string {
	return strings.Repeat("#", whole) + "." + strings.Repeat("#", fraction)
}

// romanWidth is the length of the longest numeral.
const romanWidth = len("MMMDCCCLXXXVIII")

func romanNumeral(d decimal.Decimal) string {
	i, ok := d.Int()
	if !ok || i < 1 || i > 3999 {
		return strings.Repeat("#", romanWidth)
	}
	// Each decimal digit is a pattern of the letters for 1, 5 and 10 of its place.
	const letters = "IVXLCDM"
	patterns := [...]string{"", "0", "00", "000", "01", "1", "10", "100", "1000", "02"}
	var numeral []byte
	digits := strconv.FormatInt(i, 10)
	for position, digit := range digits {
		for _, letter := range patterns[digit-'0'] {
			numeral = append(numeral, letters[2*(len(digits)-1-position)+int(letter-'0')])
		}
	}
	return string(numeral)
}
