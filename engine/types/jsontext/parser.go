package jsontext

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

const (
	// maxNormalSize is the most bytes in a jsonb. A short number such as 1e100000 has a long normal form.
	maxNormalSize = 1<<28 - 1
)

// Validate checks the syntax of a text.
func Validate(text string) error { return (&parser{rest: text}).parse() }

// Normalize appends a text as jsonb prints it: one space after each comma and
// colon, numbers as numerics, only the escapes that are needed, and the keys of
// an object in order, shortest first, each with its last value.
func Normalize(dst []byte, text string) ([]byte, error) {
	p := parser{rest: text, normalizing: true, out: dst}
	err := p.parse()
	return p.out, err
}

type parser struct {
	token, rest string
	depth       int

	normalizing bool
	out         []byte
	// members holds those of the objects that are open.
	members []member
}

// member is a key and where it lies, with its value, in the output.
type member struct {
	key        string
	start, end int
}

func (p *parser) advance() (err error) {
	p.token, p.rest, err = cutToken(p.rest)
	return err
}

func (p *parser) expected(what string) error {
	if p.token == "" {
		return errSyntax("The input string ended unexpectedly.")
	}
	return errSyntax(`Expected %s, but found "%s".`, what, p.token)
}

func (p *parser) write(s string) {
	if p.normalizing {
		p.out = append(p.out, s...)
	}
}

// pass writes the token, which is punctuation, in the given way and moves on.
func (p *parser) pass(as string) error {
	p.write(as)
	return p.advance()
}

func (p *parser) parse() error {
	if err := p.advance(); err != nil {
		return err
	}
	if err := p.value(); err != nil || p.token == "" {
		return err
	}
	return p.expected("end of input")
}

func (p *parser) value() error {
	switch p.token {
	case "[":
		return p.container("]")
	case "{":
		return p.container("}")
	case "", "]", "}", ",", ":":
		return p.expected("JSON value")
	}
	_, err := p.scalar()
	return err
}

// scalar also gives the text of a string, when normalizing.
func (p *parser) scalar() (text string, err error) {
	switch kind := Value(p.token).Kind(); {
	case !p.normalizing:
	case kind == String && strings.Contains(p.token, `\`):
		if text, err = unescape(Value(p.token).Inner()); err != nil {
			return "", err
		}
		p.out = AppendString(p.out, text)
	case kind == String:
		text = Value(p.token).Inner()
		p.write(p.token)
	case kind == Number:
		number, err := decimal.Parse(p.token)
		if err != nil {
			return "", err
		}
		before := len(p.out)
		p.out = number.Format(p.out)
		if err := limits.AdmitGrowth(before, len(p.out)); err != nil {
			return "", err
		}
	default:
		p.write(p.token)
	}
	if len(p.out) > maxNormalSize {
		return "", sqlerr.New(sqlerr.ProgramLimitExceeded, "total size of a jsonb value exceeds the maximum of %d bytes", maxNormalSize)
	}
	return text, p.advance()
}

func (p *parser) container(closing string) error {
	if p.depth++; p.depth > limits.JSONDepth.Get() {
		return sqlerr.New(sqlerr.StatementTooComplex, "stack depth limit exceeded").WithDetail("JSON may nest at most %d levels deep (--max-json-depth).", limits.JSONDepth.Get())
	}
	first, err := len(p.members), p.pass(p.token)
	for wanted, more := `string or "}"`, p.token != closing; err == nil && more; wanted = "string" {
		if closing == "]" {
			err = p.value()
		} else {
			err = p.member(wanted)
		}
		if more = p.token == ","; err == nil && more {
			err = p.pass(", ")
		}
	}
	switch {
	case err != nil:
		return err
	case p.token != closing:
		return p.expected(`"," or "` + closing + `"`)
	}
	p.sort(p.members[first:])
	p.members, p.depth = p.members[:first], p.depth-1
	return p.pass(closing)
}

func (p *parser) member(wanted string) error {
	if !strings.HasPrefix(p.token, `"`) {
		return p.expected(wanted)
	}
	start := len(p.out)
	key, err := p.scalar()
	switch {
	case err != nil:
		return err
	case p.token != ":":
		return p.expected(`":"`)
	}
	if err = p.pass(": "); err == nil {
		err = p.value()
	}
	if p.normalizing {
		p.members = append(p.members, member{key, start, len(p.out)})
	}
	return err
}

// sort rewrites the members at the end of the output, unless they are in order already.
func (p *parser) sort(members []member) {
	order := func(a, b member) int { return cmp.Or(cmp.Compare(len(a.key), len(b.key)), cmp.Compare(a.key, b.key)) }
	sorted := true
	for i := 1; i < len(members) && sorted; i++ {
		sorted = order(members[i-1], members[i]) < 0
	}
	if sorted {
		return
	}
	start, end := members[0].start, len(p.out)
	slices.SortStableFunc(members, order)
	for i, m := range members {
		if i+1 == len(members) || members[i+1].key != m.key {
			p.out = append(append(p.out, p.out[m.start:m.end]...), ", "...)
		}
	}
	p.out = append(p.out[:start], p.out[end:len(p.out)-len(", ")]...)
}
