package timepicture

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

const spaces = " \t\n\r\v\f"

// scanner takes the fields of a picture from a text.
type scanner struct {
	text, rest string
	// exact is set by FX. Without it, spaces are free and any separator matches any other.
	exact bool
	// surplus is how many more spaces and separators the text has had than the picture since the last field.
	surplus int

	// values holds 0 for a field that was not given.
	values                     [fieldCount]int64
	yearDigits, fractionDigits int
	twelveHour, iso, gregorian bool
	offsetSign                 int64
}

func errFormat(format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidDatetimeFormat, format, args...)
}

func errValue(value string, it *item) *sqlerr.Error {
	return errFormat(`invalid value "%s" for "%s"`, strings.ToValidUTF8(value, ""), it.text)
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// isGap reports whether c is white space or punctuation.
func isGap(c byte) bool {
	isLetter := c|0x20 >= 'a' && c|0x20 <= 'z'
	return strings.IndexByte(spaces, c) >= 0 || c > ' ' && c <= '~' && !isDigit(c) && !isLetter
}

func (s *scanner) scan(p Picture) error {
	for i := 0; i < len(p) && s.rest != ""; i++ {
		it := &p[i]
		if it.field != exactMode && (it.field != literal || i == 0) {
			s.skipSpaces()
		}
		if it.field == literal {
			s.skipLiteral(it)
			continue
		}
		if err := s.field(it, p[i+1:]); err != nil {
			return err
		}
		if it.ordinal != "" && it.words == nil {
			s.skipCharacter()
			s.skipCharacter()
		}
		s.surplus = 0
		s.skipSpaces()
	}
	return nil
}

func (s *scanner) skipSpaces() {
	if !s.exact {
		rest := strings.TrimLeft(s.rest, spaces)
		s.rest, s.surplus = rest, s.surplus+len(s.rest)-len(rest)
	}
}

func (s *scanner) skipCharacter() {
	_, size := utf8.DecodeRuneInString(s.rest)
	s.rest = s.rest[size:]
}

func (s *scanner) skipLiteral(it *item) {
	switch gap := !it.quoted && isGap(it.text[0]); {
	case s.exact, gap && s.rest != "" && isGap(s.rest[0]), !gap && s.surplus <= 0:
		s.skipCharacter()
	default:
		s.surplus--
	}
}

func (s *scanner) field(it *item, following Picture) error {
	switch it.field {
	case isoYear, isoWeek, isoDayOfYear, isoDayOfWeek:
		s.iso = true
	case year, groupedYear, month, monthName, romanMonth, weekOfYear, weekOfMonth, dayOfYear, dayOfMonth, dayOfWeek:
		s.gregorian = true
	case hour12, meridiem:
		s.twelveHour = true
	case exactMode:
		s.exact = true
		return nil
	case zoneName, zoneOffset:
		return sqlerr.New(sqlerr.FeatureNotSupported, `formatting field "%s" is only supported in to_char`, it.text)
	case zoneHour:
		s.sign()
	}
	switch {
	case s.iso && s.gregorian:
		return errFormat("invalid combination of date conventions").
			WithHint("Do not mix Gregorian and ISO week date conventions in a formatting template.")
	case it.words != nil:
		return s.word(it)
	case it.field == groupedYear:
		return s.groupedYear(it)
	}
	start := len(s.rest)
	n, err := s.number(it, it.compact || it.ordinal != "" || !startsWithDigit(following))
	if err != nil {
		return err
	}
	return s.store(it, n, start-len(s.rest))
}

func startsWithDigit(p Picture) bool {
	switch {
	case len(p) == 0:
		return false
	case p[0].field == literal:
		return isDigit(p[0].text[0])
	}
	return p[0].words == nil && p[0].width > 0 && p[0].field != zoneHour
}

// sign reads the sign of an offset, which a separator of the picture may have taken already.
func (s *scanner) sign() {
	s.offsetSign = 1
	switch done := s.text[:len(s.text)-len(s.rest)]; {
	case strings.HasPrefix(s.rest, "-"):
		s.offsetSign, s.rest = -1, s.rest[1:]
	case strings.HasPrefix(s.rest, "+"), strings.HasPrefix(s.rest, " "):
		s.rest = s.rest[1:]
	case s.surplus > 0 && strings.HasSuffix(done, "-"):
		s.offsetSign = -1
	}
}

// leadingInt returns the signed digits that text starts with.
func leadingInt(text string) string {
	unsigned := text
	if text != "" && (text[0] == '-' || text[0] == '+') {
		unsigned = text[1:]
	}
	if rest := strings.TrimLeft(unsigned, "0123456789"); len(rest) < len(unsigned) {
		return text[:len(text)-len(rest)]
	}
	return ""
}

// number reads all the digits that there are if greedy, and otherwise exactly the pattern's width.
func (s *scanner) number(it *item, greedy bool) (int64, error) {
	const fixedWidthHint = `If your source string is not fixed-width, try using the "FM" modifier.`
	text := strings.TrimLeft(s.rest, spaces)
	slot := text[:min(it.width, len(text))]
	digits := leadingInt(slot)
	switch {
	case greedy:
		digits = leadingInt(text)
	case len(slot) < it.width:
		return 0, errFormat(`source string too short for "%s" formatting field`, it.text).
			WithDetail("Field requires %d characters, but only %d remain.", it.width, len(slot)).WithHint(fixedWidthHint)
	case digits != "" && len(digits) < it.width:
		return 0, errValue(slot, it).
			WithDetail("Field requires %d characters, but only %d could be parsed.", it.width, len(digits)).WithHint(fixedWidthHint)
	}
	if digits == "" {
		return 0, errValue(slot, it).WithDetail("Value must be an integer.")
	}
	s.rest = text[len(digits):]
	return parseInt(digits, it)
}

func parseInt(digits string, it *item) (int64, error) {
	n, err := strconv.ParseInt(digits, 10, 32)
	if err != nil {
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, `value for "%s" in source string is out of range`, it.text).
			WithDetail("Value must be in the range %d to %d.", math.MinInt32, math.MaxInt32)
	}
	return n, nil
}

func (s *scanner) groupedYear(it *item) error {
	thousands := leadingInt(s.rest)
	rest, comma := strings.CutPrefix(s.rest[len(thousands):], ",")
	units := leadingInt(rest[:min(3, len(rest))])
	if thousands == "" || !comma || units == "" {
		return errFormat(`invalid input string for "Y,YYY"`)
	}
	high, err := parseInt(thousands, it)
	if err != nil {
		return err
	}
	low, _ := strconv.ParseInt(units, 10, 64)
	s.rest, s.yearDigits = rest[len(units):], 4
	return s.set(year, high*1000+low, it)
}

// word reads the longest of a pattern's words that the text starts with, in any case.
func (s *scanner) word(it *item) error {
	index, size := 0, 0
	for i, word := range it.words {
		if len(word) > size && len(word) <= len(s.rest) && strings.EqualFold(word, s.rest[:len(word)]) {
			index, size = i, len(word)
		}
	}
	if size == 0 {
		return errValue(s.rest[:strings.IndexAny(s.rest+" ", spaces)], it).
			WithDetail("The given value did not match any of the allowed values for this field.")
	}
	s.rest = s.rest[size:]
	switch it.field {
	case monthName, romanMonth:
		return s.set(month, int64(index+1), it)
	case dayName:
		return s.set(dayOfWeek, int64(index+1), it)
	}
	return s.set(it.field, int64(index), it)
}

// store files a number that took size characters under the field that it determines.
func (s *scanner) store(it *item, n int64, size int) error {
	switch it.field {
	case quarter:
		return nil
	case hour12:
		return s.set(hour24, n, it)
	case millisecond:
		return s.set(millisecond, n*int64(math.Pow10(max(3-size, 0))), it)
	case fraction:
		s.fractionDigits = it.width
		fallthrough
	case microsecond:
		return s.set(microsecond, n*int64(math.Pow10(max(6-size, 0))), it)
	case year, isoYear:
		if s.yearDigits = it.width; it.width < 4 && size < 4 {
			n = nearestYear(n)
		}
		return s.set(year, n, it)
	case isoWeek:
		return s.set(weekOfYear, n, it)
	case isoDayOfYear:
		return s.set(dayOfYear, n, it)
	case isoDayOfWeek:
		if n++; n > 7 {
			n = 1
		}
		return s.set(dayOfWeek, n, it)
	}
	return s.set(it.field, n, it)
}

// nearestYear completes the last digits of a year to the one nearest 2020.
func nearestYear(n int64) int64 {
	switch {
	case n >= 70 && n < 100:
		return n + 1900
	case n < 520:
		return n + 2000
	}
	return n + 1000
}

func (s *scanner) set(f field, n int64, it *item) error {
	if s.values[f] != 0 && s.values[f] != n {
		return errFormat(`conflicting values for "%s" field in formatting string`, it.text).
			WithDetail("This value contradicts a previous setting for the same field type.")
	}
	s.values[f] = n
	return nil
}
