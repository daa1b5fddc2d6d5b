package types

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// AppendBounds appends the bounds as array_dims gives them: [1:2][0:3].
func (s Shape) AppendBounds(dst []byte) []byte {
	for _, d := range s.Dims[:s.Rank] {
		dst = strconv.AppendInt(append(dst, '['), int64(d.Lower), 10)
		dst = append(strconv.AppendInt(append(dst, ':'), int64(d.Upper()), 10), ']')
	}
	return dst
}

// Edges gives the number of sub-arrays, the whole one included, that start at an offset.
func (s Shape) Edges(offset int) int {
	count, size := 0, 1
	for ; count < s.Rank; count++ {
		if size *= int(s.Dims[s.Rank-1-count].Length); offset%size != 0 {
			break
		}
	}
	return count
}

func (t *Type) formatArray(style *Style, dst []byte, v Value) []byte {
	a := t.ReadArray(v.Str)
	if a.Rank == 0 {
		return append(dst, "{}"...)
	}
	if slices.ContainsFunc(a.Dims[:a.Rank], func(d Dim) bool { return d.Lower != 1 }) {
		dst = append(a.AppendBounds(dst), '=')
	}
	for i, element := range a.All() {
		edges := a.Edges(i)
		if i > 0 {
			dst = append(append(dst, "}}}}}}"[:edges]...), ',')
		}
		dst = append(dst, "{{{{{{"[:edges]...)
		if element.Null {
			dst = append(dst, "NULL"...)
			continue
		}
		start, special := len(dst), "{},"
		if dst = t.Elem.Format(style, dst, element); bytes.EqualFold(dst[start:], []byte("null")) {
			special = "nN"
		}
		dst = quoteItem(dst, start, special, '\\')
	}
	return append(dst, "}}}}}}"[:a.Rank]...)
}

// parseArray reads the literal twice, so that a fault in its form is reported before one in an element.
func (t *Type) parseArray(style *Style, text string) (Value, error) {
	p := arrayParser{literal: text, rest: text}
	declared, err := p.bounds()
	if err != nil {
		return Value{}, err
	}
	body := p.rest
	if err := p.list(0); err != nil {
		return Value{}, err
	}
	if p.skipSpace(); p.rest != "" {
		return Value{}, p.malformed("Junk after closing right brace.")
	}
	shape := p.shape
	if declared.Rank > 0 {
		sameLength := func(a, b Dim) bool { return a.Length == b.Length }
		if !slices.EqualFunc(declared.Dims[:declared.Rank], shape.Dims[:shape.Rank], sameLength) {
			return Value{}, p.malformed("Specified array dimensions do not match array contents.")
		}
		shape = declared
	}
	if err := shape.Check(); err != nil {
		return Value{}, err
	}
	var items []byte
	p.rest, p.emit = body, func(element Value) (err error) {
		if !element.Null {
			element, err = t.Elem.Parse(style, element.Str)
		}
		if err == nil {
			err = CheckValueGrowth(len(items), len(element.Str))
		}
		items = t.Elem.AppendItem(items, element)
		return err
	}
	if err := p.list(0); err != nil {
		return Value{}, err
	}
	return StrValue(string(shape.AppendTo(items))), nil
}

type arrayParser struct {
	literal, rest string
	// shape is that of the braces seen so far. A dimension's Lower is 0 until its length is known.
	shape Shape
	emit  func(text Value) error
}

func (p *arrayParser) malformed(detail string, args ...any) error {
	return sqlerr.New(sqlerr.InvalidTextRepresentation, `malformed array literal: "%s"`, p.literal).WithDetail(detail, args...)
}

func (p *arrayParser) unexpected() error {
	switch {
	case p.rest == "":
		return p.malformed("Unexpected end of input.")
	case strings.IndexByte(`{},\`, p.rest[0]) >= 0:
		return p.malformed(`Unexpected "%c" character.`, p.rest[0])
	}
	return p.malformed("Unexpected array element.")
}

func (p *arrayParser) skipSpace() {
	for p.rest != "" && isSpace(p.rest[0]) {
		p.rest = p.rest[1:]
	}
}

// sees skips white space and reports whether c is next.
func (p *arrayParser) sees(c byte) bool {
	p.skipSpace()
	return p.rest != "" && p.rest[0] == c
}

func (p *arrayParser) take(c byte) bool {
	seen := p.sees(c)
	if seen {
		p.rest = p.rest[1:]
	}
	return seen
}

// bounds reads what may come before the first brace: [1:2][0:3]=.
func (p *arrayParser) bounds() (shape Shape, err error) {
	for ; p.take('['); shape.Rank++ {
		if err = CheckRank(shape.Rank + 1); err != nil {
			return shape, err
		}
		upper, err := p.bound(`"[" must introduce explicitly-specified array dimensions.`)
		if err != nil {
			return shape, err
		}
		lower := int32(1)
		var found bool
		if p.rest, found = strings.CutPrefix(p.rest, ":"); found {
			lower = upper
			if upper, err = p.bound("Missing array dimension value."); err != nil {
				return shape, err
			}
		}
		if p.rest, found = strings.CutPrefix(p.rest, "]"); !found {
			return shape, p.malformed(`Missing "]" after array dimensions.`)
		}
		if upper < lower {
			return shape, sqlerr.New(sqlerr.ArraySubscriptError, "upper bound cannot be less than lower bound")
		}
		shape.Dims[shape.Rank] = Dim{Length: upper - lower + 1, Lower: lower}
	}
	switch {
	case shape.Rank == 0 && !p.sees('{'):
		return shape, p.malformed(`Array value must start with "{" or dimension information.`)
	case shape.Rank > 0 && !p.take('='):
		return shape, p.malformed(`Missing "=" after array dimensions.`)
	case !p.sees('{'):
		return shape, p.malformed(`Array contents must start with "{".`)
	}
	return shape, nil
}

func (p *arrayParser) bound(detail string) (int32, error) {
	rest := strings.TrimLeft(p.rest, "+-0123456789")
	bound, err := strconv.ParseInt(p.rest[:len(p.rest)-len(rest)], 10, 32)
	if err != nil {
		return 0, p.malformed("%s", detail)
	}
	p.rest = rest
	return int32(bound), nil
}

// list reads a pair of braces that is depth pairs deep.
func (p *arrayParser) list(depth int) error {
	if err := CheckRank(depth + 1); err != nil {
		return err
	}
	p.take('{')
	nested, length := p.sees('{'), int32(0)
	for more := depth > 0 || !p.sees('}'); more; more = p.take(',') {
		var err error
		switch length++; {
		case p.sees('{') != nested:
			err = p.unexpected()
		case nested:
			err = p.list(depth + 1)
		default:
			err = p.element()
		}
		if err != nil {
			return err
		}
	}
	if !p.take('}') {
		return p.unexpected()
	}
	if !nested && p.shape.Rank == 0 {
		p.shape.Rank = depth + 1
	}
	known := p.shape.Dims[depth]
	if known.Lower != 0 && known.Length != length || !nested && p.shape.Rank != depth+1 {
		return p.malformed("Multidimensional arrays must have sub-arrays with matching dimensions.")
	}
	p.shape.Dims[depth] = Dim{Length: length, Lower: 1}
	return nil
}

func (p *arrayParser) element() error {
	quoted := p.take('"')
	stops := `{},"`
	if quoted {
		stops = `"`
	}
	// end is where the element ends, if white space at the end of an unquoted one is left out.
	at, end, escaped := 0, 0, false
	for ; at < len(p.rest) && strings.IndexByte(stops, p.rest[at]) < 0; at++ {
		if p.rest[at] == '\\' {
			at++
			end, escaped = at+1, true
		} else if quoted || !isSpace(p.rest[at]) {
			end = at + 1
		}
	}
	if at >= len(p.rest) {
		p.rest = ""
		return p.unexpected()
	}
	text := p.rest[:end]
	p.rest = p.rest[at:]
	switch {
	case quoted:
		p.take('"')
	case text == "":
		return p.unexpected()
	}
	switch {
	case p.emit == nil:
		return nil
	case escaped:
		return p.emit(StrValue(dropBackslashes(text)))
	case !quoted && strings.EqualFold(text, "null"):
		return p.emit(Null)
	}
	return p.emit(StrValue(text))
}

func dropBackslashes(text string) string {
	plain := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		if text[i] == '\\' {
			i++
		}
		plain = append(plain, text[i])
	}
	return string(plain)
}
