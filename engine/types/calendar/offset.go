package calendar

import (
	"errors"
	"strconv"
	"strings"
)

const (
	// MaxOffset is the greatest offset that a value may be written with.
	MaxOffset = 16*3600 - 1
	// OffsetLimit is beyond the offset of any zone.
	OffsetLimit = 7 * 24 * 3600
)

// The errors of ReadOffset.
var (
	ErrOffsetSyntax = errors.New("not an offset")
	ErrOffsetRange  = errors.New("offset out of range")
)

// ReadOffset reads ±h, ±hmm, ±h:m or ±h:m:s.
func ReadOffset(text string) (int64, error) {
	if text == "" || text[0] != '+' && text[0] != '-' {
		return 0, ErrOffsetSyntax
	}
	var parts [3]int64
	rest, count := text, 0
	for ; count == 0 || count < len(parts) && strings.HasPrefix(rest, ":"); count++ {
		digits := rest[1:]
		rest = strings.TrimLeft(digits, "0123456789")
		if digits = digits[:len(digits)-len(rest)]; digits != "" {
			parts[count], _ = strconv.ParseInt(digits, 10, 32) // too many give a number that is out of range
		}
	}
	if count == 1 && rest == "" && len(text) > len("+hh") {
		parts[0], parts[1] = parts[0]/100, parts[0]%100
	}
	offset := parts[0]*3600 + parts[1]*60 + parts[2]
	switch {
	case max(parts[1], parts[2]) > 59 || offset > MaxOffset:
		return 0, ErrOffsetRange
	case rest != "":
		return 0, ErrOffsetSyntax
	case text[0] == '-':
		return -offset, nil
	}
	return offset, nil
}

// AppendOffset appends ±HH, and minutes and seconds as far as they are needed.
func AppendOffset(dst []byte, offset int64) []byte {
	sign := byte('+')
	if offset < 0 {
		sign, offset = '-', -offset
	}
	dst = AppendPadded(append(dst, sign), offset/3600, 2)
	if offset%3600 != 0 {
		dst = AppendPadded(append(dst, ':'), offset/60%60, 2)
	}
	if offset%60 != 0 {
		dst = AppendPadded(append(dst, ':'), offset%60, 2)
	}
	return dst
}
