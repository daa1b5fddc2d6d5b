package calendar

import "strings"

// Unit is a length of time, or another thing that can be asked of a timestamp.
type Unit uint8

// The units. The lengths come first, from short to long.
const (
	NoUnit Unit = iota
	Microseconds
	Milliseconds
	Seconds
	Minutes
	Hours
	Days
	Weeks
	Months
	Quarters
	Years
	Decades
	Centuries
	Millennia
	ZoneOffset
	ZoneHour
	ZoneMinute
	DayOfWeek
	ISODayOfWeek
	DayOfYear
	ISOYear
	JulianDay
	EpochSeconds
)

// significantLetters is how much of a unit's name counts.
const significantLetters = 10

var unitsByName = func() map[string]Unit {
	units := map[string]Unit{}
	for unit, names := range [...]string{
		Microseconds: "microseconds us usec usecs usecond useconds",
		Milliseconds: "milliseconds ms msec msecs msecond mseconds",
		Seconds:      "seconds second s sec secs",
		Minutes:      "minutes minute m min mins",
		Hours:        "hours hour h hr hrs",
		Days:         "days day d",
		Weeks:        "weeks week w",
		Months:       "months month mon mons",
		Quarters:     "quarter qtr",
		Years:        "years year y yr yrs",
		Decades:      "decades decade dec decs",
		Centuries:    "centuries century c cent",
		Millennia:    "millennia millennium mil mils",
		ZoneOffset:   "timezone",
		ZoneHour:     "timezone_hour",
		ZoneMinute:   "timezone_minute",
		DayOfWeek:    "dow",
		ISODayOfWeek: "isodow",
		DayOfYear:    "doy",
		ISOYear:      "isoyear",
		JulianDay:    "julian j jd",
		EpochSeconds: "epoch",
	} {
		for name := range strings.FieldsSeq(names) {
			units[name[:min(len(name), significantLetters)]] = Unit(unit)
		}
	}
	return units
}()

// FindUnit returns the unit with a name in any case, or NoUnit.
func FindUnit(name string) Unit {
	return unitsByName[strings.ToLower(name[:min(len(name), significantLetters)])]
}

// Length returns the microseconds in a unit up to Days.
func (u Unit) Length() int64 {
	return [...]int64{Microseconds: 1, Milliseconds: Millisecond, Seconds: Second, Minutes: Minute, Hours: Hour, Days: Day}[u]
}

// Months returns the months in a unit from Months to Millennia.
func (u Unit) Months() int64 { return [...]int64{1, 3, 12, 120, 1200, 12000}[u-Months] }
