package timetext

import (
	"time"

	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// readISO is a fast path for what programs write: YYYY-MM-DD, perhaps followed
// by HH:MM:SS, up to six decimals, and Z or an offset. It declines all else, and all faults.
func readISO(text string, zone *time.Location) (m Moment, ok bool) {
	if len(text) < len("YYYY-MM-DD") || text[4] != '-' || text[7] != '-' {
		return m, false
	}
	date := calendar.Date{Year: twoDigits(text)*100 + twoDigits(text[2:]), Month: twoDigits(text[5:]), Day: twoDigits(text[8:])}
	if date.Year < 1 || !date.Exists() {
		return m, false
	}
	m, text = Moment{Days: date.Days(), Zone: zone}, text[10:]
	if text == "" {
		return m, true
	}
	if len(text) < len(" HH:MM:SS") || text[0] != ' ' && text[0] != 'T' || text[3] != ':' || text[6] != ':' {
		return m, false
	}
	hour, minute, micros := twoDigits(text[1:]), twoDigits(text[4:]), twoDigits(text[7:])*calendar.Second
	if text = text[9:]; peek(text) == '.' {
		text = text[1:]
		for unit := int64(calendar.Second / 10); unit > 0 && isDigit(peek(text)); unit, text = unit/10, text[1:] {
			micros += int64(text[0]-'0') * unit
		}
	}
	if m.Clock, ok = calendar.Clock(hour, minute, micros); !ok || text == "" {
		return m, ok
	}
	if m.Zone = time.UTC; text == "Z" {
		return m, true
	}
	offset, err := calendar.ReadOffset(text)
	m.offset = offset
	return m, err == nil && (len(text) == len("+HH") || len(text) == len("+HH:MM") && twoDigits(text[4:]) >= 0) && twoDigits(text[1:]) >= 0
}

// twoDigits returns a large negative number unless text starts with two digits.
func twoDigits(text string) int64 {
	if !isDigit(text[0]) || !isDigit(text[1]) {
		return -1 << 20
	}
	return int64(text[0]-'0')*10 + int64(text[1]-'0')
}
