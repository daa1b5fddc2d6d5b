// Package numformat writes and reads numbers by the pictures of to_char and
// to_number, such as FM9,999.00, with the signs and separators of the C locale.
package numformat

import (
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// keyword is a pattern of a picture, in its upper-case spelling.
type keyword string

const (
	literal    keyword = ""
	nine       keyword = "9"
	zero       keyword = "0"
	point      keyword = "."
	comma      keyword = ","
	currency   keyword = "L"
	fillMode   keyword = "FM"
	anchored   keyword = "S"
	minus      keyword = "MI"
	plus       keyword = "PL"
	eitherSign keyword = "SG"
	brackets   keyword = "PR"
	roman      keyword = "RN"
	ordinal    keyword = "TH"
	shift      keyword = "V"
	scientific keyword = "EEEE"
	blank      keyword = "B"
)

// spellings lists each keyword before any that is a prefix of it. C and SP are reserved, and do nothing.
var spellings = []keyword{
	nine, zero, point, "D", comma, "G", currency, fillMode, eitherSign, "SP", anchored, minus, plus, brackets,
	roman, ordinal, shift, scientific, blank, "C",
}

type item struct {
	keyword keyword
	// text is a literal's one character, or a keyword as it was written.
	text string
}

// Picture is a parsed format. It does not change, so it may be shared.
type Picture struct {
	items []item
	// The digits before the point, after it, and after V.
	whole, fraction, shifted int
	// firstZero is the first whole digit written as 0, counting from 0, or -1.
	// The digits before zerosEnd are kept even in fill mode.
	firstZero, zerosEnd int
	// signAfter is the number of whole digits before S, or -1 if it follows the point.
	signAfter int

	hasPoint, fill, isRoman, isScientific, shifts, blanks bool
	// The ways to show a sign. SG sets both hasMinus and hasPlus.
	isAnchored, hasMinus, hasPlus, hasBrackets bool
}

// maxLength has room for every digit of any numeric, and bounds the digits that a picture can ask for.
const maxLength = 256 << 10

// Parse reads a picture.
func Parse(format string) (*Picture, error) {
	if len(format) > maxLength {
		return nil, sqlerr.New(sqlerr.ProgramLimitExceeded, "number format is longer than %d bytes", maxLength)
	}
	p := &Picture{firstZero: -1, signAfter: -1}
	for quoted := false; format != ""; {
		var next item
		switch {
		case format[0] == '"':
			quoted, format = !quoted, format[1:]
			continue
		case strings.HasPrefix(format, `\"`) || quoted && format[0] == '\\' && len(format) > 1:
			format = format[1:]
		case !quoted:
			next = keywordAt(format)
		}
		if next.keyword == literal {
			_, size := utf8.DecodeRuneInString(format)
			next.text = format[:size]
		} else if fault := p.conflict(next.keyword); fault != "" {
			return nil, sqlerr.New(sqlerr.SyntaxError, "%s", fault)
		}
		p.note(next.keyword)
		p.items, format = append(p.items, next), format[len(next.text):]
	}
	return p, nil
}

// IsRoman reports whether the picture asks for a Roman numeral.
func (p *Picture) IsRoman() bool { return p.isRoman }

func keywordAt(format string) item {
	for _, k := range spellings {
		text := format[:min(len(k), len(format))]
		if text != string(k) && text != strings.ToLower(string(k)) {
			continue
		}
		switch k {
		case "D":
			k = point
		case "G":
			k = comma
		}
		return item{k, text}
	}
	return item{}
}

// conflict says why k cannot follow the keywords so far, if it cannot.
func (p *Picture) conflict(k keyword) string {
	explicitSign := p.hasMinus || p.hasPlus
	switch {
	case p.isScientific && k == scientific:
		return `cannot use "EEEE" twice`
	case p.isScientific:
		return `"EEEE" must be the last pattern used`
	case p.hasBrackets && (k == nine || k == zero):
		return `"` + string(k) + `" must be ahead of "PR"`
	case p.hasPoint && k == point:
		return "multiple decimal points"
	case p.shifts && k == point || p.hasPoint && k == shift:
		return `cannot use "V" and decimal point together`
	case p.isAnchored && k == anchored:
		return `cannot use "S" twice`
	case k == anchored && (explicitSign || p.hasBrackets):
		return `cannot use "S" and "PL"/"MI"/"SG"/"PR" together`
	case p.isAnchored && (k == minus || k == plus || k == eitherSign):
		return `cannot use "S" and "` + string(k) + `" together`
	case k == brackets && (explicitSign || p.isAnchored):
		return `cannot use "PR" and "S"/"PL"/"MI"/"SG" together`
	case k == scientific && (explicitSign || p.isAnchored || p.hasBrackets || p.fill || p.isRoman || p.shifts || p.blanks):
		return `"EEEE" is incompatible with other formats`
	}
	return ""
}

func (p *Picture) note(k keyword) {
	switch k {
	case nine, zero:
		p.noteDigit(k)
	case point:
		p.hasPoint = true
	case fillMode:
		p.fill = true
	case anchored:
		if p.isAnchored = true; !p.hasPoint {
			p.signAfter = p.whole
		}
	case minus, plus, eitherSign:
		p.hasMinus, p.hasPlus = p.hasMinus || k != plus, p.hasPlus || k != minus
	case brackets:
		p.hasBrackets = true
	case roman:
		p.isRoman = true
	case shift:
		p.shifts = true
	case scientific:
		p.isScientific = true
	case blank:
		p.blanks = p.blanks || p.whole+p.fraction == 0
	}
}

func (p *Picture) noteDigit(k keyword) {
	switch {
	case p.shifts && k == nine:
		p.shifted++
	case p.hasPoint:
		p.fraction++
	default:
		if k == zero && p.firstZero < 0 {
			p.firstZero = p.whole
		}
		p.whole++
	}
	if k == zero {
		p.zerosEnd = p.whole + p.fraction
	}
}
