package types

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// ParseTimeZone reads a value of the setting TimeZone: a zone's name, a POSIX
// specification, hours to the east, or INTERVAL '...'. canonical is what SHOW gives.
func ParseTimeZone(value string) (zone *time.Location, canonical string, err error) {
	invalid := sqlerr.New(sqlerr.InvalidParameterValue, `invalid value for parameter "TimeZone": "%s"`, value)
	hours, notNumber := strconv.ParseFloat(strings.TrimLeft(value, " "), 64)
	seconds := math.Trunc(hours * 3600)
	if rest, ok := strings.CutPrefix(strings.ToLower(value), "interval"); ok {
		pieces := strings.Split(strings.TrimLeft(rest, " "), "'")
		if len(pieces) != 3 || pieces[0] != "" || pieces[2] != "" {
			return nil, "", invalid
		}
		v, err := parseInterval(pieces[1], NoMod)
		if err != nil {
			return nil, "", err
		}
		interval := calendar.UnpackInterval(v.Str)
		switch {
		case interval.Months != 0:
			return nil, "", invalid.WithDetail("Cannot specify months in time zone interval.")
		case interval.Days != 0:
			return nil, "", invalid.WithDetail("Cannot specify days in time zone interval.")
		}
		seconds = float64(interval.Micros / calendar.Second)
	} else if notNumber != nil {
		if zone = calendar.NamedZone(value); zone == nil {
			return nil, "", invalid
		}
		return zone, zone.String(), nil
	}
	// POSIX counts to the west, so the offset is the opposite of the name.
	name, opposite := calendar.AppendOffset(nil, int64(seconds)), '-'
	if seconds < 0 {
		opposite = '+'
	}
	if zone = calendar.NamedZone(fmt.Sprintf("<%s>%c%s", name, opposite, name[1:])); zone == nil {
		return nil, "", invalid.WithDetail("UTC timezone offset is out of range.")
	}
	return zone, zone.String(), nil
}
