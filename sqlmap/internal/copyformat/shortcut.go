package copyformat

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// shortcut reads integers and dates, the bulk of most loads, in the forms that
// programs write. It finds the end of a value as it goes and makes no
// types.Value. What it declines, faults included, is left to the column's type.
type shortcut struct {
	size     int // of the binary form; 0 for a type without a shortcut
	date     bool
	greatest int64 // of an integer type
}

// shortcutBytes are all the bytes that a shortcut reads in text.
const shortcutBytes = "-0123456789"

func shortcutFor(t *types.Type) shortcut {
	switch {
	case t.IsInteger():
		return shortcut{size: int(t.Size), greatest: math.MaxInt64 >> (64 - 8*t.Size)}
	case t == types.Date:
		return shortcut{size: int(t.Size), date: true}
	}
	return shortcut{}
}

// parse reads the value that text begins with. It uses no bytes if it declines.
func (s *shortcut) parse(text string) (value int64, used int) {
	if s.size == 0 || text == "" {
		return 0, 0
	}
	if s.date {
		return leadingDate(text)
	}
	sign := 0
	if text[0] == '-' {
		sign = 1
	}
	used = sign
	if len(text)-used >= 8 {
		var digits int
		value, digits = leadingDigits(word(text[used:]))
		used += digits
	}
	for ; used < len(text) && text[used]-'0' <= 9; used++ {
		value = value*10 + int64(text[used]-'0')
	}
	// A number of 19 digits may wrap around, but only as far as the negatives.
	if used == sign || used-sign > 19 || value < 0 || value > s.greatest {
		return 0, 0
	}
	return value * int64(1-2*sign), used
}

// decode reads a binary value, which data holds exactly.
func (s *shortcut) decode(data string) (value int64, ok bool) {
	switch s.size {
	case 2:
		value = int64(int16At(data))
	case 4:
		value = int64(int32At(data))
	default:
		value = int64(bits.ReverseBytes64(word(data)))
	}
	return value, !s.date || calendar.ValidDate(value)
}

// word returns the first eight bytes of s, the first one lowest.
func word(s string) uint64 { return binary.LittleEndian.Uint64([]byte(s[:8])) }

const eachByte = 0x0101010101010101

// leadingDigits reads the digits that a word begins with. It has no branch for
// the processor to mispredict when numbers vary in length.
func leadingDigits(w uint64) (value int64, digits int) {
	w ^= '0' * eachByte
	digits = bits.TrailingZeros64(aboveNine(w)) / 8
	// Join neighbours into numbers of two digits, then four, then eight.
	w = joinDigits(w << (64 - 8*uint(digits)))
	w = (w*100 + w>>16) & 0x0000FFFF0000FFFF
	return int64(uint32(w*10000 + w>>32)), digits
}

// aboveNine has a bit in the first byte of w that is above nine, and in none before it.
func aboveNine(w uint64) uint64 { return (w | (w + (0x80-10)*eachByte)) & (0x80 * eachByte) }

// joinDigits turns eight digits into four numbers of two, in 16 bits each.
func joinDigits(w uint64) uint64 { return (w*10 + w>>8) & 0x00FF00FF00FF00FF }

const firstUsualYear, usualYears = 1900, 200

// monthStarts has the first day of each month of the usual years, and of the one after.
// Looking it up spares a chain of divisions.
var monthStarts = func() (days [12*usualYears + 1]int32) {
	for i := range days {
		days[i] = int32(calendar.Date{Year: firstUsualYear, Month: int64(i + 1), Day: 1}.Days())
	}
	return days
}()

// leadingDate reads YYYY-MM-DD, which means the same under every DateStyle.
func leadingDate(s string) (days int64, used int) {
	const size = len("YYYY-MM-DD")
	if len(s) < size || s[4] != '-' || s[7] != '-' {
		return 0, 0
	}
	w := word(s)
	w = (w&0xFFFFFFFF | w>>40&0xFFFF<<32 | word(s[2:])>>48<<48) ^ '0'*eachByte
	pairs := int64(joinDigits(w))
	date := calendar.Date{Year: pairs&0xFF*100 + pairs>>16&0xFF, Month: pairs >> 32 & 0xFF, Day: pairs >> 48}
	if aboveNine(w) != 0 || date.Year == 0 || date.Month < 1 || date.Month > 12 || date.Day < 1 {
		return 0, 0
	}
	if month := 12*(date.Year-firstUsualYear) + date.Month - 1; month >= 0 && month < 12*usualYears {
		if days = int64(monthStarts[month]) + date.Day - 1; days < int64(monthStarts[month+1]) {
			return days, size
		}
	}
	if !date.Exists() {
		return 0, 0
	}
	return date.Days(), size
}
