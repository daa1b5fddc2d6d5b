package cell

import (
	"encoding/binary"
	"math/bits"
)

// Plain returns the length of the value that text begins with, if that needs no
// converting, and else 0. It leaves it to the server to check that a date exists.
func (c *Converter) Plain(text string) int {
	switch c.Kind {
	case Integer:
		return plainInteger(text)
	case Float, Numeric:
		n := plainInteger(text)
		decimals := 0
		if n > 0 && n < len(text) && text[n] == '.' && c.Style == Point {
			decimals = countDigits(text[n+1:])
		}
		if c.IsInferred && c.Kind == Float && !fitsFloat(n+decimals, decimals) {
			return 0
		}
		return n + decimals + min(decimals, 1)
	case Date:
		return plainDate(text)
	case Timestamp, Timestamptz:
		return c.plainTimestamp(text)
	case Boolean:
		return max(fitting(text, "true"), fitting(text, "false"), fitting(text, "t"), fitting(text, "f"))
	}
	return 0
}

// nonDigits sets the high bit of each of the first eight bytes that is no digit. It has no
// branch for the processor to mispredict when numbers vary in length.
func nonDigits(text string) uint64 {
	const each = 0x0101010101010101
	w := binary.LittleEndian.Uint64([]byte(text[:8])) ^ '0'*each
	return (w | (w&(0x7F*each) + (0x80-10)*each)) & (0x80 * each)
}

func countDigits(text string) (n int) {
	if len(text) >= 16 {
		first, second := bits.TrailingZeros64(nonDigits(text))/8, bits.TrailingZeros64(nonDigits(text[8:]))/8
		if n = first + second&-(first>>3); n < 16 {
			return n
		}
	}
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

func plainDate(text string) int {
	const size, hyphens = len("YYYY-MM-DD"), 0x80<<(8*4) | 0x80<<(8*7)
	if len(text) >= size && nonDigits(text) == hyphens && text[4] == '-' && text[7] == '-' && isDigit(text[8]) && isDigit(text[9]) {
		return size
	}
	return 0
}

func plainInteger(text string) int {
	const alwaysFits = 18
	start := 0
	if text != "" && text[0] == '-' {
		start = 1
	}
	end := start + countDigits(text[start:])
	if end == start || end-start > alwaysFits || text[start] == '0' && end > 1 {
		return 0
	}
	return end
}

// fitting returns the length of a pattern, in which 0 is any digit, if text begins with it.
func fitting(text, pattern string) int {
	if len(text) < len(pattern) {
		return 0
	}
	for i := range len(pattern) {
		if b := text[i]; b != pattern[i] && (pattern[i] != '0' || !isDigit(b)) {
			return 0
		}
	}
	return len(pattern)
}

func (c *Converter) plainTimestamp(text string) int {
	n := plainDate(text)
	if n == 0 || fitting(text[n:], " 00:00:00") == 0 && fitting(text[n:], "T00:00:00") == 0 {
		return 0
	}
	n += len("T00:00:00")
	if fitting(text[n:], ".0") > 0 {
		n += 1 + countDigits(text[n+1:])
	}
	if rest := text[n:]; c.Kind == Timestamptz {
		n += max(fitting(rest, "Z"), fitting(rest, "+00"), fitting(rest, "-00"), fitting(rest, "+00:00"), fitting(rest, "-00:00"))
	}
	return n
}
