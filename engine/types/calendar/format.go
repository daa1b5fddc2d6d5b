package calendar

import "strconv"

// AppendPadded appends n, with zeros before its digits to make at least width of them.
func AppendPadded(dst []byte, n int64, width int) []byte {
	if width == 2 && n >= 0 && n < 100 {
		return append(dst, byte('0'+n/10), byte('0'+n%10))
	}
	size := uint64(n)
	if n < 0 {
		dst, size = append(dst, '-'), -size
	}
	for limit := uint64(10); width > 1; width, limit = width-1, limit*10 {
		if size < limit {
			dst = append(dst, '0')
		}
	}
	return strconv.AppendUint(dst, size, 10)
}

// AppendDate appends YYYY-MM-DD, without the era.
func AppendDate(dst []byte, d Date) []byte {
	dst = AppendPadded(dst, max(d.Year, 1-d.Year), 4)
	dst = AppendPadded(append(dst, '-'), d.Month, 2)
	return AppendPadded(append(dst, '-'), d.Day, 2)
}

// AppendEra appends the mark of a year before 1.
func AppendEra(dst []byte, d Date) []byte {
	if d.Year <= 0 {
		return append(dst, " BC"...)
	}
	return dst
}

// AppendClock appends HH:MM:SS and any fraction, without a sign.
func AppendClock(dst []byte, clock int64) []byte {
	hours, rest := clock/Hour, clock%Hour
	hours, rest = max(hours, -hours), max(rest, -rest)
	dst = AppendPadded(dst, hours, 2)
	dst = AppendPadded(append(dst, ':'), rest/Minute, 2)
	dst = AppendPadded(append(dst, ':'), rest/Second%60, 2)
	if rest%Second == 0 {
		return dst
	}
	dst = AppendPadded(append(dst, '.'), rest%Second, 6)
	for dst[len(dst)-1] == '0' {
		dst = dst[:len(dst)-1]
	}
	return dst
}
