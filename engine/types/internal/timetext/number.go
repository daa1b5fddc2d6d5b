package timetext

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// dateKnown reports whether a number can no longer be part of the date.
func (r *reader) dateKnown() bool { return r.clockOnly || r.has(dateParts) }

// number reads digits, perhaps with a fraction.
func (r *reader) number(text string) error {
	point := strings.IndexByte(text, '.')
	switch {
	case r.label != 0:
		return r.labelled(text)
	case point >= 0 && !r.clockOnly && r.seen&dateParts == 0:
		return r.compoundDate(text)
	case point > 2, point < 0 && r.clockOnly, len(text) >= 6 && (r.seen&dateParts == 0 || r.seen&timeParts == 0):
		return r.packed(text, r.dateKnown())
	case r.clockOnly:
		return errSyntax
	}
	return r.dateNumber(text, r.namedMonth)
}

// labelled reads the number after a word such as the J of J2451187.
func (r *reader) labelled(text string) error {
	label := r.label
	r.label, r.Special = 0, Ordinary
	n, rest, err := cutInt(text, 32)
	if err != nil {
		return err
	}
	if rest != "" && label != dateParts && label != timeParts && label != secondPart {
		return errSyntax
	}
	switch label {
	case timeParts:
		return r.packed(text, true)
	case dateParts:
		return r.julian(n, rest)
	case yearPart:
		r.date.Year = n
	case monthPart:
		if r.has(monthPart | hourPart) {
			r.clock.minute = n
			return r.claim(minutePart)
		}
		r.date.Month = n
	case dayPart:
		r.date.Day = n
	case hourPart:
		r.clock.hour = n
	case minutePart:
		r.clock.minute = n
	default:
		r.clock.second = n
		if r.clock.micros, err = fractionOfSecond(rest); err != nil {
			return err
		}
	}
	return r.claim(label)
}

func (r *reader) julian(day int64, decimals string) error {
	if decimals != "" {
		f, err := fraction(decimals)
		if err != nil {
			return err
		}
		if err := r.setClock(int64(f * calendar.Day)); err != nil {
			return err
		}
	}
	return r.setDays(day + calendar.JulianEpoch)
}

// packed reads a date or a time without separators: YYMMDD with a year of any length, HHMMSS[.f] or HHMM.
func (r *reader) packed(text string, dateKnown bool) error {
	whole, decimals := span(text, digits)
	micros, err := fractionOfSecond(decimals)
	if err != nil {
		return err
	}
	n, _, err := cutInt(whole, 64)
	switch {
	case decimals == "" && !dateKnown && len(whole) >= 6:
		if err != nil || n/10000 != int64(int32(n/10000)) {
			return errField
		}
		r.date, r.shortYear = calendar.Date{Year: n / 10000, Month: n / 100 % 100, Day: n % 100}, len(whole) == 6
		return r.claim(dateParts)
	case len(whole) == 4:
		n *= 100
	case len(whole) != 6:
		return errSyntax
	}
	r.clock = clockParts{n / 10000, n / 100 % 100, n % 100, micros}
	return r.claim(timeParts)
}

// dateNumber reads one number of a date. afterName says that the month was given by name.
func (r *reader) dateNumber(text string, afterName bool) error {
	n, rest, err := cutInt(text, 32)
	switch {
	case err != nil:
		return err
	case rest == text:
		return errSyntax
	case r.has(dateParts):
		return r.packed(text, true)
	case rest != "":
		if r.clock.micros, err = fractionOfSecond(rest); err != nil {
			return err
		}
	}
	long := len(text) >= 3
	switch known := r.seen & dateParts; {
	case known == yearPart && len(text) == 3 && n >= 1 && n <= 366:
		r.yearDay = n
		return r.claim(yearDayPart | monthPart | dayPart)
	case known == yearPart|monthPart && afterName && long && r.shortYear:
		// What looked like a short year was the day, as in 08-Jan-1999 under YMD.
		r.date.Day, r.date.Year, r.shortYear = r.date.Year, n, false
		return r.claim(dayPart)
	}
	part := r.nextDatePart(long, afterName)
	switch part {
	case yearPart:
		r.date.Year, r.shortYear = n, !long
	case monthPart:
		r.date.Month = n
	default:
		r.date.Day = n
	}
	return r.claim(part)
}

// nextDatePart guesses what a number stands for. It is long if it has over two digits.
func (r *reader) nextDatePart(long, afterName bool) parts {
	yearFirst := long || r.settings.Order == YMD
	switch known := r.seen & dateParts; {
	case known == monthPart|dayPart, yearFirst && (known == 0 || known == monthPart && afterName):
		return yearPart
	case known == yearPart, known == dayPart, known == 0 && r.settings.Order == MDY:
		return monthPart
	}
	return dayPart
}

// compoundDate reads a whole date with separators. A month's name is taken
// first, wherever it stands, since it settles what the numbers mean.
func (r *reader) compoundDate(text string) error {
	var buffer [3]string
	numbers, named := buffer[:0], false
	for text != "" {
		var piece string
		if text = strings.TrimLeft(text, "+-/_.:"); isLetter(peek(text)) {
			piece, text = span(text, letters)
			k := keywords[piece]
			if k.role != monthRole || r.claim(monthPart) != nil {
				return errSyntax
			}
			r.date.Month, named = k.value, true
		} else {
			piece, text = span(text, digits)
			numbers = append(numbers, piece)
		}
		text = text[min(1, len(text)):]
	}
	for _, number := range numbers {
		if err := r.dateNumber(number, named); err != nil {
			return err
		}
	}
	if r.seen&^(yearDayPart|zonePart) != dateParts {
		return errSyntax
	}
	return nil
}
