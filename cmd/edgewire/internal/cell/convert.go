package cell

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/types/jsontext"
	"github.com/edgewire-db/edgewire/sqlmap/columnar"
)

// Converter gives the values of a column as the server reads them. What it does
// not recognise it passes on for the server to judge, unless the kind is inferred.
type Converter struct {
	Kind  Kind
	Style Style
	// IsInferred says that the kind comes from values, perhaps only the first ones.
	IsInferred bool
	// IsVID says that 007 and 7 must not become one.
	IsVID bool
	// ListSeparator, if set, lies between the elements of a list.
	ListSeparator string
}

// Convert returns a NULL for an empty string that the kind cannot hold.
func (c *Converter) Convert(v Cell) (_ Cell, err error) {
	switch {
	case v.Form == Null, c.Kind == Text:
	case v.Form == JSONString && c.Kind == JSON && !c.IsInferred:
		v.Text = string(jsontext.AppendString(nil, v.Text))
	case v.Text == "" && !c.IsInferred:
		return Cell{}, nil
	case c.IsVID:
		v.Text, err = c.vid(v)
	case c.Plain(v.Text) == len(v.Text) && v.Text != "" && v.Form != JSONString:
	default:
		v.Text, err = c.convert(v)
	}
	return v, err
}

func integerKey(c Cell) (string, bool) {
	if c.Text == "" || plainInteger(c.Text) == len(c.Text) {
		return c.Text, c.Text != ""
	}
	// A data frame writes 7 as 7.0 once a value is missing.
	text := c.Text
	if whole, fraction, found := strings.Cut(text, "."); found && fraction == "0" {
		text = whole
	}
	n, err := strconv.ParseInt(text, 10, 64)
	return text, err == nil && strconv.FormatInt(n, 10) == text
}

func (c *Converter) vid(v Cell) (string, error) {
	text, ok := integerKey(v)
	if !ok || c.IsInferred && v.Form == JSONString {
		return "", errors.New("is not a plain integer, and the space's VIDs are int64; other VIDs need a space with vid_type = text")
	}
	return text, nil
}

func (c *Converter) convert(v Cell) (string, error) {
	r, style := read(v), c.Style
	if v.Form == JSONValue || v.Form == Exact {
		style = Point
	}
	if c.IsInferred && (!r.kinds[style].Has(c.Kind) || r.isPadded) {
		return "", fmt.Errorf("does not fit the type %s", c.Kind.SQL())
	}
	family := Integer.from(Numeric)
	switch {
	case c.Kind.isList():
		return c.list(v), nil
	case c.Kind.isMoment():
		family = Date.from(Timestamptz)
	case !c.Kind.isNumber():
		return v.Text, nil
	}
	if r.kinds[style]&family == 0 {
		for _, kinds := range r.kinds {
			if kinds&family != 0 && v.Form != Exact {
				return "", errors.New("is not written as the column's other values are; see --decimal and --date-order")
			}
		}
		return v.Text, nil
	}
	if c.Kind.isMoment() {
		m, _ := readMoment(v.Text)
		if r.kinds[Unsettled] != 0 { // it reads alike either way round, and whatever the column's order is
			style = DayFirst
		}
		date, _, _ := m.date(style)
		if c.Kind == Date && !m.isMidnight() {
			return "", errors.New("has a time of day, which a date cannot hold")
		}
		return m.format(date), nil
	}
	n, _ := readNumber(v.Text, style)
	if c.Kind == Integer {
		if text, isWhole := n.integer(); isWhole {
			return text, nil
		}
	}
	return n.String(), nil
}

func (c *Converter) list(v Cell) string {
	switch {
	case c.ListSeparator != "" && v.Form != JSONValue && v.Form != Exact:
		var literal []byte
		for item := range strings.SplitSeq(v.Text, c.ListSeparator) {
			literal = columnar.AppendArrayItem(append(literal, ','), item)
		}
		return "{" + string(literal[1:]) + "}"
	case v.Text[0] == '[' && jsontext.Validate(v.Text) == nil && jsontext.CheckEscapes(v.Text) == nil:
		return string(columnar.AppendArrayLiteral(nil, jsontext.Of(v.Text)))
	}
	return v.Text
}
