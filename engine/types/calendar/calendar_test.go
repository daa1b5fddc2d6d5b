package calendar

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

func TestDatesAgreeWithPackageTime(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range int64(2 * daysPerCycle) {
		days := i - daysPerCycle/2
		if i >= daysPerCycle {
			days = JulianEpoch + random.Int64N(endOfDates-JulianEpoch)
		}
		want := time.Date(2000, 1, 1+int(days), 0, 0, 0, 0, time.UTC)
		wantYear, wantWeek := want.ISOWeek()
		date := DateOf(days)
		year, week := ISOWeek(days)
		if date != (Date{int64(want.Year()), int64(want.Month()), int64(want.Day())}) || date.Days() != days || !date.Exists() ||
			date.YearDay() != int64(want.YearDay()) || ISOWeekday(days)%7 != int64(want.Weekday()) ||
			year != int64(wantYear) || week != int64(wantWeek) || (days-ISOYearStart(year))/7+1 != week {
			t.Fatalf("day %d: got %v in week %d of %d, want %v", days, date, week, year, want)
		}
	}
}

func TestEveryZoneAndAbbreviationLoads(t *testing.T) {
	for name := range strings.FieldsSeq(zoneNames) {
		if zone := NamedZone(strings.ToUpper(name)); zone == nil || zone.String() != name {
			t.Errorf("%s: got zone %v", name, zone)
		}
	}
	for name, abbreviation := range abbreviations() {
		if abbreviation.Zone() == nil {
			t.Errorf("%s has no zone", name)
		}
	}
}

func TestLocalTimesAroundAJump(t *testing.T) {
	for _, name := range []string{"America/New_York", "EST5EDT", "A5B,M3.2.0,M11.1.0"} {
		for _, c := range []struct {
			date         Date
			clock, hours int64
		}{
			{Date{2023, 3, 12}, 2*Hour - 1, -5},
			{Date{2023, 3, 12}, 2 * Hour, -5}, // skipped
			{Date{2023, 3, 12}, 3 * Hour, -4},
			{Date{2023, 11, 5}, 1*Hour - 1, -4},
			{Date{2023, 11, 5}, 1 * Hour, -5}, // repeated
		} {
			if got := LocalOffset(NamedZone(name), Join(c.date.Days(), c.clock)); got != c.hours*3600 {
				t.Errorf("%s on %v at %s: got offset %d, want %d hours", name, c.date, AppendClock(nil, c.clock), got, c.hours)
			}
		}
	}
}
