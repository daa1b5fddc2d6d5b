package timetext

import (
	"math"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// durationHalf describes what comes before, or after, the T of an ISO 8601 duration.
type durationHalf struct {
	// designators has the letter for each of the units.
	designators string
	units       []calendar.Unit
	// The alternative formats give the first three units with separators, or as one number of packedWidth digits.
	separator   byte
	packedWidth int
}

var (
	dateHalf = durationHalf{"YMDW", []calendar.Unit{calendar.Years, calendar.Months, calendar.Days, calendar.Weeks}, '-', 8}
	timeHalf = durationHalf{"HMS", []calendar.Unit{calendar.Hours, calendar.Minutes, calendar.Seconds}, ':', 6}
)

// readISO reads a duration such as P1Y2M3DT4H5M6S, P0001-02-03T04:05:06 or P00010203T040506.
func (t *total) readISO(text string) error {
	if len(text) < 2 || text[0] != 'P' {
		return errSyntax
	}
	date, clock, _ := strings.Cut(text[1:], "T")
	if err := t.readHalf(date, dateHalf); err != nil {
		return err
	}
	return t.readHalf(clock, timeHalf)
}

func (t *total) readHalf(text string, half durationHalf) error {
	for first := true; text != ""; first = false {
		count, rest, err := cutFloat(text)
		if err != nil {
			return err
		}
		designator := strings.IndexByte(half.designators, peek(rest))
		whole, _ := span(strings.TrimPrefix(text, "-"), digits)
		switch {
		case designator < 0 && (!first || rest != "" && rest[0] != half.separator):
			return errSyntax
		case rest == "" && len(whole) == half.packedWidth:
			return t.addPacked(count, half)
		case designator < 0:
			return t.readSeparated(text, half)
		}
		if err := t.addFloat(count, half.units[designator]); err != nil {
			return err
		}
		text = rest[1:]
	}
	return nil
}

func (t *total) addPacked(count float64, half durationHalf) error {
	whole, part := math.Modf(count)
	n := int64(whole)
	if err := t.add(n/10000, 0, half.units[0]); err != nil {
		return err
	}
	if err := t.add(n/100%100, 0, half.units[1]); err != nil {
		return err
	}
	return t.add(n%100, part, half.units[2])
}

func (t *total) readSeparated(text string, half durationHalf) error {
	for _, unit := range half.units[:3] {
		count, rest, err := cutFloat(text)
		if err != nil {
			return err
		}
		if err := t.addFloat(count, unit); err != nil || rest == "" {
			return err
		}
		if rest[0] != half.separator {
			break
		}
		text = rest[1:]
	}
	return errSyntax
}

// cutFloat reads a leading number whose whole part a float holds exactly.
func cutFloat(text string) (f float64, rest string, err error) {
	rest = strings.TrimLeft(strings.TrimPrefix(text, "-"), digits+".")
	if c := peek(rest); c == 'e' || c == 'E' {
		_, rest, _ = cutInt(rest[1:], 64)
	}
	if f, err = strconv.ParseFloat(text[:len(text)-len(rest)], 64); err != nil {
		return 0, rest, errSyntax
	}
	if math.Abs(f) > 1e15 {
		return 0, rest, errField
	}
	return f, rest, nil
}
