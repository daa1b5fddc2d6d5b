package pattern

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// character translates one literal character.
func (p *parser) character(r rune) string {
	switch {
	case r < utf8.RuneSelf && (unicode.IsDigit(r) || unicode.IsLetter(r) && !p.FoldCase):
		return string(r)
	case r > unicode.MaxRune:
		return `[^\x00-\x{10FFFF}]`
	}
	return "[" + p.characterRange(r, r) + "]"
}

// characterRange translates a range for use between brackets. It folds case
// itself, because under collation C only ASCII letters have one.
func (p *parser) characterRange(low, high rune) string {
	spell := func(low, high rune) string {
		if high = min(high, unicode.MaxRune); low > high {
			return ""
		}
		return fmt.Sprintf(`\x{%x}-\x{%x}`, low, high)
	}
	const shift = 'a' - 'A'
	if !p.FoldCase {
		return spell(low, high)
	}
	return spell(low, high) + spell(max(low, 'A')+shift, min(high, 'Z')+shift) + spell(max(low, 'a')-shift, min(high, 'z')-shift)
}

// number reads up to limit digits. It stops growing past any valid character or count.
func (p *parser) number(base, limit int) (n rune, length int) {
	for ; length < limit && p.rest != ""; length++ {
		digit, err := strconv.ParseInt(p.rest[:1], base, 32)
		if err != nil {
			break
		}
		n, p.rest = rune(min(int64(n)*int64(base)+digit, math.MaxInt32)), p.rest[1:]
	}
	return n, length
}

var (
	characterEscapes = map[rune]rune{'a': '\a', 'b': '\b', 'B': '\\', 'e': 0x1B, 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t', 'v': '\v'}
	classEscapes     = map[rune]string{
		'd': "[:digit:]", 's': "[:space:]", 'w': "[:word:]", 'D': "[:^digit:]", 'S': "[:^space:]", 'W': "[:^word:]",
	}
	classNames = strings.Fields("alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit")
)

const invalidEscape = `invalid escape \ sequence`

// escape reads what follows a backslash: a character, or a class for use between brackets.
func (p *parser) escape() (r rune, class string) {
	if p.seesOneOf(digits) {
		return p.numericEscape(), ""
	}
	if p.rest != "" && !p.seesOneOf(letters) {
		return p.next(), ""
	}
	letter, least, most := p.next(), 1, maxRepeat
	switch {
	case characterEscapes[letter] != 0 || classEscapes[letter] != "":
		return characterEscapes[letter], classEscapes[letter]
	case letter == 'c' && p.rest != "":
		return p.next() & 0x1F, ""
	case letter == 'u':
		least, most = 4, 4
	case letter == 'U':
		least, most = 8, 8
	case letter != 'x':
		most = 0
	}
	r, length := p.number(16, most)
	if length < least || r == math.MaxInt32 {
		p.fail(invalidEscape)
	}
	return r, ""
}

// numericEscape reads an octal character. One digit, or the number of a group, is a back reference.
func (p *parser) numericEscape() rune {
	start := p.rest
	if group, length := p.number(10, maxRepeat); start[0] != '0' && (length == 1 || int(group) <= p.re.Groups) {
		switch {
		case p.bracketed:
			p.fail(invalidEscape)
		case int(group) > p.re.Groups || p.looking > 0:
			p.fail("invalid backreference number")
		default:
			p.failWith(sqlerr.Unsupported("a back reference in a regular expression"))
		}
		return 0
	}
	p.rest = start
	r, length := p.number(8, 3)
	if length == 0 {
		p.fail(invalidEscape)
	} else if r > math.MaxUint8 {
		r, p.rest = r>>3, start[2:]
	}
	return r
}

const (
	unbalancedBrackets = "brackets [] not balanced"
	invalidRange       = "invalid character range"
)

// bracket reads the rest of a bracket expression.
func (p *parser) bracket() *node {
	p.bracketed = true
	defer func() { p.bracketed = false }()
	var members strings.Builder
	negated := p.take("^")
	seesRange := func() bool { return strings.HasPrefix(p.rest, "-") && !strings.HasPrefix(p.rest, "-]") }
	for first := true; first || !p.take("]"); first = false {
		switch {
		case p.rest == "":
			return p.fail(unbalancedBrackets)
		case !first && seesRange():
			return p.fail(invalidRange)
		}
		low, class := p.bracketMember()
		high := low
		if class == "" && seesRange() {
			p.take("-")
			if high, class = p.bracketMember(); p.rest == "" {
				return p.fail(unbalancedBrackets)
			} else if class != "" || high < low {
				return p.fail(invalidRange)
			}
		}
		if class == "" {
			class = p.characterRange(low, high)
		}
		members.WriteString(class)
	}
	// No text holds a zero, which keeps the brackets from being empty.
	switch {
	case negated && p.linesStop:
		return leaf(`[^\n` + members.String() + "]")
	case negated:
		return leaf(`[^\x00` + members.String() + "]")
	}
	return leaf(`[\x00` + members.String() + "]")
}

func (p *parser) bracketMember() (r rune, class string) {
	if p.take(`\`) {
		return p.escape()
	}
	if r = p.next(); r != '[' || !p.seesOneOf(":.=") {
		return r, ""
	}
	kind := p.next()
	name, rest, closed := strings.Cut(p.rest, string(kind)+"]")
	p.rest = rest
	r, size := utf8.DecodeRuneInString(name)
	switch {
	case !closed || rest == "":
		p.fail(unbalancedBrackets)
	case kind == ':' && !slices.Contains(classNames, name):
		p.fail("invalid character class")
	case kind == ':' && p.FoldCase && (name == "lower" || name == "upper"):
		return 0, "[:alpha:]"
	case kind == ':' && name == "cntrl":
		return 0, `[:cntrl:]\x80-\x9f`
	case kind == ':':
		return 0, "[:" + name + ":]"
	case name == "":
		p.fail("invalid collating element")
	case size < len(name):
		p.failWith(sqlerr.Unsupported("a named collating element in a regular expression"))
	case kind == '=':
		return 0, p.characterRange(r, r)
	}
	return r, ""
}
