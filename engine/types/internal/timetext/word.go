package timetext

import (
	"strings"
	"time"

	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// role says what a keyword does in a date or time.
type role uint8

const (
	noRole       role = iota
	noiseRole         // means nothing
	monthRole         // its value is the month
	weekdayRole       // is not checked against the date
	meridiemRole      // its value is the hour at which that half of the day starts
	eraRole           // its value is 1 for BC
	summerRole        // adds an hour to the zone's offset
	labelRole         // its value is the part that the next number gives
	dayRole           // its value is the days from today
	nowRole
	midnightRole
	specialRole // its value is a Special
)

type keyword struct {
	role  role
	value int64
}

var keywords = func() map[string]keyword {
	table := map[string]keyword{
		"at": {noiseRole, 0}, "on": {noiseRole, 0}, "dst": {summerRole, 0},
		"am": {meridiemRole, 0}, "pm": {meridiemRole, 12}, "ad": {eraRole, 0}, "bc": {eraRole, 1},
		"yesterday": {dayRole, -1}, "today": {dayRole, 0}, "tomorrow": {dayRole, 1},
		"now": {nowRole, 0}, "allballs": {midnightRole, 0}, "sept": {monthRole, 9},
		"epoch": {specialRole, int64(Epoch)}, "infinity": {specialRole, int64(Future)}, "-infinity": {specialRole, int64(Past)},
	}
	for word, label := range map[string]parts{
		"y": yearPart, "m": monthPart, "d": dayPart, "h": hourPart, "mm": minutePart, "s": secondPart,
		"j": dateParts, "jd": dateParts, "julian": dateParts, "t": timeParts,
	} {
		table[word] = keyword{labelRole, int64(label)}
	}
	addName := func(name string, k keyword) {
		name = strings.ToLower(name)
		table[name], table[name[:3]] = k, k
	}
	for month := time.January; month <= time.December; month++ {
		addName(month.String(), keyword{monthRole, int64(month)})
	}
	for day := time.Sunday; day <= time.Saturday; day++ {
		addName(day.String(), keyword{role: weekdayRole})
	}
	for _, name := range []string{"tues", "weds", "thur", "thurs"} {
		addName(name, keyword{role: weekdayRole})
	}
	return table
}()

// word reads a keyword or a zone, which the given tokens follow.
func (r *reader) word(text string, following []token) error {
	if abbreviation, ok := calendar.FindAbbreviation(text); ok {
		if r.variableZone = abbreviation.Variable; abbreviation.Summer {
			if err := r.claim(summerPart); err != nil {
				return err
			}
		}
		return r.setZone(abbreviation.Zone(), 0)
	}
	k := keywords[text]
	if r.clockOnly && (k.role == monthRole || k.role == weekdayRole || k.role == dayRole || k.role == specialRole) {
		return errSyntax
	}
	switch k.role {
	case noiseRole:
		return nil
	case monthRole:
		return r.monthName(k.value)
	case weekdayRole:
		return r.claim(weekdayPart)
	case meridiemRole:
		r.meridiem = k.value
		return r.claim(meridiemPart)
	case eraRole:
		r.bc = k.value == 1
		return r.claim(eraPart)
	case summerRole:
		r.offset += 3600
		return r.claim(summerPart)
	case labelRole:
		return r.setLabel(parts(k.value), following)
	case dayRole:
		today, _ := calendar.Split(r.localNow())
		r.Special = Ordinary
		return r.setDays(today + k.value)
	case nowRole:
		return r.now()
	case midnightRole:
		r.Special, r.Zone, r.offset = Ordinary, time.UTC, 0
		return r.claim(timeParts | zonePart)
	case specialRole:
		r.Special = Special(k.value)
		return r.claim(specialPart)
	}
	return r.zoneName(text, errSyntax)
}

func (r *reader) zoneName(text string, errUnknown error) error {
	zone := calendar.NamedZone(text)
	if zone == nil {
		return errUnknown
	}
	r.variableZone, r.namedZone = true, true
	return r.setZone(zone, 0)
}

// monthName also corrects the guess that an earlier number was the month, as in 8 January.
func (r *reader) monthName(month int64) error {
	part := monthPart
	if r.seen&(monthPart|dayPart) == monthPart && !r.namedMonth && r.date.Month >= 1 && r.date.Month <= 31 {
		r.date.Day, part = r.date.Month, dayPart
	}
	r.date.Month, r.namedMonth = month, true
	return r.claim(part)
}

func (r *reader) setLabel(label parts, following []token) error {
	r.label = label
	if label == timeParts && (len(following) == 0 || following[0].kind > compoundToken || !r.clockOnly && !r.has(dateParts)) {
		return errSyntax
	}
	return nil
}

func (r *reader) localNow() int64 {
	return calendar.ToLocal(r.settings.Zone, calendar.FromTime(r.settings.Now))
}

func (r *reader) now() error {
	today, clock := calendar.Split(r.localNow())
	r.Special = Ordinary
	if err := r.setClock(clock); err != nil || r.clockOnly {
		return err
	}
	if err := r.setDays(today); err != nil {
		return err
	}
	return r.setZone(time.UTC, calendar.OffsetAt(r.settings.Zone, calendar.FromTime(r.settings.Now)))
}
