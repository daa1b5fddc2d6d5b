package cell

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// moment is a date, whose parts are in the order written, and perhaps a time.
type moment struct {
	parts  [3]int64
	widths [3]int // in digits; 0 for a month's name
	clock
}

type clock struct {
	hour, minute, second int
	fraction, zone       string
	isGiven              bool
}

var monthNames, dayNames = func() (months, days []string) {
	for month := time.January; month <= time.December; month++ {
		months = append(months, strings.ToLower(month.String()))
	}
	for day := time.Sunday; day <= time.Saturday; day++ {
		days = append(days, strings.ToLower(day.String()))
	}
	return months, days
}()

// cutName reads one of names, or three or more of its letters. It counts from 1, and gives 0 for none.
func cutName(text string, names []string) (number int, rest string) {
	n := 0
	for n < len(text) && text[n]|0x20-'a' < 26 {
		n++
	}
	if n < 3 {
		return 0, text
	}
	at := slices.IndexFunc(names, func(name string) bool { return n <= len(name) && strings.EqualFold(name[:n], text[:n]) })
	if at < 0 {
		return 0, text
	}
	return at + 1, text[n:]
}

func readMoment(text string) (m moment, ok bool) {
	if day, rest := cutName(text, dayNames); day > 0 {
		text = strings.TrimLeft(rest, ",. ")
	}
	var separators [2]string
	names := 0
	for i := range m.parts {
		if i > 0 {
			rest := strings.TrimLeft(text, "-/., ")
			if separators[i-1], text = text[:len(text)-len(rest)], rest; len(separators[i-1]) > 2 {
				return m, false
			}
		}
		digits, rest := cutDigits(text)
		month := 0
		if digits == "" {
			month, rest = cutName(text, monthNames)
			names++
		} else if len(rest) > 2 && slices.Contains([]string{"st", "nd", "rd", "th"}, rest[:2]) {
			rest = rest[2:]
		}
		if len(digits) > 4 || len(digits) == 3 || digits == "" && month == 0 {
			return m, false
		}
		m.parts[i], m.widths[i], text = int64(atoi(digits)+month), len(digits), rest
	}
	if names > 1 || names == 0 && (separators[0] != separators[1] || !slices.Contains([]string{"-", "/", ".", ". "}, separators[0])) {
		return m, false
	}
	if text == "" {
		return m, true
	}
	rest := strings.TrimLeft(text, "T, ")
	m.clock, ok = readClock(rest)
	return m, ok && len(rest) < len(text)
}

func atoi(digits string) (n int) {
	for _, b := range []byte(digits) {
		n = n*10 + int(b-'0')
	}
	return n
}

// cutPair reads a separator and two digits.
func cutPair(text string, separator byte) (n int, rest string, ok bool) {
	if len(text) < 3 || text[0] != separator || !isDigit(text[1]) || !isDigit(text[2]) {
		return 0, text, false
	}
	return atoi(text[1:3]), text[3:], true
}

func readClock(text string) (c clock, ok bool) {
	hour, text := cutDigits(text)
	if c.minute, text, c.isGiven = cutPair(text, ':'); !c.isGiven || hour == "" || len(hour) > 2 {
		return c, false
	}
	c.hour = atoi(hour)
	if c.second, text, ok = cutPair(text, ':'); ok && len(text) > 1 && (text[0] == '.' || text[0] == ',') && isDigit(text[1]) {
		c.fraction, text = cutDigits(text[1:])
	}
	text = strings.TrimLeft(text, " \u202f")
	if len(text) >= 2 && (strings.EqualFold(text[:2], "am") || strings.EqualFold(text[:2], "pm")) && c.hour >= 1 && c.hour <= 12 {
		if c.hour %= 12; text[0]|0x20 == 'p' {
			c.hour += 12
		}
		text = strings.TrimLeft(text[2:], " ")
	}
	c.zone, ok = readZone(text)
	return c, ok && c.hour < 24 && c.minute < 60 && c.second < 60 && len(c.fraction) <= 9
}

func readZone(text string) (zone string, ok bool) {
	offset, name, _ := strings.Cut(text, "[") // as Java writes it
	switch {
	case text == "":
		return "", true
	case offset == "":
		name, ok = strings.CutSuffix(name, "]")
		_, err := time.LoadLocation(name)
		return " " + name, ok && name != "" && err == nil
	case offset == "Z", offset == "UTC", offset == "GMT":
		return "+00", true
	}
	return offset, zoneOffset.MatchString(offset)
}

var zoneOffset = regexp.MustCompile(`^[-+](0\d|1[0-5])([0-5]\d|(:[0-5]\d){0,2})$`)

func isTime(text string) bool {
	c, ok := readClock(text)
	return ok && c.zone == "" && len(text) >= len("10:30:00") && text[2] == ':'
}

// date reads the parts in a style, unless they show their own order.
func (m *moment) date(style Style) (d calendar.Date, hasShortYear, ok bool) {
	switch {
	case m.widths[0] == 4:
		style = YearFirst
	case m.widths[0] == 0:
		style = MonthFirst
	case m.widths[1] == 0 && (style != YearFirst || m.widths[2] == 4):
		style = DayFirst
	}
	year, month, day := 2, 1, 0
	switch style {
	case MonthFirst:
		month, day = 0, 1
	case YearFirst:
		year, day = 0, 2
	}
	d = calendar.Date{Year: m.parts[year], Month: m.parts[month], Day: m.parts[day]}
	if hasShortYear = m.widths[year] == 2; hasShortYear {
		const firstOfLastCentury = 69 // as in POSIX
		if d.Year += 1900; m.parts[year] < firstOfLastCentury {
			d.Year += 100
		}
	}
	return d, hasShortYear, m.widths[year] >= 2 && m.widths[month] <= 2 && m.widths[day] > 0 && m.widths[day] <= 2 && d.Year > 0 && d.Exists()
}

func (m *moment) format(d calendar.Date) string {
	text := calendar.AppendDate(make([]byte, 0, 40), d)
	if m.isGiven {
		text = fmt.Appendf(text, " %02d:%02d:%02d", m.hour, m.minute, m.second)
	}
	if m.fraction != "" {
		text = append(append(text, '.'), m.fraction...)
	}
	return string(append(text, m.zone...))
}

func (c clock) isMidnight() bool {
	fraction, _ := strconv.Atoi(c.fraction) // none is 0
	return c.hour+c.minute+c.second+fraction == 0
}

func readMoments(text string) (r reading, ok bool) {
	m, isMoment := readMoment(text)
	if !isMoment {
		return r, false
	}
	kinds := Date.from(Timestamptz)
	if m.zone != "" {
		kinds = Timestamptz.only()
	} else if m.isGiven {
		kinds = Timestamp.from(Timestamptz)
	}
	var dates [styleCount]calendar.Date
	for style := DayFirst; style <= YearFirst; style++ {
		if d, hasShortYear, exists := m.date(style); exists {
			dates[style], r.kinds[style], r.hasShortYear, ok = d, kinds, hasShortYear, true
		}
	}
	if ok && !r.hasShortYear && dates[DayFirst] == dates[MonthFirst] {
		return alike(kinds), true
	}
	// A version number such as 1.2.10 is no date.
	isVersion := r.hasShortYear && strings.Count(text, ".") == 2 && (m.widths[0] == 1 || m.widths[1] == 1)
	return r, ok && !isVersion
}
