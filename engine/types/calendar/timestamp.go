package calendar

import (
	"time"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// Shift adds an interval to an instant: the months, then the days, on the
// zone's calendar, and then the rest as elapsed time.
func Shift(zone *time.Location, t int64, by Interval) (int64, error) {
	if InfiniteTimestamp(t) {
		return t, nil
	}
	if by.Months != 0 {
		days, clock := SplitLocal(zone, t)
		from := DateOf(days)
		year, month := DivMod(from.Year*12+from.Month-1+by.Months, 12)
		to := Date{Year: year, Month: month + 1}
		to.Day = min(from.Day, to.MonthLength())
		t = ToInstant(zone, Join(to.Days(), clock))
	}
	if by.Days != 0 && ValidTimestamp(t) {
		days, clock := SplitLocal(zone, t)
		t = ToInstant(zone, Join(days+by.Days, clock))
	}
	if !ValidTimestamp(t) || t+by.Micros < t != (by.Micros < 0) {
		return 0, ErrRange("timestamp")
	}
	return CheckTimestamp(t + by.Micros)
}

// Elapsed returns the time from start to end, in days of 24 hours.
func Elapsed(end, start int64) (Interval, error) {
	if InfiniteTimestamp(end) || InfiniteTimestamp(start) {
		return Interval{}, sqlerr.New(sqlerr.DatetimeFieldOverflow, "cannot subtract infinite timestamps")
	}
	elapsed, err := Interval{Micros: end}.Sub(Interval{Micros: start})
	if err != nil {
		return Interval{}, err
	}
	return elapsed.JustifyHours()
}

// Age returns the time from start to end on a zone's calendar. A month that is
// only partly over has the length of the earlier date's. As in PostgreSQL 15, the
// positive infinity counts as the number that stands for it.
func Age(zone *time.Location, end, start int64) (Interval, error) {
	if min(end, start) == PastTimestamp {
		return Interval{}, ErrRange("timestamp")
	}
	lateDays, lateClock := SplitLocal(zone, max(end, start))
	earlyDays, earlyClock := SplitLocal(zone, min(end, start))
	late, early := DateOf(lateDays), DateOf(earlyDays)
	borrowedDays, clock := Split(lateClock - earlyClock)
	age := Interval{(late.Year-early.Year)*12 + late.Month - early.Month, late.Day - early.Day + borrowedDays, clock}
	if age.Days < 0 {
		age.Months, age.Days = age.Months-1, age.Days+early.MonthLength()
	}
	if end < start {
		return age.Neg()
	}
	return age, nil
}

// Truncate returns the start of the unit, up to Millennia, that a finite instant lies in.
func Truncate(zone *time.Location, t int64, unit Unit) (int64, error) {
	days, clock := SplitLocal(zone, t)
	switch {
	case unit < Days:
		return CheckTimestamp(t - clock%unit.Length())
	case unit == Weeks:
		days -= ISOWeekday(days) - 1
	case unit > Weeks:
		var firstYear int64
		if unit > Decades {
			firstYear = 1 // the 21st century began in 2001
		}
		date := DateOf(days)
		_, past := DivMod((date.Year-firstYear)*12+date.Month-1, unit.Months())
		days = Date{date.Year, date.Month - past, 1}.Days()
	}
	return CheckTimestamp(ToInstant(zone, Join(days, 0)))
}
