// Package calendar is the arithmetic of dates, times, intervals and time zones.
//
// The calendar is the proleptic Gregorian one. As in PostgreSQL's binary forms,
// a date is a count of days and a timestamp a count of microseconds, both from
// the start of 2000. An offset from UTC is in seconds, and positive to the east.
package calendar

import (
	"math"
	"time"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// Lengths of time, in microseconds.
const (
	Millisecond = 1000
	Second      = 1000 * Millisecond
	Minute      = 60 * Second
	Hour        = 60 * Minute
	Day         = 24 * Hour
)

// The days from which others count.
const (
	JulianEpoch = -2451545 // 24 November 4714 BC, the first date
	UnixEpoch   = -10957
)

// The infinities, which lie beyond every finite value.
const (
	PastDate        = math.MinInt32
	FutureDate      = math.MaxInt32
	PastTimestamp   = math.MinInt64
	FutureTimestamp = math.MaxInt64
)

const (
	endOfDates      = 2145031949 // 1 January 5874898
	endOfTimestamps = 106751983  // 1 January 294277
)

// ValidDate reports whether days is a finite date within range.
func ValidDate(days int64) bool { return days >= JulianEpoch && days < endOfDates }

// ValidTimestamp reports whether t is a finite timestamp within range.
func ValidTimestamp(t int64) bool { return t >= JulianEpoch*Day && t < endOfTimestamps*Day }

// InfiniteDate reports whether days is either infinity.
func InfiniteDate(days int64) bool { return days == PastDate || days == FutureDate }

// InfiniteTimestamp reports whether t is either infinity.
func InfiniteTimestamp(t int64) bool { return t == PastTimestamp || t == FutureTimestamp }

// CheckTimestamp returns t, or an error unless it is finite and within range.
func CheckTimestamp(t int64) (int64, error) {
	if !ValidTimestamp(t) {
		return 0, ErrRange("timestamp")
	}
	return t, nil
}

// ErrRange reports a result that the named type cannot hold.
func ErrRange(typeName string) error {
	return sqlerr.New(sqlerr.DatetimeFieldOverflow, "%s out of range", typeName)
}

// Date is a day by its parts. Year 0 is 1 BC.
type Date struct{ Year, Month, Day int64 }

// The calendar repeats after 400 years. Conversions begin each year in March,
// which puts the leap day last.
const (
	daysPerCycle     = 146097
	firstMarchOf2000 = 60
)

// DateOf returns the parts of a day.
func DateOf(days int64) Date {
	cycle, day := DivMod(days-firstMarchOf2000, daysPerCycle)
	year := (day - day/1460 + day/36524 - day/(daysPerCycle-1)) / 365
	day -= 365*year + year/4 - year/100
	month := (5*day + 2) / 153
	return Date{2000 + 400*cycle + year + month/10, (month+2)%12 + 1, day - (153*month+2)/5 + 1}
}

// Days is the inverse of DateOf. A month or day beyond its range carries over.
func (d Date) Days() int64 {
	year, month := DivMod((d.Year-2000)*12+d.Month-3, 12)
	cycle, year := DivMod(year, 400)
	return firstMarchOf2000 + cycle*daysPerCycle + 365*year + year/4 - year/100 + (153*month+2)/5 + d.Day - 1
}

// MonthLength returns the number of days in d's month.
func (d Date) MonthLength() int64 {
	switch {
	case d.Month != 2:
		return 30 + (d.Month+d.Month/8)%2
	case d.Year%4 == 0 && (d.Year%100 != 0 || d.Year%400 == 0):
		return 29
	}
	return 28
}

// Exists reports whether the year has such a month and day.
func (d Date) Exists() bool {
	return d.Month >= 1 && d.Month <= 12 && d.Day >= 1 && d.Day <= d.MonthLength()
}

// YearDay numbers the days of a year from 1.
func (d Date) YearDay() int64 { return d.Days() - Date{d.Year, 1, 0}.Days() }

// SignedYear renumbers a year so that 1 BC is -1.
func SignedYear(year int64) int64 {
	if year <= 0 {
		return year - 1
	}
	return year
}

// ISOWeekday numbers the days of a week from 1, which is Monday.
func ISOWeekday(days int64) int64 {
	_, sinceMonday := DivMod(days-JulianEpoch, 7)
	return sinceMonday + 1
}

// ISOWeek returns a day's year and week by ISO 8601: those of its week's Thursday.
func ISOWeek(days int64) (year, week int64) {
	thursday := DateOf(days - ISOWeekday(days) + 4)
	return thursday.Year, (thursday.YearDay() + 6) / 7
}

// ISOYearStart returns the Monday of a year's first week.
func ISOYearStart(year int64) int64 {
	fourth := Date{year, 1, 4}.Days()
	return fourth - ISOWeekday(fourth) + 1
}

// Split divides a timestamp into its date and its time of day.
func Split(t int64) (days, clock int64) { return DivMod(t, Day) }

// Join is the inverse of Split. It allows a week beyond the range of timestamps,
// which a change of zone may undo, and gives an invalid timestamp beyond that.
func Join(days, clock int64) int64 {
	carry, clock := Split(clock)
	return min(max(days+carry, JulianEpoch-7), endOfTimestamps+7)*Day + clock
}

// FromTime converts a Go time to a timestamp in UTC.
func FromTime(t time.Time) int64 { return t.UnixMicro() + UnixEpoch*Day }

// DivMod divides by a positive number, rounding down.
func DivMod(a, b int64) (quotient, remainder int64) {
	if a%b < 0 {
		return a/b - 1, a%b + b
	}
	return a / b, a % b
}

// Round keeps up to six decimals of a second, rounding halves away from zero.
func Round(micros int64, decimals int32) int64 {
	unit := [...]int64{1e6, 1e5, 1e4, 1e3, 100, 10, 1}[decimals]
	rest := micros % unit
	return micros - rest + 2*rest/unit*unit
}

// Clock returns the time of day with the given parts, where micros holds the
// seconds too. It allows 24:00:00 and a sixtieth second.
func Clock(hour, minute, micros int64) (clock int64, ok bool) {
	clock = hour*Hour + minute*Minute + micros
	return clock, hour >= 0 && hour <= 24 && minute >= 0 && minute < 60 && micros >= 0 && micros < 61*Second && clock <= Day
}

// ZonedClock is a time of day with an offset from UTC.
type ZonedClock struct{ Clock, Offset int64 }

const offsetBits = 22

// Pack makes an integer that orders by the time in UTC, then from east to west.
func (z ZonedClock) Pack() int64 {
	return (z.Clock-z.Offset*Second)<<offsetBits | (1<<(offsetBits-1) - z.Offset)
}

// UnpackZonedClock is the inverse of Pack.
func UnpackZonedClock(packed int64) ZonedClock {
	offset := 1<<(offsetBits-1) - packed&(1<<offsetBits-1)
	return ZonedClock{packed>>offsetBits + offset*Second, offset}
}
