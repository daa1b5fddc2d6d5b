package decimal

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

const (
	whiteSpace = " \t\n\r\v\f"
	// digitBuffer is room on the stack for the digits of an everyday number.
	digitBuffer = 48
)

// Parse reads a number with an optional sign, point and exponent, or the name of a special value.
func Parse(text string) (Decimal, error) {
	signed := strings.Trim(text, whiteSpace)
	rest, negative := strings.CutPrefix(signed, "-")
	if !negative {
		rest = strings.TrimPrefix(rest, "+")
	}
	var fraction string
	whole, rest := cutDigits(rest)
	if after, ok := strings.CutPrefix(rest, "."); ok {
		fraction, rest = cutDigits(after)
	} else if whole == "" && (strings.EqualFold(rest, "inf") || strings.EqualFold(rest, "infinity")) {
		return Inf(1).withSign(negative), nil
	} else if strings.EqualFold(signed, "nan") {
		return NaN(), nil
	}
	exponent, ok := parseExponent(rest)
	if !ok || whole == "" && fraction == "" {
		return Decimal{}, sqlerr.New(sqlerr.InvalidTextRepresentation, `invalid input syntax for type numeric: "%s"`, text)
	}
	if exponent >= math.MaxInt32/2 {
		return Decimal{}, errOverflow()
	}
	d, err := fromDigits(whole, fraction, len(fraction)-exponent)
	return d.withSign(negative), err
}

func cutDigits(s string) (digits, rest string) {
	end := 0
	for end < len(s) && s[end]-'0' <= 9 {
		end++
	}
	return s[:end], s[end:]
}

// parseExponent gives the nearest int32 for an exponent that is out of range.
func parseExponent(s string) (exponent int, ok bool) {
	if s == "" || s[0] != 'e' && s[0] != 'E' {
		return 0, s == ""
	}
	wide, err := strconv.ParseInt(strings.TrimLeft(s[1:], whiteSpace), 10, 32)
	return int(wide), err == nil || errors.Is(err, strconv.ErrRange)
}

// fromDigits returns the integer spelled by high and then low, divided by
// 10^scale. It checks the size first, which bounds its work.
func fromDigits(high, low string, scale int) (Decimal, error) {
	if high = strings.TrimLeft(high, "0"); high == "" {
		low = strings.TrimLeft(low, "0")
	}
	var d Decimal
	switch count := len(high) + len(low); {
	case scale > MaxScale || count > 0 && count-scale > MaxIntegerDigits:
		return d, errOverflow()
	case count == 0:
		return Decimal{scale: max(scale, 0)}, nil
	case count >= len(powersOfTen):
		d.coefficient.SetString(high+low, 10)
	default:
		var c uint64
		for _, digits := range [...]string{high, low} {
			for i := range len(digits) {
				c = 10*c + uint64(digits[i]-'0')
			}
		}
		d.coefficient.SetUint64(c)
	}
	return d.Shift(-scale), nil
}

// Format appends the text form, which has no exponent.
func (d Decimal) Format(dst []byte) []byte {
	if d.negative {
		dst = append(dst, '-')
	}
	switch d.form {
	case notANumber:
		return append(dst, "NaN"...)
	case infinite:
		return append(dst, "Infinity"...)
	}
	var buffer [digitBuffer]byte
	digits := d.appendDigits(buffer[:0])
	point := len(digits) - d.scale
	switch {
	case d.scale == 0:
		return append(dst, digits...)
	case point > 0:
		return append(append(append(dst, digits[:point]...), '.'), digits[point:]...)
	}
	dst = append(dst, "0."...)
	for range -point {
		dst = append(dst, '0')
	}
	return append(dst, digits...)
}

func (d Decimal) String() string { return string(d.Format(nil)) }

func (d Decimal) appendDigits(dst []byte) []byte {
	if d.coefficient.IsUint64() {
		return strconv.AppendUint(dst, d.coefficient.Uint64(), 10)
	}
	return append(dst, d.coefficient.MathBigInt().String()...)
}
