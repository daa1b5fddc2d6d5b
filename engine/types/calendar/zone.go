package calendar

import (
	_ "embed" // for the lists of names
	"strconv"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // so that zones work on a machine that has none installed

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

func goTime(t int64, zone *time.Location) time.Time {
	seconds, _ := DivMod(t, Second)
	return time.Unix(seconds-UnixEpoch*(Day/Second), 0).In(zone)
}

// ZoneAt returns a zone's abbreviation and offset at an instant.
func ZoneAt(zone *time.Location, instant int64) (abbreviation string, offset int64) {
	if zone == time.UTC {
		return "UTC", 0
	}
	abbreviation, seconds := goTime(instant, zone).Zone()
	return abbreviation, int64(seconds)
}

// OffsetAt returns a zone's offset at an instant.
func OffsetAt(zone *time.Location, instant int64) int64 {
	_, offset := ZoneAt(zone, instant)
	return offset
}

// LocalOffset returns a zone's offset when its clocks show local. A time that
// they show twice is the second one; a time that they skip has the offset from before the jump.
func LocalOffset(zone *time.Location, local int64) int64 {
	before, after := OffsetAt(zone, local-Day), OffsetAt(zone, local+Day)
	if before == after || OffsetAt(zone, local-after*Second) == after {
		return after
	}
	return before
}

// ToLocal returns what a zone's clocks show at a finite instant.
func ToLocal(zone *time.Location, instant int64) int64 {
	return instant + OffsetAt(zone, instant)*Second
}

// SplitLocal returns the date and time of day in a zone at an instant.
func SplitLocal(zone *time.Location, instant int64) (days, clock int64) {
	carry, clock := Split(instant%Day + OffsetAt(zone, instant)*Second)
	return instant/Day + carry, clock
}

// ToInstant returns the instant at which a zone's clocks show a finite time.
func ToInstant(zone *time.Location, local int64) int64 {
	return local - LocalOffset(zone, local)*Second
}

// IsFixed reports whether a zone has always had the same offset.
func IsFixed(zone *time.Location) bool {
	start, end := goTime(0, zone).ZoneBounds()
	return start.IsZero() && end.IsZero()
}

// zoneNames lists the names in the tz database. Go can load one only by its exact spelling.
//
//go:embed zones.txt
var zoneNames string

var namedZones = sync.OnceValue(func() map[string]func() (*time.Location, error) {
	zones := map[string]func() (*time.Location, error){}
	for name := range strings.FieldsSeq(zoneNames) {
		zones[strings.ToLower(name)] = sync.OnceValues(func() (*time.Location, error) { return time.LoadLocation(name) })
	}
	return zones
})

// NamedZone returns the zone with a name from the tz database, in any case, or
// with a POSIX specification such as EST5EDT. It returns nil if there is none.
func NamedZone(name string) *time.Location {
	if load, ok := namedZones()[strings.ToLower(name)]; ok {
		if zone, err := load(); err == nil {
			return zone
		}
	}
	return posixZone(strings.ToUpper(name))
}

// FindZone returns the zone that an abbreviation, or else a name, stands for.
func FindZone(name string) (*time.Location, error) {
	if abbreviation, ok := FindAbbreviation(strings.ToLower(name)); ok {
		return abbreviation.Zone(), nil
	}
	if zone := NamedZone(name); zone != nil {
		return zone, nil
	}
	return nil, ErrUnknownZone(name)
}

// ErrUnknownZone reports a name that is no zone's.
func ErrUnknownZone(name string) error {
	return sqlerr.New(sqlerr.InvalidParameterValue, `time zone "%s" not recognized`, name)
}

// Abbreviation is a short name for an offset, such as CEST.
type Abbreviation struct {
	// Summer marks daylight-saving time, and Variable a name that has meant several offsets.
	Summer, Variable bool
	// Zone returns a zone that has, at each instant, the offset that the name then meant.
	Zone func() *time.Location
}

// abbreviationTable has a line for each abbreviation that PostgreSQL knows by
// default. It gives the offset, or the zone to consult if that has changed over the years.
//
//go:embed abbreviations.txt
var abbreviationTable string

var abbreviations = sync.OnceValue(func() map[string]Abbreviation {
	table := map[string]Abbreviation{}
	for line := range strings.Lines(abbreviationTable) {
		words := strings.Fields(line)
		offset, err := strconv.Atoi(words[1])
		table[strings.ToLower(words[0])] = Abbreviation{
			Summer: len(words) > 2, Variable: err != nil,
			Zone: sync.OnceValue(func() *time.Location {
				if err == nil {
					return time.FixedZone(words[0], offset)
				}
				return meaningsOf(words[0], NamedZone(words[1]))
			}),
		}
	}
	return table
})

// FindAbbreviation looks up an abbreviation that is given in lower case.
func FindAbbreviation(name string) (Abbreviation, bool) {
	abbreviation, ok := abbreviations()[name]
	return abbreviation, ok
}

// meaningsOf keeps those periods of a zone that go by an abbreviation, or all if none does.
func meaningsOf(abbreviation string, zone *time.Location) *time.Location {
	var periods []period
	for t := time.Date(1902, 1, 1, 0, 0, 0, 0, zone); !t.IsZero() && t.Year() < 2038; _, t = t.Add(24 * time.Hour).ZoneBounds() {
		if name, offset := t.Zone(); name == abbreviation {
			periods = append(periods, period{t.Unix(), offset})
		}
	}
	if periods == nil {
		return zone
	}
	return loadZone(abbreviation, periods, abbreviation, "")
}
