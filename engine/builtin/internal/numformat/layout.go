package numformat

import (
	"fmt"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// layout fits one number into a picture. Each 9, 0 and point of the picture is
// a cell: the first ones are padding, and the rest take the number's characters.
type layout struct {
	*Picture
	out []byte

	digits   string // with the point, but no sign
	negative bool
	padding  int
	cells    int
	// kept is how much of digits is left when fill mode has dropped the trailing zeros.
	kept int
	// lonelyZero marks a number below 1 whose 0 the picture does not ask for.
	lonelyZero bool
	// The signs that go next to the digits. The leading one is cleared once it is written.
	leading, trailing string

	cell int
	// inNumber is whether the last cell showed a digit, so that a comma may follow.
	inNumber bool
}

// layOut appends a number given as text with the stated number of decimals, or as a Roman numeral.
func (p *Picture) layOut(dst []byte, number string, fraction int) ([]byte, error) {
	l := layout{Picture: p, out: dst, digits: number}
	if !p.isRoman {
		l.placeDigits(fraction)
		l.chooseSigns()
	}
	for _, it := range p.items {
		switch it.keyword {
		case nine, zero, point:
			if !p.isRoman && !l.writeCell(it.keyword) {
				return l.out, nil
			}
		case ordinal:
			if err := l.writeOrdinal(it); err != nil {
				return nil, err
			}
		default:
			l.writeOther(it)
		}
	}
	return l.out, nil
}

func (l *layout) placeDigits(fraction int) {
	whole := l.whole + l.shifted
	l.digits, l.negative = strings.CutPrefix(l.digits, "-")
	before, _, _ := strings.Cut(l.digits, ".")
	if len(before) > whole {
		l.digits = overflow(whole, fraction)
	}
	l.padding, l.cells, l.kept = max(whole-len(before), 0), whole+fraction, len(l.digits)
	if l.hasPoint {
		l.cells++
	}
	if l.fill && l.hasPoint && strings.Contains(l.digits, ".") {
		l.kept = max(len(strings.TrimRight(l.digits, "0")), min(l.zerosEnd-l.padding+1, l.kept))
	}
	l.lonelyZero = l.firstZero < 0 && l.digits[0] == '0' && fraction > 0
}

func (l *layout) chooseSigns() {
	switch {
	case l.hasMinus:
	case l.isAnchored && l.signAfter >= 0 && l.signAfter != l.whole+l.shifted:
		l.leading = l.bySign("-", "+")
	case l.isAnchored:
		l.trailing = l.bySign("-", "+")
	case l.hasBrackets:
		l.leading, l.trailing = l.bySign("<", l.space()), l.bySign(">", l.space())
	default:
		l.leading = l.bySign("-", l.space())
	}
}

func (l *layout) bySign(negative, positive string) string {
	if l.negative {
		return negative
	}
	return positive
}

func (l *layout) space() string {
	if l.fill {
		return ""
	}
	return " "
}

func (l *layout) write(s string) { l.out = append(l.out, s...) }

func (l *layout) writeDigit(digit byte) {
	l.write(l.leading)
	l.out, l.leading, l.inNumber = append(l.out, digit), "", digit != '.'
}

// writeCell reports false if the number has no character left, which ends the output.
func (l *layout) writeCell(k keyword) bool {
	l.inNumber = false
	switch at := l.cell - l.padding; {
	case at < 0 && l.firstZero >= 0 && l.cell >= l.firstZero:
		l.writeDigit('0')
	case at < 0:
		l.write(l.space())
	case at == 0 && l.lonelyZero && l.fill && l.digits[l.kept-1] == '.':
		l.writeDigit('0') // a point alone would not be a number
		l.inNumber = false
	case at == 0 && l.lonelyZero:
		l.write(l.space())
	case at >= l.kept && k != zero && l.fill && l.hasPoint && strings.Contains(l.digits, "."):
	case at >= len(l.digits):
		return false
	default:
		l.writeDigit(l.digits[at])
	}
	if l.cell++; l.cell == l.cells {
		l.write(l.trailing)
	}
	return true
}

func (l *layout) writeOther(it item) {
	switch it.keyword {
	case literal:
		l.write(it.text)
	case comma:
		if l.inNumber {
			l.write(",")
		} else {
			l.write(l.space())
		}
	case currency:
		l.write(" ")
	case minus:
		l.write(l.bySign("-", l.space()))
	case plus:
		l.write(l.bySign(l.space(), "+"))
	case eitherSign:
		l.write(l.bySign("-", "+"))
	case roman:
		l.write(strings.Repeat(l.space(), romanWidth-len(l.digits)))
		l.write(it.inCase(l.digits))
	}
}

func (l *layout) writeOrdinal(it item) error {
	if l.isRoman || l.negative || l.hasPoint || strings.HasPrefix(l.digits, "#") {
		return nil
	}
	lastTwo := fmt.Sprintf("%2s", l.digits[max(len(l.digits)-2, 0):])
	switch last := lastTwo[1] - '0'; {
	case last > 9:
		return sqlerr.New(sqlerr.InvalidTextRepresentation, `"%s" is not a number`, l.digits)
	case last > 3 || lastTwo[0] == '1':
		l.write(it.text)
	default:
		l.write(it.inCase([...]string{"TH", "ST", "ND", "RD"}[last]))
	}
	return nil
}

// inCase gives upper-case text the case in which the keyword was written.
func (it item) inCase(text string) string {
	if it.text != string(it.keyword) {
		return strings.ToLower(text)
	}
	return text
}
