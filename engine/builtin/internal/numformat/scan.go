package numformat

import (
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

// scanner picks a number out of text. It is lenient: a cell that finds no digit skips a character.
type scanner struct {
	*Picture
	rest string

	sign     byte // a space until one is found
	number   []byte
	decimals int
	sawPoint bool
	sawDigit bool
}

// Scan reads the number in text.
func (p *Picture) Scan(text string) (decimal.Decimal, error) {
	if p.isScientific {
		return decimal.Decimal{}, errNotForInput(scientific)
	} else if p.isRoman {
		return decimal.Decimal{}, errNotForInput(roman)
	}
	s := scanner{Picture: p, rest: text, sign: ' '}
	for _, it := range p.items {
		if s.rest != "" {
			s.read(it.keyword)
		}
	}
	d, err := decimal.Parse(string(s.sign) + strings.TrimSuffix(string(s.number), "."))
	if err != nil {
		return d, err
	}
	if d, err = d.Fit(p.whole+p.shifted+s.decimals, s.decimals); err != nil || !p.shifts {
		return d, err
	}
	factor, err := decimal.FromInt(10).Pow(decimal.FromInt(int64(-p.shifted)))
	return d.Mul(factor), err
}

func errNotForInput(k keyword) error {
	return sqlerr.New(sqlerr.FeatureNotSupported, `"%s" not supported for input`, k)
}

func (s *scanner) read(k keyword) {
	switch k {
	case literal:
		s.skipCharacter()
	case nine, zero, point:
		s.readCell(k)
		s.rest = s.rest[min(1, len(s.rest)):]
	case comma:
		if !s.fill {
			s.rest = strings.TrimPrefix(s.rest, ",")
		}
	case currency:
		s.skipFiller()
	case ordinal:
		if !s.hasPoint {
			s.skipFiller()
			s.skipFiller()
		}
	case minus:
		s.readSignOrFiller("-")
	case plus:
		s.readSignOrFiller("+")
	case eitherSign:
		s.readSignOrFiller("+-")
	}
}

// readCell stops at the last byte that the cell accounts for.
func (s *scanner) readCell(k keyword) {
	s.rest = strings.TrimPrefix(s.rest, " ")
	if s.sign == ' ' && k != point && !s.sawDigit && !s.readSign("+-") && s.hasBrackets && s.at("<") {
		s.sign, s.rest = '-', s.rest[1:]
	}
	switch {
	case s.at("0123456789"):
		if s.sawPoint && s.decimals == s.fraction {
			return
		} else if s.sawPoint {
			s.decimals++
		}
		s.sawDigit = true
	case s.at(".") && s.hasPoint && !s.sawPoint:
		s.sawPoint = true
	default:
		if s.sign == ' ' && s.sawDigit && (s.hasMinus || s.hasPlus) && s.at("+-") {
			s.sign = s.rest[0]
		}
		return
	}
	s.number = append(s.number, s.rest[0])
	if s.sign == ' ' && s.sawDigit && s.isAnchored && len(s.rest) > 1 && (s.rest[1] == '+' || s.rest[1] == '-') {
		s.sign, s.rest = s.rest[1], s.rest[1:]
	}
}

// at reports whether the next byte is one of these.
func (s *scanner) at(set string) bool { return s.rest != "" && strings.IndexByte(set, s.rest[0]) >= 0 }

func (s *scanner) readSign(signs string) bool {
	if !s.at(signs) {
		return false
	}
	s.sign, s.rest = s.rest[0], s.rest[1:]
	return true
}

func (s *scanner) readSignOrFiller(signs string) {
	if !s.readSign(signs) {
		s.skipFiller()
	}
}

// skipFiller skips one character, unless it could be part of a number.
func (s *scanner) skipFiller() {
	if !s.at("0123456789.,+-") {
		s.skipCharacter()
	}
}

func (s *scanner) skipCharacter() {
	_, size := utf8.DecodeRuneInString(s.rest)
	s.rest = s.rest[size:]
}
