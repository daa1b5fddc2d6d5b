package timepicture

import (
	"math"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// subject is a timestamp or an interval, in parts. Those of an interval can be negative.
type subject struct {
	date     calendar.Date
	clock    int64
	zone     string
	offset   int64
	interval bool
}

// AppendTimestamp writes a finite local time, in a zone with the given abbreviation and offset.
func (p Picture) AppendTimestamp(dst []byte, local int64, zone string, offset int64) []byte {
	days, clock := calendar.Split(local)
	s := subject{date: calendar.DateOf(days), clock: clock, zone: zone, offset: offset}
	for i := range p {
		dst = s.append(dst, &p[i])
	}
	return dst
}

// AppendInterval writes an interval.
func (p Picture) AppendInterval(dst []byte, v calendar.Interval) ([]byte, error) {
	s := subject{date: calendar.Date{Year: v.Months / 12, Month: v.Months % 12, Day: v.Days}, clock: v.Micros, interval: true}
	for i := range p {
		switch p[i].field {
		case era, monthName, dayName, dayOfWeek, isoDayOfWeek, zoneName, zoneOffset, zoneHour, zoneMinute:
			return nil, sqlerr.New(sqlerr.InvalidDatetimeFormat, "invalid format specification for an interval value").
				WithHint("Intervals are not tied to specific calendar dates.")
		}
		dst = s.append(dst, &p[i])
	}
	return dst, nil
}

func (s *subject) append(dst []byte, it *item) []byte {
	switch it.field {
	case literal:
		return append(dst, it.text...)
	case exactMode:
		return dst
	case meridiem, era, monthName, romanMonth, dayName:
		return s.appendWord(dst, it)
	case zoneName, zoneOffset, zoneHour, zoneMinute:
		return s.appendZone(dst, it)
	case groupedYear:
		n := s.year(s.date.Year)
		dst = append(calendar.AppendPadded(dst, n/1000, 1), ',')
		return appendOrdinal(appendToWidth(dst, n%1000, 3), n, it.ordinal)
	case quarter:
		if s.date.Month == 0 {
			return dst
		}
	}
	n := s.number(it)
	return appendOrdinal(appendToWidth(dst, n, s.width(it, n)), n, it.ordinal)
}

// width returns how far to pad a number. Most fields of an interval get one more place if they are negative.
func (s *subject) width(it *item, n int64) int {
	negative := n < 0
	switch it.field {
	case millisecond, microsecond, fraction:
		return it.width
	case secondOfDay:
		return 0
	case dayOfMonth, dayOfYear, weekOfYear:
		negative = false
	case hour12:
		negative = s.clock <= -calendar.Hour
	case year, isoYear:
		negative = s.year(s.date.Year) < 0 && it.width > 1
	}
	switch {
	case it.compact:
		return 0
	case negative:
		return it.width + 1
	}
	return it.width
}

// appendToWidth counts a minus sign as one of the digits.
func appendToWidth(dst []byte, n int64, width int) []byte {
	if n < 0 {
		width--
	}
	return calendar.AppendPadded(dst, n, width)
}

func appendOrdinal(dst []byte, n int64, spelling string) []byte {
	if spelling == "" {
		return dst
	}
	endings := "thstndrd"
	if spelling == "TH" {
		endings = "THSTNDRD"
	}
	if n = max(n, -n); n%10 <= 3 && n/10%10 != 1 {
		endings = endings[n%10*2:]
	}
	return append(dst, endings[:2]...)
}

// year gives the number by which a year is written.
func (s *subject) year(y int64) int64 {
	if s.interval {
		return y
	}
	return max(y, 1-y)
}

func (s *subject) lastDigits(y int64, width int) int64 {
	if width == 4 {
		return s.year(y)
	}
	return s.year(y) % int64(math.Pow10(width))
}

func (s *subject) yearDay() int64 {
	if s.interval {
		return (s.date.Year*12+s.date.Month)*calendar.DaysPerMonth + s.date.Day
	}
	return s.date.YearDay()
}

func (s *subject) number(it *item) int64 {
	switch it.field {
	case hour12:
		if hour := s.clock / calendar.Hour % 12; hour != 0 {
			return hour
		}
		return 12
	case hour24:
		return s.clock / calendar.Hour
	case minute:
		return s.clock / calendar.Minute % 60
	case second:
		return s.clock / calendar.Second % 60
	case secondOfDay:
		return s.clock / calendar.Second
	case millisecond, microsecond, fraction:
		return s.clock % calendar.Second / int64(math.Pow10(6-it.width))
	case century:
		if s.interval {
			return s.date.Year / 100
		}
		past, _ := calendar.DivMod(s.date.Year-1, 100)
		return calendar.SignedYear(past + 1)
	case year:
		return s.lastDigits(s.date.Year, it.width)
	case quarter:
		return (s.date.Month-1)/3 + 1
	case month:
		return s.date.Month
	case weekOfYear:
		return (s.yearDay()-1)/7 + 1
	case weekOfMonth:
		return (s.date.Day-1)/7 + 1
	case dayOfYear:
		return s.yearDay()
	case dayOfMonth:
		return s.date.Day
	}
	return s.weekNumber(it)
}

// weekNumber gives the fields that depend on a running count of days.
func (s *subject) weekNumber(it *item) int64 {
	days := s.date.Days()
	y, week := calendar.ISOWeek(days)
	switch it.field {
	case dayOfWeek:
		return calendar.ISOWeekday(days)%7 + 1
	case isoDayOfWeek:
		return calendar.ISOWeekday(days)
	case isoDayOfYear:
		return days - calendar.ISOYearStart(y) + 1
	case isoWeek:
		return week
	case isoYear:
		return s.lastDigits(y, it.width)
	}
	return days - calendar.JulianEpoch
}

func (s *subject) appendWord(dst []byte, it *item) []byte {
	var index int64
	switch it.field {
	case meridiem:
		return append(dst, it.words[max(s.clock/calendar.Hour%24/12, 0)]...)
	case era:
		if s.date.Year <= 0 {
			index = 1
		}
		return append(dst, it.words[index]...)
	case dayName:
		index = calendar.ISOWeekday(s.date.Days()) % 7
	default:
		// An interval's negative months count back from December.
		switch months := s.date.Year*12 + s.date.Month; {
		case months == 0 && s.interval:
			return dst
		case months < 0 && s.interval:
			_, index = calendar.DivMod(months, 12)
		default:
			_, index = calendar.DivMod(months-1, 12)
		}
	}
	word := it.words[index]
	dst = append(dst, word...)
	if it.compact || it.local && it.field != romanMonth {
		return dst
	}
	for range it.width - len(word) {
		dst = append(dst, ' ')
	}
	return dst
}

func (s *subject) appendZone(dst []byte, it *item) []byte {
	sign, minutes := byte('+'), s.offset/60
	if s.offset < 0 {
		sign, minutes = '-', -minutes
	}
	switch {
	case it.text == "tz":
		return append(dst, strings.ToLower(s.zone)...)
	case it.field == zoneName:
		return append(dst, s.zone...)
	case it.field == zoneMinute:
		return calendar.AppendPadded(dst, minutes%60, 2)
	case it.field == zoneOffset && it.compact:
		dst = calendar.AppendPadded(append(dst, sign), minutes/60, 1)
	default:
		dst = calendar.AppendPadded(append(dst, sign), minutes/60, 2)
	}
	if it.field == zoneOffset && s.offset%3600 != 0 {
		dst = calendar.AppendPadded(append(dst, ':'), minutes%60, 2)
	}
	return dst
}
