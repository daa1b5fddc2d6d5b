package cell

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// number is the parts of a numeral, without group separators.
type number struct {
	sign, whole, fraction, exponent string
	special                         string // NaN or Infinity
}

// groupSeparators stand between thousands in any style. A plain space does so only in a number with decimals.
var groupSeparators = []string{"\u00a0", "\u202f", "\u2009", "'", "’", " "}

// narrow turns full-width characters and the typographic minus into ASCII.
func narrow(text string) string {
	if text[0] >= utf8.RuneSelf || text[len(text)-1] >= utf8.RuneSelf {
		return width.Fold.String(strings.Replace(text, "−", "-", 1))
	}
	return text
}

func readNumber(text string, style Style) (n number, ok bool) {
	text = narrow(text)
	if text[0] == '-' || text[0] == '+' {
		n.sign, text = text[:1], text[1:]
	}
	switch text {
	case "NaN", "nan":
		return number{special: "NaN"}, n.sign == ""
	case "inf", "Inf", "INF", "Infinity", "infinity":
		n.special = "Infinity"
		return n, true
	}
	decimal, thousands := ".", ","
	if style == Comma {
		decimal, thousands = ",", "."
	}
	n.whole, text = cutDigits(text)
	var separator string
	if text != "" && len(n.whole) >= 1 && len(n.whole) <= 3 && n.whole[0] != '0' {
		separator = separatorAt(text, thousands)
	}
	for separator != "" && strings.HasPrefix(text, separator) {
		var group string
		if group, text = cutDigits(text[len(separator):]); len(group) != 3 {
			return n, false
		}
		n.whole += group
	}
	if rest, found := strings.CutPrefix(text, decimal); found {
		if n.fraction, text = cutDigits(rest); n.fraction == "" {
			return n, false
		}
	}
	if len(text) > 1 && text[0]|0x20 == 'e' {
		const maxExponent = 999
		if exponent, err := strconv.Atoi(text[1:]); err == nil && exponent >= -maxExponent && exponent <= maxExponent {
			n.exponent, text = text, ""
		}
	}
	return n, text == "" && len(n.whole)+len(n.fraction) > 0 && (separator != " " || n.fraction != "")
}

func separatorAt(text, thousands string) string {
	if strings.HasPrefix(text, thousands) {
		return thousands
	}
	for _, separator := range groupSeparators {
		if strings.HasPrefix(text, separator) {
			return separator
		}
	}
	return ""
}

func (n number) String() string {
	if n.fraction == "" {
		return n.sign + n.special + n.whole + n.exponent
	}
	return n.sign + n.whole + "." + n.fraction + n.exponent
}

// integer writes a number that has no fraction, such as 12.0 or 1.2e1, as an integer.
func (n number) integer() (string, bool) {
	digits, point := n.whole+n.fraction, len(n.whole)
	if n.exponent != "" {
		shift, _ := strconv.Atoi(n.exponent[1:]) // readNumber has checked it
		point = max(point+shift, 0)
	}
	digits += strings.Repeat("0", max(point-len(digits), 0))
	if point == 0 {
		digits, point = "0"+digits, 1
	}
	return n.sign + digits[:point], n.special == "" && strings.Trim(digits[point:], "0") == ""
}

// fitsFloat says whether a double keeps a number's digits: any 15, and the 17 that a program prints of a double.
func fitsFloat(digits, decimals int) bool { return digits <= 15 || digits <= 17 && decimals >= 7 }

func (n number) kinds() Kinds {
	kinds := Numeric.only()
	if n.special != "" {
		return Float.from(Numeric)
	}
	if n.fraction == "" && n.exponent == "" {
		if _, err := strconv.ParseInt(n.sign+n.whole, 10, 64); err == nil {
			kinds |= Integer.only()
		}
	}
	digits := len(n.whole) + len(n.fraction)
	if strings.Trim(n.whole, "0") == "" {
		digits = len(strings.TrimLeft(n.fraction, "0"))
	}
	if !fitsFloat(digits, len(n.fraction)) {
		return kinds
	}
	if n.exponent != "" || len(n.fraction) > 300 {
		if f, err := strconv.ParseFloat(n.String(), 64); err != nil || digits > 0 && math.Abs(f) < 1e-307 {
			return kinds
		}
	}
	return kinds | Float.only()
}

// isPadded tells a code or a telephone number from a quantity.
func (n number) isPadded() bool {
	const shortestPhone = 7
	return len(n.whole) > 1 && n.whole[0] == '0' || n.sign == "+" && n.fraction == "" && len(n.whole) >= shortestPhone
}

func readNumbers(text string) (r reading, ok bool) {
	text = narrow(text)
	n, isPoint := readNumber(text, Point)
	if !strings.ContainsAny(text, ".,") {
		if isPoint {
			r = alike(n.kinds())
			r.isPadded = n.isPadded()
		}
		return r, isPoint
	}
	if isPoint {
		r.kinds[Point], r.isPadded = n.kinds(), n.isPadded()
	}
	n, isComma := readNumber(text, Comma)
	if isComma {
		r.kinds[Comma], r.isPadded = n.kinds(), n.isPadded()
	}
	return r, isPoint || isComma
}
