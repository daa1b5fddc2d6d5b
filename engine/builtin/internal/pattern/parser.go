package pattern

import (
	"fmt"
	"regexp/syntax"
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// The limits of an expression.
const (
	maxRepeat  = 255
	maxNesting = 200
	// maxTranslated bounds the bytes of Go's syntax that all nodes hold together.
	maxTranslated = 1 << 24
)

// parser translates an expression. After an error it sees the end of the source.
type parser struct {
	Options
	re   *Regexp
	rest string
	err  error

	depth, translated int
	// looking counts the enclosing lookaround constraints, in which parentheses do not capture.
	looking   int
	bracketed bool
}

func (p *parser) failWith(err error) *node {
	if p.rest = ""; p.err == nil {
		p.err = err
	}
	return leaf("")
}

func (p *parser) fail(problem string) *node { return p.failWith(errRegexp(problem)) }

func (p *parser) take(prefix string) (taken bool) {
	p.rest, taken = strings.CutPrefix(p.rest, prefix)
	return taken
}

func (p *parser) next() rune {
	r, size := utf8.DecodeRuneInString(p.rest)
	p.rest = p.rest[size:]
	return r
}

func (p *parser) seesOneOf(set string) bool {
	return p.rest != "" && strings.IndexByte(set, p.rest[0]) >= 0
}

const (
	digits  = "0123456789"
	letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	spaces  = " \t\n\v\f\r"
)

// skipIgnored passes comments and, in the expanded syntax, white space.
func (p *parser) skipIgnored() {
	for {
		switch {
		case p.take("(?#"):
			_, p.rest, _ = strings.Cut(p.rest, ")")
		case p.expanded && p.take("#"):
			_, p.rest, _ = strings.Cut(p.rest, "\n")
		case p.expanded && p.seesOneOf(spaces):
			p.next()
		default:
			return
		}
	}
}

func (p *parser) parse() *node {
	if len(p.rest) > maxTranslated/16 {
		return p.fail(tooComplex)
	}
	if p.literal && (p.expanded || p.linesStop || p.linesAnchor) {
		return p.fail("invalid argument to regex function")
	}
	if !p.literal && p.dialect == 0 {
		p.embeddedOptions()
	}
	switch {
	case p.dialect != 0:
		return p.failWith(sqlerr.Unsupported(`regular expression option "%c"`, p.dialect))
	case p.literal:
		var source strings.Builder
		for _, r := range p.rest {
			source.WriteString(p.character(r))
		}
		return leaf(source.String())
	}
	root := p.alternatives()
	if p.rest != "" {
		return p.fail(unbalancedParentheses)
	}
	return root
}

const unbalancedParentheses = "parentheses () not balanced"

func (p *parser) embeddedOptions() {
	if p.literal = p.take("***="); p.literal {
		return
	}
	p.take("***:")
	if len(p.rest) < 3 || strings.IndexByte(letters, p.rest[2]) < 0 || !p.take("(?") {
		return
	}
	for !p.take(")") {
		if !p.set(p.next()) {
			p.fail("invalid embedded option")
			return
		}
	}
}

// counted charges a node's translation to the limit.
func (p *parser) counted(n *node) *node {
	if p.translated += len(n.source); p.translated > maxTranslated {
		return p.fail(tooComplex)
	}
	return n
}

func (p *parser) alternatives() *node {
	branches := []*node{p.branch()}
	for p.take("|") {
		branches = append(branches, p.branch())
	}
	if len(branches) == 1 {
		return branches[0]
	}
	return p.counted(combine(alternation, "(?:"+joinSources(branches, "|")+")", longer, branches...))
}

func (p *parser) branch() *node {
	var atoms []*node
	for p.skipIgnored(); p.rest != "" && !p.seesOneOf("|)"); p.skipIgnored() {
		if constraint := p.constraint(); constraint != nil {
			atoms, p.re.anchored = append(atoms, constraint), true
		} else {
			atoms = append(atoms, p.counted(p.quantified(p.atom())))
		}
	}
	runs, whole := mergeRuns(atoms), leaf("")
	for i := len(runs) - 1; i >= 0 && p.err == nil; i-- {
		if i == len(runs)-1 {
			whole = runs[i]
		} else {
			whole = p.counted(combine(sequence, runs[i].source+whole.source, indifferent, runs[i], whole))
		}
	}
	return whole
}

// constraint reads something that matches an empty string in certain places, or returns nil.
func (p *parser) constraint() *node {
	lineMode := "(?-m:"
	if p.linesAnchor {
		lineMode = "(?m:"
	}
	switch {
	case p.seesOneOf("^$"):
		return leaf(lineMode + string(p.next()) + ")")
	case p.take(`\A`):
		return leaf(`\A`)
	case p.take(`\Z`):
		return leaf(`\z`)
	case p.take(`\y`):
		return leaf(`\b`)
	case p.take(`\Y`):
		return leaf(`\B`)
	case p.take(`\m`) || p.take("[[:<:]]"):
		return p.hooked(func(text string, at int) bool { return !inWord(text, at-1) && inWord(text, at) })
	case p.take(`\M`) || p.take("[[:>:]]"):
		return p.hooked(func(text string, at int) bool { return inWord(text, at-1) && !inWord(text, at) })
	}
	for _, opening := range [...]string{"(?=", "(?!", "(?<=", "(?<!"} {
		if p.take(opening) {
			return p.lookaround(strings.Contains(opening, "<"), strings.Contains(opening, "="))
		}
	}
	return nil
}

func inWord(text string, at int) bool { return syntax.IsWordChar(byteAt(text, at)) }

func (p *parser) hooked(h hook) *node {
	p.re.hooks = append(p.re.hooks, h)
	return leaf(fmt.Sprintf("(?P<%d>)", len(p.re.hooks)-1))
}

func (p *parser) lookaround(behind, wanted bool) *node {
	p.looking++
	m := p.re.machineOf(p.enclosed())
	p.looking--
	matches := m.matchesFrom
	if behind {
		matches = m.lookBehind()
	}
	return p.hooked(func(text string, at int) bool { return matches(text, at) == wanted })
}

// enclosed reads up to and including a closing parenthesis.
func (p *parser) enclosed() *node {
	if p.depth++; p.depth > maxNesting {
		return p.fail(tooComplex)
	}
	inner := p.alternatives()
	if p.depth--; !p.take(")") {
		return p.fail(unbalancedParentheses)
	}
	return inner
}

func (p *parser) atom() *node {
	switch {
	case p.seesOneOf("*+?") || p.takeBoundOpening():
		return p.fail("quantifier operand invalid")
	case p.take("(?:") || p.looking > 0 && p.take("("):
		return p.enclosed()
	case p.take("("):
		p.re.Groups++
		number := p.re.Groups
		inner := p.enclosed()
		group := combine(capture, inner.source, indifferent, inner)
		group.number = number
		return group
	case p.take("["):
		return p.bracket()
	case p.take("."):
		if p.linesStop {
			return leaf(`[^\n]`)
		}
		return leaf(`(?s:.)`)
	case p.take(`\`):
		r, class := p.escape()
		if class != "" {
			return leaf("[" + class + "]")
		}
		return leaf(p.character(r))
	}
	return leaf(p.character(p.next()))
}

// takeBoundOpening takes a brace that a digit follows. Any other stands for itself.
func (p *parser) takeBoundOpening() bool {
	before := p.rest
	if p.take("{") {
		if p.expanded {
			p.skipIgnored()
		}
		if p.seesOneOf(digits) {
			return true
		}
	}
	p.rest = before
	return false
}

func (p *parser) quantified(atom *node) *node {
	least, most, ranged := 0, -1, true
	switch p.skipIgnored(); {
	case p.take("*"):
	case p.take("+"):
		least = 1
	case p.take("?"):
		most = 1
	case p.takeBoundOpening():
		least, most, ranged = p.bound()
	default:
		return atom
	}
	prefers := longer
	if p.take("?") {
		prefers = shorter
	}
	if !ranged {
		prefers = indifferent
	}
	return repeated(atom, least, most, prefers)
}

// bound reads the rest of {m}, {m,} or {m,n}.
func (p *parser) bound() (least, most int, ranged bool) {
	count := func() int {
		if p.expanded {
			p.skipIgnored()
			defer p.skipIgnored()
		}
		if n, length := p.number(10, len(p.rest)); length > 0 {
			return int(n)
		}
		return -1
	}
	least = count()
	if most, ranged = least, p.take(","); ranged {
		most = count()
	}
	switch {
	case p.rest == "":
		p.fail("braces {} not balanced")
	case !p.take("}") || max(least, most) > maxRepeat || most >= 0 && most < least:
		p.fail("invalid repetition count(s)")
	}
	return least, most, ranged
}
