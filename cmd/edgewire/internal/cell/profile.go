package cell

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
)

// Sighting is a value and where it is.
type Sighting struct {
	Line int64
	Text string
}

// vote narrows the styles of numbers, or of dates, in a column. It passes over a value that contradicts those before it.
type vote struct {
	styles                 uint8 // a bit for each; none while no value depends on a style
	example                Sighting
	hasComma, hasShortYear bool
}

func (v *vote) add(r *reading, first, last Style, at Sighting) {
	var styles uint8
	for style := first; style <= last; style++ {
		if r.kinds[style] != 0 {
			styles |= 1 << style
		}
	}
	if v.styles == 0 && styles != 0 {
		v.styles, v.example = styles, Sighting{at.Line, strings.Clone(at.Text)}
	}
	if v.styles&styles != 0 {
		v.styles &= styles
		v.hasComma, v.hasShortYear = v.hasComma || strings.Contains(at.Text, ","), v.hasShortYear || r.hasShortYear
	}
}

func (v *vote) winner() Style {
	if bits.OnesCount8(v.styles) != 1 || v.hasShortYear {
		return Unsettled
	}
	return Style(bits.TrailingZeros8(v.styles))
}

// Profile is what a column's values have shown. The zero value is ready.
type Profile struct {
	// excluded holds, for each style, the kinds that some value does not fit.
	excluded       [styleCount]Kinds
	numbers, dates vote
	values, typed  int
	spoiler        Sighting
	// The letters t and f are booleans only together. A word counts as both.
	hasTrue, hasFalse bool
	// isNoKey says that some value is not a plain whole number.
	isNoKey bool
}

// Observe adds a value.
func (p *Profile) Observe(c Cell, line int64) {
	if c.Form == Null {
		return
	}
	r, at := read(c), Sighting{line, c.Text}
	if p.values++; r.kinds != (reading{}).kinds {
		p.typed++
	}
	if r.kinds[Unsettled] == 0 {
		p.numbers.add(&r, Point, Comma, at)
		p.dates.add(&r, DayFirst, YearFirst, at)
	} else if r.kinds[Unsettled].Has(Boolean) {
		p.hasTrue, p.hasFalse = p.hasTrue || c.Text != "f", p.hasFalse || c.Text != "t"
	}
	if !p.isNoKey {
		_, isKey := integerKey(c)
		p.isNoKey = !isKey || c.Form == JSONString
	}
	var left Kinds
	for style, kinds := range r.kinds {
		if r.isPadded {
			kinds = 0
		}
		p.excluded[style] |= ^kinds
		left |= ^p.excluded[style]
	}
	if left == 0 && p.spoiler.Line == 0 && !r.isPadded {
		p.spoiler = Sighting{line, strings.Clone(c.Text)}
	} else if left == 0 && p.spoiler.Line == 0 {
		p.spoiler.Line = -1
	}
}

// HasStyle reports whether some value depends on a style.
func (p *Profile) HasStyle() bool { return p.numbers.styles|p.dates.styles != 0 }

// FitsIntegerKey reports whether the values can be integer VIDs.
func (p *Profile) FitsIntegerKey() bool { return !p.isNoKey }

// Spoiler returns the value that made text of a column that mostly has a type, or of amounts with a sign or a unit.
func (p *Profile) Spoiler() (Sighting, bool) {
	bare := strings.Trim(p.spoiler.Text, "$€£¥%()- ")
	isNullWord := p.typed > 0 && slices.Contains(nullWords, strings.ToLower(bare))
	return p.spoiler, p.spoiler.Line > 0 && (2*p.typed >= p.values || isNullWord || IsTyped(bare))
}

var nullWords = []string{"", "na", "n/a", "#n/a", "null", "none", `\n`, "?", "."}

// Conventions is what is known of a file's styles besides a column's own values.
type Conventions struct {
	// Decimal and Order are given by the user.
	Decimal, Order Style
	// HasSemicolons says that the file is likely from where the comma is the decimal mark.
	HasSemicolons bool
	shown         uint8
}

// Learn notes the styles that a column settles, for the file's other columns.
func (c *Conventions) Learn(p *Profile) {
	for _, style := range []Style{p.numbers.winner(), p.dates.winner()} {
		if style != Unsettled && ^p.excluded[style] != 0 && (style != Comma || p.numbers.hasComma) {
			c.shown |= 1 << style
		}
	}
}

// AmbiguityError says that a column can be read in two ways.
type AmbiguityError struct {
	Sighting
	Problem string
}

func (e *AmbiguityError) Error() string { return fmt.Sprintf("%q %s", e.Text, e.Problem) }

func (c *Conventions) settle(v *vote, given Style) Style {
	if given != Unsettled || v.styles == 0 {
		return given
	}
	if style := v.winner(); style != Unsettled {
		return style
	}
	narrowed := *v
	narrowed.styles &= c.shown
	return narrowed.winner()
}

func (p *Profile) numberStyle(c *Conventions) (Style, error) {
	switch style := c.settle(&p.numbers, c.Decimal); {
	case style != Unsettled || p.numbers.styles == 0:
		return style, nil
	case !p.numbers.hasComma && !c.HasSemicolons:
		return Point, nil
	}
	return Unsettled, &AmbiguityError{p.numbers.example, "may have decimals or thousands; name the decimal mark with --decimal point or --decimal comma"}
}

func (p *Profile) dateStyle(c *Conventions) (Style, error) {
	switch style := c.settle(&p.dates, c.Order); {
	case style != Unsettled || p.dates.styles == 0:
		return style, nil
	case p.dates.hasShortYear:
		return Unsettled, &AmbiguityError{p.dates.example, "has a year of two digits; read it as 1969 to 2068 with --date-order dmy, mdy or ymd"}
	}
	return Unsettled, &AmbiguityError{p.dates.example, "may be day first or month first; say which with --date-order dmy or --date-order mdy"}
}

// Style gives the style in which to read the values into a column of a kind.
func (p *Profile) Style(kind Kind, c *Conventions) (Style, error) {
	switch {
	case kind.isNumber():
		return p.numberStyle(c)
	case kind.isMoment():
		return p.dateStyle(c)
	}
	return Unsettled, nil
}

// Kinds gives the kinds that fit every value.
func (p *Profile) Kinds(c *Conventions) (Kinds, error) {
	if p.values == 0 {
		return AnyKind, nil
	}
	var possible Kinds
	for _, excluded := range p.excluded {
		possible |= ^excluded
	}
	style, err := p.Style(possible.First(), c)
	// Without any decimal comma, 192.168.100.200 is not a number with thousands.
	isDotted := style == Comma && p.numbers.styles != 0 && !p.numbers.hasComma && !c.HasSemicolons && c.Decimal != Comma && c.shown&(1<<Comma) == 0
	if isDotted || possible.Has(Boolean) && p.hasTrue != p.hasFalse {
		return 0, err
	}
	return ^p.excluded[style], err
}
