package calendar

import (
	"bytes"
	"strconv"
)

// IntervalStyle is a text form of intervals.
type IntervalStyle uint8

// The styles, in the order of IntervalStyleNames.
const (
	postgresStyle IntervalStyle = iota
	verboseStyle
	isoStyle
)

// IntervalStyleNames lists the styles as SET names them.
var IntervalStyleNames = []string{"postgres", "postgres_verbose", "iso_8601"}

// FormatAs appends the interval's text in a style.
func (v Interval) FormatAs(style IntervalStyle, dst []byte) []byte {
	if style == postgresStyle {
		return v.Format(dst)
	}
	// The seconds, which come last, are in microseconds.
	parts := [...]int64{v.Months / 12, v.Months % 12, v.Days, v.Micros / Hour, v.Micros % Hour / Minute, v.Micros % Minute}
	if style == verboseStyle {
		return appendVerbose(dst, parts)
	}
	if v == (Interval{}) {
		return append(dst, "PT0S"...)
	}
	dst = append(dst, 'P')
	for i, n := range parts {
		if i == hoursPart && v.Micros != 0 {
			dst = append(dst, 'T')
		}
		if n != 0 {
			dst = append(appendPart(dst, i, n), "YMDHMS"[i])
		}
	}
	return dst
}

const hoursPart, secondsPart = 3, 5

func appendPart(dst []byte, part int, n int64) []byte {
	if part != secondsPart {
		return strconv.AppendInt(dst, n, 10)
	}
	return bytes.TrimSuffix(bytes.TrimRight(strconv.AppendFloat(dst, float64(n)/float64(Second), 'f', 6, 64), "0"), []byte("."))
}

// appendVerbose takes the sign of the first part out, as "ago".
func appendVerbose(dst []byte, parts [6]int64) []byte {
	dst = append(dst, '@')
	var sign int64
	for i, n := range parts {
		if n == 0 {
			continue
		}
		if sign == 0 {
			sign = max(-1, min(n, 1))
		}
		n *= sign
		dst = append(appendPart(append(dst, ' '), i, n), [...]string{" year", " mon", " day", " hour", " min", " sec"}[i]...)
		if i == secondsPart && max(n, -n) != Second || i != secondsPart && n != 1 {
			dst = append(dst, 's')
		}
	}
	return append(dst, [...]string{" ago", " 0", ""}[sign+1]...)
}
