package timepicture

import (
	"cmp"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// Reading is what a text says. The range of Days is not checked.
type Reading struct {
	Days, Clock int64
	Offset      int64
	HasOffset   bool
	// Decimals is how many decimals of a second the picture keeps.
	Decimals int32
}

// Read interprets a text. A field that the text or the picture lacks is that of midnight on 1 January 1 BC.
func (p Picture) Read(text string) (r Reading, err error) {
	s := scanner{text: text, rest: text}
	if err := s.scan(p); err != nil {
		return r, err
	}
	if r.Clock, err = s.clock(); err != nil {
		return r, err
	}
	if r.Days, err = s.days(); err != nil {
		return r, err
	}
	hours, minutes := s.values[zoneHour], s.values[zoneMinute]
	if min(hours, minutes) < 0 || minutes > 59 || hours*3600 > calendar.MaxOffset {
		return r, sqlerr.New(sqlerr.InvalidTimeZoneDisplacement, `time zone displacement out of range: "%s"`, text)
	}
	r.Offset, r.HasOffset = cmp.Or(s.offsetSign, 1)*(hours*3600+minutes*60), s.offsetSign != 0 || minutes != 0
	r.Decimals = int32(cmp.Or(s.fractionDigits, 6))
	return r, nil
}

func (s *scanner) errOverflow() error {
	return sqlerr.New(sqlerr.DatetimeFieldOverflow, `date/time field value out of range: "%s"`, s.text)
}

func (s *scanner) clock() (int64, error) {
	v := &s.values
	hours := cmp.Or(v[hour24], v[secondOfDay]/3600)
	minutes, seconds := cmp.Or(v[minute], v[secondOfDay]/60%60), cmp.Or(v[second], v[secondOfDay]%60)
	micros := v[millisecond]*calendar.Millisecond + v[microsecond]
	if s.twelveHour {
		if hours < 1 || hours > 12 {
			return 0, errFormat(`hour "%d" is invalid for the 12-hour clock`, hours).WithHint("Use the 24-hour clock, or give an hour between 1 and 12.")
		}
		hours = hours%12 + 12*v[meridiem]
	}
	if min(hours, minutes, seconds, micros) < 0 || hours > 23 || max(minutes, seconds) > 59 || micros >= calendar.Second {
		return 0, s.errOverflow()
	}
	return hours*calendar.Hour + minutes*calendar.Minute + seconds*calendar.Second + micros, nil
}

// year combines the year, the century and the era.
func (s *scanner) year() int64 {
	y, hundreds := s.values[year], s.values[century]
	switch {
	case hundreds == 0 || y != 0 && s.yearDigits > 2:
	case y == 0 && (hundreds < 0) == (s.values[era] == 1): // a century alone stands for its earliest year
		y = withinCentury(hundreds, 1)
	case y == 0:
		return 1 - 100*max(hundreds, -hundreds)
	default:
		y = withinCentury(hundreds, cmp.Or(y%100, 100))
	}
	if s.values[era] == 1 {
		y = -y
	}
	if y < 0 {
		return y + 1
	}
	return y
}

// withinCentury returns the nth year of a century, counting away from the start of the era.
func withinCentury(century, n int64) int64 {
	if century < 0 {
		return (century+1)*100 - n
	}
	return (century-1)*100 + n
}

func (s *scanner) days() (int64, error) {
	v := &s.values
	date, yearDay := calendar.Date{Year: s.year(), Month: 1, Day: 1}, v[dayOfYear]
	if v[julianDay] != 0 {
		date = calendar.DateOf(v[julianDay] + calendar.JulianEpoch)
	}
	switch week := v[weekOfYear]; {
	case week != 0 && s.iso:
		sinceMonday := (cmp.Or(v[dayOfWeek], 2) + 5) % 7
		date = calendar.DateOf(calendar.ISOYearStart(date.Year) + (week-1)*7 + sinceMonday)
	case week != 0:
		yearDay = (week-1)*7 + 1
	}
	date.Month, date.Day = cmp.Or(v[month], date.Month), cmp.Or(v[dayOfMonth], date.Day)
	if v[weekOfMonth] != 0 {
		date.Day = (v[weekOfMonth]-1)*7 + 1
	}
	if yearDay != 0 && min(date.Month, date.Day) <= 1 {
		if date.Year == 0 && v[era] == 0 {
			return 0, errFormat("cannot calculate day of year without year information")
		}
		if s.iso {
			return calendar.ISOYearStart(date.Year) + yearDay - 1, nil
		}
		counted := calendar.DateOf(calendar.Date{Year: date.Year, Month: 1, Day: yearDay}.Days())
		if counted.Year != date.Year {
			return 0, s.errOverflow()
		}
		if date.Month <= 1 {
			date.Month = counted.Month
		}
		if date.Day <= 1 {
			date.Day = counted.Day
		}
	}
	if !date.Exists() {
		return 0, s.errOverflow()
	}
	return date.Days(), nil
}
