// Package copyformat reads and writes the text, CSV and binary formats of COPY,
// with PostgreSQL's rules and errors, and connects Parquet and Arrow to it. It knows only byte streams, types and batches.
//
// Reading has two stages. The goroutine that calls [Reader.Next] checks the
// encoding and cuts the stream into records, which takes state that runs through
// the whole input. Other goroutines split blocks of records into fields and
// convert them. Blocks are handed out in order and an error waits behind the rows
// before it, so the first bad line is the one reported.
package copyformat

import (
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/columnar"
)

// Column is one of the columns that are copied.
type Column struct {
	Name string
	Type *types.Type
	Mod  int32
}

// Format is the validated options and the columns of one COPY. It never changes.
type Format struct {
	columns                  []column
	layout                   layout
	columnar                 columnar.Format // if set, layout is binaryLayout
	header                   headerMode
	delimiter, quote, escape byte
	null                     string
	charset                  *charset // nil for UTF-8
}

type column struct {
	Column
	forceQuote, forceNotNull, forceNull bool
}

type layout uint8

const (
	textLayout layout = iota
	csvLayout
	binaryLayout
)

type headerMode uint8

const (
	noHeader headerMode = iota
	anyHeader
	matchingHeader
)

// NewFormat validates the options of a COPY FROM, or else of a COPY TO.
//
// FREEZE is checked and has no effect. A name in a FORCE option that is not among
// columns is reported as not referenced; only the caller knows whether it exists.
func NewFormat(options []Option, columns []Column, isFrom bool) (*Format, error) {
	s := settings{isFrom: isFrom}
	for i, option := range options {
		// A FORMAT without a value is refused for that, even if it is the second.
		_, given := option.argument()
		repeated := slices.ContainsFunc(options[:i], func(o Option) bool { return o.Name == option.Name })
		if repeated && (given || option.Name != "format") {
			return nil, sqlerr.New(sqlerr.SyntaxError, "conflicting or redundant options").At(option.Location)
		}
		if err := s.set(option); err != nil {
			return nil, err
		}
	}
	f, err := s.resolve()
	if err != nil {
		return nil, err
	}
	for _, c := range columns {
		f.columns = append(f.columns, column{Column: c, forceQuote: s.forceQuote.All})
	}
	if err := f.force(s.forceQuote, func(c *column) { c.forceQuote = true }); err != nil {
		return nil, err
	}
	if err := f.force(s.forceNotNull, func(c *column) { c.forceNotNull = true }); err != nil {
		return nil, err
	}
	if err := f.force(s.forceNull, func(c *column) { c.forceNull = true }); err != nil {
		return nil, err
	}
	return f, nil
}

// IsBinary reports whether the format is binary rather than text or CSV.
func (f *Format) IsBinary() bool { return f.layout == binaryLayout }

// force marks the columns that a FORCE option lists.
func (f *Format) force(option Option, mark func(*column)) error {
	for i, name := range option.List {
		if slices.Contains(option.List[:i], name) {
			return sqlerr.New(sqlerr.DuplicateColumn, `column "%s" specified more than once`, name)
		}
		at := slices.IndexFunc(f.columns, func(c column) bool { return c.Name == name })
		if at < 0 {
			return sqlerr.New(sqlerr.InvalidColumnReference, `%s column "%s" not referenced by COPY`, strings.ToUpper(option.Name), name)
		}
		mark(&f.columns[at])
	}
	return nil
}
