package timetext

import (
	"strings"
	"time"

	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// Order says how to read a date whose numbers could be in several orders.
type Order uint8

// The orders of month, day and year.
const (
	MDY Order = iota
	DMY
	YMD
)

// Settings is the state of a session that input depends on.
type Settings struct {
	Zone  *time.Location
	Now   time.Time
	Order Order
}

// Special marks a value that is given by a name.
type Special uint8

// The named values.
const (
	Ordinary Special = iota
	Epoch
	Past
	Future
)

// Moment is a date and a time of day as written. The range of Days is not checked.
type Moment struct {
	Special     Special
	Days, Clock int64
	// Zone's offset, plus offset, is the moment's.
	Zone   *time.Location
	offset int64
}

// Offset returns the moment's offset from UTC.
func (m Moment) Offset() int64 {
	return calendar.LocalOffset(m.Zone, calendar.Join(m.Days, m.Clock)) + m.offset
}

// parts is a set of the things that a text can say, each at most once.
type parts uint16

const (
	yearPart parts = 1 << iota
	monthPart
	dayPart
	yearDayPart
	hourPart
	minutePart
	secondPart
	zonePart
	summerPart
	weekdayPart
	meridiemPart
	eraPart
	specialPart

	dateParts = yearPart | monthPart | dayPart
	timeParts = hourPart | minutePart | secondPart
)

// reader gathers a moment from tokens. What each one means depends on the parts seen before it.
type reader struct {
	Moment
	settings  Settings
	clockOnly bool

	seen  parts
	label parts // what the next number gives, if a word has said so
	date  calendar.Date
	clock clockParts

	yearDay, meridiem                    int64
	namedMonth, shortYear, exactYear, bc bool
	// A variable zone knows when it has summer time. A named one needs a date to tell.
	variableZone, namedZone bool
}

// ReadMoment reads a date, and perhaps a time of day and a zone.
func ReadMoment(text string, settings Settings) (Moment, error) {
	if m, ok := readISO(text, settings.Zone); ok {
		return m, nil
	}
	r := reader{settings: settings}
	if err := r.read(text); err != nil || r.Special != Ordinary {
		return r.Moment, err
	}
	if !r.has(dateParts) {
		return Moment{}, errSyntax
	}
	return r.Moment, nil
}

// ReadTime reads a time of day, and perhaps a zone and the date that fixes its offset.
func ReadTime(text string, settings Settings) (Moment, error) {
	r := reader{settings: settings, clockOnly: true}
	if err := r.read(text); err != nil {
		return Moment{}, err
	}
	switch {
	case !r.has(timeParts):
		return Moment{}, errSyntax
	case r.has(dateParts):
		return r.Moment, nil
	case r.has(zonePart) && (!r.variableZone || r.namedZone && calendar.IsFixed(r.Zone)):
	case r.seen&dateParts != 0, r.namedZone:
		return Moment{}, errSyntax
	}
	r.Days, _ = calendar.Split(r.localNow())
	return r.Moment, nil
}

func (r *reader) read(text string) error {
	const room = 153
	var buffer [maxTokens]token
	tokens, err := tokenize(buffer[:0], text, room)
	if err != nil {
		return err
	}
	for i, t := range tokens {
		switch {
		case t.kind == wordToken:
			err = r.word(t.text, tokens[i+1:])
		case t.kind == signedToken:
			err = r.setOffset(t.text)
		case t.kind == clockToken:
			err = r.colonClock(t.text)
		case r.clockOnly && i == 0 && startsWithDate(tokens):
			err = r.compoundDate(t.text)
		case t.kind == compoundToken:
			err = r.compound(t.text)
		default:
			err = r.number(t.text)
		}
		if err != nil {
			return err
		}
	}
	return r.finish()
}

// startsWithDate tells whether the text of a time begins with a date.
func startsWithDate(tokens []token) bool {
	if len(tokens) < 2 {
		return false
	}
	endsInZone := tokens[len(tokens)-1].kind == compoundToken
	if tokens[0].kind == compoundToken {
		return endsInZone || tokens[1].kind == clockToken
	}
	return endsInZone && strings.Contains(tokens[0].text, ".")
}

func (r *reader) has(p parts) bool { return r.seen&p == p }

func (r *reader) claim(p parts) error {
	if r.seen&p != 0 {
		return errSyntax
	}
	r.seen |= p
	return nil
}

func (r *reader) setDays(days int64) error {
	r.date, r.exactYear = calendar.DateOf(days), true
	return r.claim(dateParts)
}

func (r *reader) setClock(clock int64) error {
	r.clock = clockParts{clock / calendar.Hour, clock / calendar.Minute % 60, clock / calendar.Second % 60, clock % calendar.Second}
	return r.claim(timeParts)
}

func (r *reader) setZone(zone *time.Location, offset int64) error {
	r.Zone, r.offset = zone, offset
	return r.claim(zonePart)
}

func (r *reader) setOffset(text string) error {
	offset, err := calendar.ReadOffset(text)
	if err != nil {
		return err
	}
	return r.setZone(time.UTC, offset)
}

func (r *reader) colonClock(text string) (err error) {
	if !r.clockOnly {
		if r.label != 0 && r.label != timeParts {
			return errSyntax
		}
		r.label = 0
	}
	if r.clock, err = readClock(text, false); err != nil {
		return err
	}
	if _, ok := calendar.Clock(r.clock.hour, r.clock.minute, r.clock.second*calendar.Second+r.clock.micros); !ok && !r.clockOnly {
		return errField
	}
	return r.claim(timeParts)
}

// compound reads a date or, once that is known, a zone's name or a number with an offset.
func (r *reader) compound(text string) error {
	label := r.label
	if r.clockOnly {
		label = 0
	}
	switch {
	case label == 0 && !r.clockOnly && !r.has(monthPart|dayPart):
		return r.compoundDate(text)
	case label == 0 && !isDigit(text[0]):
		return r.zoneName(text, calendar.ErrUnknownZone(text))
	}
	minus := strings.IndexByte(text, '-')
	if minus < 0 || !isDigit(text[0]) || label != dateParts && (r.has(timeParts) || label != 0 && label != timeParts) {
		return errSyntax
	}
	if err := r.setOffset(text[minus:]); err != nil {
		return err
	}
	if label != 0 {
		r.label = 0
	}
	if label != dateParts {
		return r.packed(text[:minus], r.dateKnown())
	}
	day, _, err := cutInt(text, 32)
	if err != nil {
		return err
	}
	return r.julian(day, "")
}

// finish checks the parts against each other and combines them.
func (r *reader) finish() error {
	if err := r.finishDate(); err != nil {
		return err
	}
	c := r.clock
	if r.has(meridiemPart) {
		if c.hour > 12 {
			return errField
		}
		c.hour = c.hour%12 + r.meridiem
	}
	r.Clock = c.hour*calendar.Hour + c.minute*calendar.Minute + c.second*calendar.Second + c.micros
	if r.clockOnly && (c.hour > 24 || r.Clock > calendar.Day || c.minute > 59 || c.second > 60) {
		return errField
	}
	if r.has(summerPart) && r.Special == Ordinary && (!r.has(zonePart) || r.variableZone) {
		return errSyntax
	}
	if r.Zone == nil {
		r.Zone = r.settings.Zone
	}
	return nil
}

func (r *reader) finishDate() error {
	d := &r.date
	switch {
	case !r.has(yearPart) || r.exactYear:
	case r.shortYear && !r.bc:
		d.Year = 1970 + (d.Year+30)%100
	case d.Year <= 0:
		return errField
	case r.bc:
		d.Year = 1 - d.Year
	}
	if r.has(yearDayPart) {
		*d = calendar.DateOf(calendar.Date{Year: d.Year, Month: 1, Day: r.yearDay}.Days())
	}
	switch {
	case r.has(monthPart) && (d.Month < 1 || d.Month > 12), r.has(dayPart) && (d.Day < 1 || d.Day > 31):
		return errMonthOrDay
	case r.has(dateParts) && !d.Exists():
		return errField
	}
	r.Days = d.Days()
	return nil
}
