// Package timepicture writes and reads dates and times by the templates of
// to_char, to_date and to_timestamp, such as YYYY-MM-DD HH24:MI.
package timepicture

import (
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// field is the part of a value that a pattern stands for.
type field uint8

const (
	literal field = iota
	hour12
	hour24
	minute
	second
	secondOfDay
	millisecond
	microsecond
	fraction
	meridiem
	era
	century
	year
	groupedYear
	quarter
	month
	monthName
	romanMonth
	weekOfYear
	weekOfMonth
	dayOfYear
	dayOfMonth
	dayOfWeek
	dayName
	isoYear
	isoWeek
	isoDayOfYear
	isoDayOfWeek
	julianDay
	zoneName
	zoneOffset
	zoneHour
	zoneMinute
	exactMode
	fieldCount
)

// pattern is a keyword of a template.
type pattern struct {
	field field
	// width is the number of digits, or the length of the longest word.
	width int
	// words spells each value, for a field that is written in letters.
	words []string
}

const longestPattern = len("Y,YYY")

var patterns = func() map[string]pattern {
	table := map[string]pattern{}
	for name, p := range map[string]struct {
		field field
		width int
	}{
		"HH": {hour12, 2}, "HH12": {hour12, 2}, "HH24": {hour24, 2}, "MI": {minute, 2}, "SS": {second, 2},
		"SSSS": {secondOfDay, 4}, "SSSSS": {secondOfDay, 5}, "MS": {millisecond, 3}, "US": {microsecond, 6},
		"FF1": {fraction, 1}, "FF2": {fraction, 2}, "FF3": {fraction, 3}, "FF4": {fraction, 4}, "FF5": {fraction, 5}, "FF6": {fraction, 6},
		"CC": {century, 2}, "Y,YYY": {groupedYear, 5}, "YYYY": {year, 4}, "YYY": {year, 3}, "YY": {year, 2}, "Y": {year, 1},
		"Q": {quarter, 1}, "MM": {month, 2}, "WW": {weekOfYear, 2}, "W": {weekOfMonth, 1},
		"DDD": {dayOfYear, 3}, "DD": {dayOfMonth, 2}, "D": {dayOfWeek, 1}, "J": {julianDay, 1},
		"IYYY": {isoYear, 4}, "IYY": {isoYear, 3}, "IY": {isoYear, 2}, "I": {isoYear, 1},
		"IW": {isoWeek, 2}, "IDDD": {isoDayOfYear, 3}, "ID": {isoDayOfWeek, 1},
		"TZ": {zoneName, 0}, "OF": {zoneOffset, 0}, "TZH": {zoneHour, 2}, "TZM": {zoneMinute, 2}, "FX": {exactMode, 0},
	} {
		table[name] = pattern{field: p.field, width: p.width}
		table[strings.ToLower(name)] = table[name]
	}
	// The case of a keyword is that of its words.
	spell := func(f field, words string, names ...string) {
		width := 0
		for word := range strings.FieldsSeq(words) {
			width = max(width, len(word))
		}
		for _, name := range names {
			table[name] = pattern{f, width, strings.Fields(words)}
			table[strings.ToUpper(name)] = pattern{f, width, strings.Fields(strings.ToUpper(words))}
			table[strings.ToLower(name)] = pattern{f, width, strings.Fields(strings.ToLower(words))}
		}
	}
	spell(meridiem, "AM PM", "AM", "PM")
	spell(meridiem, "A.M. P.M.", "A.M.", "P.M.")
	spell(era, "AD BC", "AD", "BC")
	spell(era, "A.D. B.C.", "A.D.", "B.C.")
	spell(romanMonth, "I II III IV V VI VII VIII IX X XI XII", "RM")
	spell(monthName, "January February March April May June July August September October November December", "Month")
	spell(monthName, "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec", "Mon")
	spell(dayName, "Sunday Monday Tuesday Wednesday Thursday Friday Saturday", "Day")
	spell(dayName, "Sun Mon Tue Wed Thu Fri Sat", "Dy")
	return table
}()

// item is a pattern with its modifiers, or one literal character.
type item struct {
	pattern
	text    string
	quoted  bool   // the literal stood in double quotes
	compact bool   // FM: no padding
	local   bool   // TM: names in the locale, which is C, and not padded
	ordinal string // TH or th
}

// Picture is a compiled template.
type Picture []item

// maxTemplate bounds the memory of a picture, which is many times that of its template.
const maxTemplate = 1 << 20

// Compile reads a template. Whatever is no keyword stands for itself.
func Compile(template string) (Picture, error) {
	if len(template) > maxTemplate {
		return nil, sqlerr.New(sqlerr.ProgramLimitExceeded, "format string is longer than %d bytes", maxTemplate)
	}
	var picture Picture
	for quoted := false; template != ""; {
		if !quoted {
			var it item
			if it, template = cutPattern(template); it.field != literal {
				picture = append(picture, it)
				continue
			}
		}
		switch {
		case template == "":
			return picture, nil
		case template[0] == '"':
			quoted, template = !quoted, template[1:]
			continue
		case len(template) > 1 && template[0] == '\\' && (quoted || template[1] == '"'):
			template = template[1:]
		}
		_, size := utf8.DecodeRuneInString(template)
		picture, template = append(picture, item{text: template[:size], quoted: quoted}), template[size:]
	}
	return picture, nil
}

// cutPattern takes the longest keyword, and any prefix even if no keyword follows.
func cutPattern(template string) (it item, rest string) {
	switch template[:min(2, len(template))] {
	case "FM", "fm":
		it.compact, template = true, template[2:]
	case "TM", "tm":
		it.local, template = true, template[2:]
	}
	for size := min(longestPattern, len(template)); size > 0; size-- {
		p, ok := patterns[template[:size]]
		if !ok {
			continue
		}
		it.pattern, it.text, rest = p, template[:size], template[size:]
		switch suffix := rest[:min(2, len(rest))]; suffix {
		case "TH", "th":
			it.ordinal, rest = suffix, rest[2:]
		case "SP": // would spell a number out, but PostgreSQL ignores it
			rest = rest[2:]
		}
		return it, rest
	}
	return it, template
}
