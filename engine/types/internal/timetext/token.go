// Package timetext reads dates, times and intervals in the forms that PostgreSQL
// accepts, which the appendix "Date/Time Support" of its manual describes.
package timetext

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// The ways in which a text can be wrong. Explain words them for a client.
var (
	errSyntax     = errors.New("bad syntax")
	errField      = errors.New("field out of range")
	errMonthOrDay = errors.New("month or day out of range")
)

// Explain turns an error from reading text as the named type into PostgreSQL's.
func Explain(err error, typeName, text string) error {
	overflow := func() *sqlerr.Error {
		return sqlerr.New(sqlerr.DatetimeFieldOverflow, `date/time field value out of range: "%s"`, text)
	}
	switch {
	case errors.Is(err, errSyntax), errors.Is(err, calendar.ErrOffsetSyntax):
		return sqlerr.New(sqlerr.InvalidDatetimeFormat, `invalid input syntax for type %s: "%s"`, typeName, text)
	case errors.Is(err, errField) && typeName == "interval":
		return sqlerr.New(sqlerr.IntervalFieldOverflow, `interval field value out of range: "%s"`, text)
	case errors.Is(err, errField):
		return overflow()
	case errors.Is(err, errMonthOrDay):
		return overflow().WithHint(`Perhaps you need a different "datestyle" setting.`)
	case errors.Is(err, calendar.ErrOffsetRange):
		return sqlerr.New(sqlerr.InvalidTimeZoneDisplacement, `time zone displacement out of range: "%s"`, text)
	}
	return err
}

type tokenKind uint8

const (
	numberToken   tokenKind = iota // 19990108, 1999.008, .5
	clockToken                     // 04:05:06.789
	compoundToken                  // 1999-01-08, 8/jan/99, europe/paris
	signedToken                    // -08:00, +1.5
	wordToken                      // january, -infinity
)

// token is a piece of the input, in lower case.
type token struct {
	kind tokenKind
	text string
}

const (
	maxTokens = 25
	digits    = "0123456789"
	letters   = "abcdefghijklmnopqrstuvwxyz"
	spaces    = " \t\n\r\v\f"
)

func isDigit(c byte) bool  { return c >= '0' && c <= '9' }
func isLetter(c byte) bool { return c >= 'a' && c <= 'z' }

// peek returns the first byte of s, or 0.
func peek(s string) byte {
	if s == "" {
		return 0
	}
	return s[0]
}

// span divides s after its leading run of bytes from set.
func span(s, set string) (run, rest string) {
	rest = strings.TrimLeft(s, set)
	return s[:len(s)-len(rest)], rest
}

// tokenize appends the tokens of text, which may have room bytes in all, counting one more for each.
func tokenize(tokens []token, text string, room int) ([]token, error) {
	if strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) {
		return nil, errSyntax
	}
	for text = strings.ToLower(text); ; {
		if text = strings.TrimLeft(text, spaces+"!\"#$%&'()*,/:;<=>?@[\\]^_`{|}~"); text == "" {
			return tokens, nil
		}
		var next token
		next, text = cutToken(text)
		if room -= len(next.text) + 1; next.text == "" || room < 0 || len(tokens) == maxTokens {
			return nil, errSyntax
		}
		tokens = append(tokens, next)
	}
}

// cutToken returns an empty token if text starts with none.
func cutToken(text string) (next token, rest string) {
	switch c := text[0]; {
	case isDigit(c):
		next.kind, rest = skipNumeric(text)
	case c == '.':
		next.kind, rest = numberToken, strings.TrimLeft(text[1:], digits)
	case isLetter(c):
		next.kind, rest = skipWord(text)
	case c == '+' || c == '-':
		return cutSigned(text)
	default:
		return token{}, text
	}
	next.text = text[:len(text)-len(rest)]
	return next, rest
}

func skipNumeric(text string) (kind tokenKind, rest string) {
	rest = strings.TrimLeft(text, digits)
	switch peek(rest) {
	case ':':
		return clockToken, strings.TrimLeft(rest, digits+":.")
	case '-', '/', '.':
	default:
		return numberToken, rest
	}
	separator := rest[:1]
	second, rest := span(rest[1:], digits)
	switch {
	case second == "":
		return compoundToken, strings.TrimLeft(rest, digits+letters+separator)
	case strings.HasPrefix(rest, separator):
		return compoundToken, strings.TrimLeft(rest, digits+separator)
	case separator == ".":
		return numberToken, rest
	}
	return compoundToken, rest
}

// skipWord keeps a zone such as est5edt whole, but parts a keyword from a number, as in t0405.
func skipWord(text string) (kind tokenKind, rest string) {
	word, rest := span(text, letters)
	c := peek(rest)
	if c == '-' || c == '/' || c == '.' || (c == '+' || isDigit(c)) && keywords[word].role == noRole {
		return compoundToken, strings.TrimLeft(rest, digits+letters+"+-/_.:")
	}
	return wordToken, rest
}

func cutSigned(text string) (next token, rest string) {
	unsigned := strings.TrimLeft(text[1:], spaces)
	kind, set := wordToken, letters
	if isDigit(peek(unsigned)) {
		kind, set = signedToken, digits+":.-"
	}
	body, rest := span(unsigned, set)
	switch {
	case body == "":
		return token{}, rest
	case len(unsigned) == len(text)-1:
		return token{kind, text[:1+len(body)]}, rest
	}
	return token{kind, text[:1] + body}, rest
}

// cutInt reads a leading integer of at most the given bits. It is 0 if there are no digits.
func cutInt(text string, bits int) (n int64, rest string, err error) {
	unsigned := text
	if c := peek(text); c == '-' || c == '+' {
		unsigned = text[1:]
	}
	run, rest := span(unsigned, digits)
	if run == "" {
		return 0, text, nil
	}
	if n, err = strconv.ParseInt(text[:len(text)-len(rest)], 10, bits); err != nil {
		return 0, rest, errField
	}
	return n, rest, nil
}

// fraction reads nothing, or a point and any digits.
func fraction(text string) (float64, error) {
	switch {
	case text == "" || text == ".":
		return 0, nil
	case text[0] != '.' || strings.TrimLeft(text[1:], digits) != "":
		return 0, errSyntax
	}
	return strconv.ParseFloat(text, 64)
}

// fractionOfSecond is fraction in microseconds.
func fractionOfSecond(text string) (int64, error) {
	f, err := fraction(text)
	return int64(math.RoundToEven(f * calendar.Second)), err
}

// clockParts is a time as written. Its hours have no bound.
type clockParts struct{ hour, minute, second, micros int64 }

// readClock reads h:m, h:m:s[.f] or m:s.f, or m:s in place of h:m if short is set.
func readClock(text string, short bool) (c clockParts, err error) {
	if c.hour, text, err = cutInt(text, 64); err != nil {
		return c, err
	}
	if peek(text) != ':' {
		return c, errSyntax
	}
	if c.minute, text, err = cutInt(text[1:], 32); err != nil {
		return c, err
	}
	if peek(text) == ':' {
		if c.second, text, err = cutInt(text[1:], 32); err != nil {
			return c, err
		}
	} else if text != "" || short {
		c = clockParts{minute: c.hour, second: c.minute}
	}
	if c.micros, err = fractionOfSecond(text); err != nil {
		return c, err
	}
	if c.hour < 0 || c.minute < 0 || c.minute > 59 || c.second < 0 || c.second > 60 {
		return c, errField
	}
	return c, nil
}
