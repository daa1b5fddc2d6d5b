package timetext

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// Fields is the range of units that an interval's type declares, as in DAY TO HOUR.
type Fields struct{ First, Last calendar.Unit }

// ReadInterval reads PostgreSQL's own form, the SQL standard's or ISO 8601's.
// A last number without a unit counts the last of the fields.
func ReadInterval(text string, fields Fields) (calendar.Interval, error) {
	r := intervalReader{fields: fields, unit: fields.Last}
	err := r.read(text)
	if errors.Is(err, errSyntax) {
		r.total = total{}
		err = r.readISO(text)
	}
	if err != nil {
		return calendar.Interval{}, err
	}
	return r.sum.AddUnits(r.years, calendar.Years)
}

// total adds up quantities. It keeps years apart because too many of them are
// a faulty field only beyond 32 bits, and a faulty sum before that.
type total struct {
	sum   calendar.Interval
	years int64
}

// add adds whole+part of a unit, where part lies between -1 and 1.
func (t *total) add(whole int64, part float64, unit calendar.Unit) (err error) {
	if unit >= calendar.Years {
		perUnit := unit.Months() / 12
		if t.years += whole * perUnit; whole != int64(int32(whole)) || t.years != int64(int32(t.years)) {
			return errField
		}
		whole, part, unit = int64(math.RoundToEven(part*float64(perUnit)*12)), 0, calendar.Months
	}
	if t.sum, err = t.sum.AddUnits(whole, unit); err != nil {
		return errField
	}
	switch {
	case part == 0:
		return nil
	case unit == calendar.Months:
		return t.addFloat(part*calendar.DaysPerMonth, calendar.Days)
	case unit == calendar.Weeks:
		return t.addFloat(part*7, calendar.Days)
	}
	micros, rest := math.Modf(part * float64(unit.Length()))
	return t.add(int64(micros+math.RoundToEven(rest)), 0, calendar.Microseconds)
}

func (t *total) addFloat(count float64, unit calendar.Unit) error {
	whole, part := math.Modf(count)
	return t.add(int64(whole), part, unit)
}

// unitSet has a bit for each unit, since none may be given twice.
type unitSet uint32

const (
	secondUnits unitSet = 1<<calendar.Microseconds | 1<<calendar.Milliseconds | 1<<calendar.Seconds
	clockUnits          = secondUnits | 1<<calendar.Minutes | 1<<calendar.Hours
)

// intervalReader takes tokens from last to first, so that it meets a unit before its number.
type intervalReader struct {
	total
	fields Fields
	unit   calendar.Unit // of the next number
	seen   unitSet
	ago    bool
}

func (r *intervalReader) read(text string) error {
	const room = 256
	var buffer [maxTokens]token
	tokens, err := tokenize(buffer[:0], text, room)
	if err != nil {
		return err
	}
	for _, t := range slices.Backward(tokens) {
		switch {
		case t.kind == wordToken:
			err = r.word(t.text)
		case t.kind == clockToken:
			err = r.clock(t.text)
		case t.kind == signedToken && strings.Contains(t.text, ":"):
			if r.clock(t.text) != nil {
				err = errSyntax
			}
		default:
			err = r.quantity(t.text)
		}
		if err != nil {
			return err
		}
	}
	if r.seen == 0 {
		return errSyntax
	}
	if r.ago {
		r.years = -r.years
		if r.sum, err = r.sum.Neg(); err != nil || r.years > math.MaxInt32 {
			return errField
		}
	}
	return nil
}

func (r *intervalReader) claim(units unitSet) error {
	if r.seen&units != 0 {
		return errSyntax
	}
	r.seen |= units
	return nil
}

func (r *intervalReader) word(text string) error {
	switch r.unit = calendar.FindUnit(text); {
	case text == "ago":
		r.ago = true
	case r.unit == calendar.NoUnit || r.unit > calendar.Millennia:
		return errSyntax
	}
	return nil
}

func (r *intervalReader) clock(text string) error {
	c, err := readClock(strings.TrimLeft(text, "+-"), r.fields == Fields{calendar.Minutes, calendar.Seconds})
	if err != nil {
		return err
	}
	length, err := calendar.Interval{Micros: c.minute*calendar.Minute + c.second*calendar.Second + c.micros}.AddUnits(c.hour, calendar.Hours)
	if err != nil {
		return errField
	}
	if text[0] == '-' {
		length.Micros = -length.Micros
	}
	// As in PostgreSQL, this replaces any fraction of a day that is written after the clock.
	r.sum.Micros, r.unit = length.Micros, calendar.Days
	return r.claim(clockUnits)
}

// quantity reads a number of the current unit, or years-months.
func (r *intervalReader) quantity(text string) error {
	whole, rest, err := cutInt(text, 64)
	if err != nil {
		return err
	}
	var part float64
	if peek(rest) == '-' {
		r.unit = calendar.Months
		whole, err = yearsAndMonths(whole, rest[1:], text[0] == '-')
	} else if part, err = fraction(rest); text[0] == '-' {
		part = -part
	}
	if err != nil {
		return err
	}
	unit, units := r.unit, unitSet(1)<<r.unit
	switch {
	case unit == calendar.NoUnit || unit == calendar.Quarters:
		return errSyntax
	case unit == calendar.Seconds && part != 0:
		units = secondUnits
	case unit == calendar.Hours:
		r.unit = calendar.Days
	}
	if err := r.add(whole, part, unit); err != nil {
		return err
	}
	return r.claim(units)
}

func yearsAndMonths(years int64, text string, negative bool) (int64, error) {
	months, rest, err := cutInt(text, 32)
	switch {
	case err != nil || months < 0 || months > 11 || years != int64(int32(years)):
		return 0, errField
	case rest != "":
		return 0, errSyntax
	case negative:
		months = -months
	}
	return years*12 + months, nil
}
