// Package cell reads values as people write them, and infers a column's type from them.
//
// Some values read differently by [Style]: 1,234 and 03/04/2020. A [Profile]
// keeps the readings that all of a column's values allow, and gives a [Converter]
// that writes each value as the server expects it.
package cell

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/types/jsontext"
)

// Form is how a file wrote a value.
type Form uint8

// The forms.
const (
	Null       Form = iota
	Bare            // unquoted text
	Quoted          // quoted text, which says nothing of its type
	JSONString      // decoded
	JSONValue       // a number, a boolean, an array or an object, as it was written
	Exact           // the text form of a typed value
)

// Cell is one value of a row.
type Cell struct {
	Text string
	Form Form
}

// Kind is a sort of column. Inference picks the first that fits.
type Kind uint8

// The kinds.
const (
	Empty Kind = iota // no value was seen
	Boolean
	Integer
	Float
	Numeric
	Date
	Timestamp
	Timestamptz
	Time
	IntegerList
	FloatList
	TextList
	JSON
	Text
)

var sqlNames = [...]string{
	"text", "boolean", "bigint", "double precision", "numeric", "date", "timestamp", "timestamptz", "time",
	"bigint[]", "double precision[]", "text[]", "jsonb", "text",
}

// SQL names the type that a new column gets.
func (k Kind) SQL() string { return sqlNames[k] }

func (k Kind) isNumber() bool { return k >= Integer && k <= Numeric }
func (k Kind) isMoment() bool { return k >= Date && k <= Timestamptz }
func (k Kind) isList() bool   { return k >= IntegerList && k <= TextList }

// KindOf gives the kind of an SQL type.
func KindOf(sqlType string) Kind {
	name := strings.ToLower(strings.TrimSpace(sqlType))
	if strings.HasSuffix(name, "]") {
		return TextList
	}
	word, _, _ := strings.Cut(strings.ReplaceAll(name, "(", " "), " ")
	switch word {
	case "boolean", "bool":
		return Boolean
	case "smallint", "integer", "bigint", "int", "int2", "int4", "int8", "int16", "int32", "int64":
		return Integer
	case "real", "double", "float", "float4", "float8":
		return Float
	case "numeric", "decimal":
		return Numeric
	case "date":
		return Date
	case "timestamp", "datetime", "timestamptz":
		if word == "timestamptz" || strings.HasSuffix(name, " with time zone") {
			return Timestamptz
		}
		return Timestamp
	case "time":
		return Time
	case "json", "jsonb":
		return JSON
	}
	return Text
}

// Kinds is a set of kinds.
type Kinds uint16

// from gives the kinds from k to last.
func (k Kind) from(last Kind) Kinds { return 1<<(last+1) - 1<<k }

func (k Kind) only() Kinds { return 1 << k }

// AndWider gives k and the kinds that hold all its values.
func (k Kind) AndWider() Kinds {
	switch {
	case k.isNumber():
		return k.from(Numeric)
	case k.isMoment():
		return k.from(Timestamptz)
	}
	return k.only()
}

// Has reports whether k is in the set.
func (s Kinds) Has(k Kind) bool { return s&k.only() != 0 }

// First gives the narrowest kind in the set.
func (s Kinds) First() Kind {
	k := Empty
	for k < Text && !s.Has(k) {
		k++
	}
	return k
}

// AnyKind is what a column without values could be.
const AnyKind = ^Kinds(0)

// Style is a convention for numbers or for dates.
type Style uint8

// The styles.
const (
	Unsettled Style = iota // the values must read alike in all
	Point
	Comma
	DayFirst
	MonthFirst
	YearFirst
	styleCount
)

// reading is all that a value could be.
type reading struct {
	// kinds has an entry for each style. Under Unsettled it is empty for a value that depends on one.
	kinds [styleCount]Kinds
	// isPadded says that a number has zeros or a plus before it, which only a column of numbers may drop.
	isPadded     bool
	hasShortYear bool
}

func alike(kinds Kinds) (r reading) {
	for style := range r.kinds {
		r.kinds[style] = kinds
	}
	return r
}

func read(c Cell) reading {
	text := c.Text
	switch {
	case text == "":
		return reading{}
	case c.Form == JSONValue && (text[0] == '[' || text[0] == '{'):
		return alike(nestedKinds(jsontext.Value(text)))
	case c.Form == JSONValue:
		r := read(Cell{text, Bare})
		return alike(r.kinds[Point])
	case c.Form != JSONString && isBoolean(text):
		return alike(Boolean.only())
	}
	if r, ok := readNumbers(text); ok {
		r.isPadded = r.isPadded || c.Form == JSONString
		return r
	}
	if r, ok := readMoments(text); ok {
		return r
	}
	if isTime(text) {
		return alike(Time.only())
	}
	return reading{}
}

func isBoolean(text string) bool {
	return text == "t" || text == "f" || strings.EqualFold(text, "true") || strings.EqualFold(text, "false")
}

func nestedKinds(v jsontext.Value) Kinds {
	if v.Kind() != jsontext.Array {
		return JSON.only()
	}
	kinds := IntegerList.from(JSON)
	for _, item := range v.Parts() {
		fits := JSON.only()
		switch item.Kind() {
		case jsontext.Null:
			continue
		case jsontext.String:
			fits |= TextList.only()
		case jsontext.Number:
			scalar := read(Cell{string(item), JSONValue}).kinds[Point]
			fits |= scalar & Integer.from(Float) << (IntegerList - Integer)
		}
		kinds &= fits
	}
	return kinds
}

// IsTyped reports whether text is a number, a date or a time, and so unlikely to be a column's name.
func IsTyped(text string) bool {
	for _, kinds := range read(Cell{text, Bare}).kinds {
		if kinds&^Boolean.only() != 0 {
			return true
		}
	}
	return false
}

func isDigit(b byte) bool { return b-'0' <= 9 }

// cutDigits splits text after the digits that it begins with.
func cutDigits(text string) (digits, rest string) {
	n := countDigits(text)
	return text[:n], text[n:]
}
