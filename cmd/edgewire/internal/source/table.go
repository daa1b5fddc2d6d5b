package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
)

// Options says what is not to be detected. The zero value detects everything.
type Options struct {
	Format   Format
	Encoding string
	// Delimiter is a space for any run of spaces and tabs. Escape is 0 if quotes are doubled.
	Delimiter, Quote, Escape byte
	HasNoQuotes              bool
	HeaderLine               int64
	HasNoHeader              bool
	// Columns names the columns of a file without a header.
	Columns     []string
	SkipLines   []int64
	Nulls       []string
	KeepsTotals bool
}

// Expectation is what the destination says of a file's first lines.
type Expectation struct {
	// IsName reports whether a cell is a name that a header is likely to have.
	IsName func(string) bool
	// IsEdges says that the rows are edges. MayLackHeader says that their columns are known by position.
	IsEdges, MayLackHeader bool
}

// Column is a column of a file.
type Column struct {
	Name string
	// Type is an SQL type, if the file has types.
	Type string
}

// Table is a file of rows.
type Table struct {
	*File
	Columns []Column
	// Header is the line that goes before rows that are written out again, if there is one.
	Header string
	// IsHeaderless says that the columns are known only by position, and IsEdgeList that the file is laid out as SNAP's are.
	IsHeaderless, IsEdgeList bool
	Delimiter                byte
	// QuotesAll says that every field is in quotes, so that the file has no other way to write NULL than "".
	QuotesAll bool
	// Notes says what was detected or passed over.
	Notes []string

	start func(context.Context, io.Writer) (Rows, error)
}

// Row is one row of a file. It is lent, with the bytes of its strings, until the next one is read.
type Row struct {
	// Line counts rows in a file that has no lines.
	Line  int64
	Raw   string
	Cells []cell.Cell
	// Fault, if set, says why the cells are not to be used.
	Fault *Fault
}

// Fault is what is wrong with a row.
type Fault struct {
	// Column is -1 for a fault of the whole row.
	Column int
	Value  string
	Err    error
}

// Rows is one pass over a table.
type Rows interface {
	// Next returns io.EOF after the last row.
	Next() (*Row, error)
	Close()
}

// Table finds the file's columns.
func (f *File) Table(ctx context.Context, expected Expectation) (t *Table, err error) {
	switch t = (&Table{File: f}); f.Format {
	case CSV:
		err = t.sniffCSV(expected)
	case JSONL:
		err = t.findKeys(ctx)
	default:
		err = t.readSchema()
	}
	if located := new(LineError); err != nil && !errors.As(err, &located) {
		err = fmt.Errorf("%s: %w", f.Name, err)
	}
	return t, err
}

// Rows starts a pass, which writes the bytes that it gets through to meter.
func (t *Table) Rows(ctx context.Context, meter io.Writer) (Rows, error) { return t.start(ctx, meter) }

// LineError is a fault and its place.
type LineError struct {
	File   *File
	Line   int64
	Column string
	Err    error
}

func (e *LineError) Error() string {
	unit := "line"
	if e.File.Format == Parquet || e.File.Format == Arrow {
		unit = "row"
	}
	place := fmt.Sprintf("%s, %s %d", e.File.Name, unit, e.Line)
	if e.Column != "" {
		place += ", column " + strconv.Quote(e.Column)
	}
	return place + ": " + e.Err.Error()
}

func (e *LineError) Unwrap() error { return e.Err }

// Explain gives a row's fault as an error that names the file, line, column and value.
func (t *Table) Explain(line int64, fault *Fault) error {
	err := &LineError{File: t.File, Line: line, Err: fmt.Errorf("%s %w", Show(fault.Value), fault.Err)}
	if fault.Column >= 0 && fault.Column < len(t.Columns) {
		err.Column = t.Columns[fault.Column].Name
	}
	return err
}

// Show quotes a value for a message, or its start if it is long.
func Show(value string) string {
	if shown := fmt.Sprintf("%.100q", value); shown != strconv.Quote(value) {
		return shown + "…"
	}
	return strconv.Quote(value)
}

// AppendCSV writes a cell as a field of PostgreSQL's CSV, which this package reads alike.
func AppendCSV(dst []byte, c cell.Cell, delimiter byte) []byte {
	text := c.Text
	if c.Form == cell.Null {
		return dst
	}
	isPlain := text != "" && text[0] > ' ' && text[0] != '\\' && text[len(text)-1] > ' '
	for i := 0; isPlain && i < len(text); i++ {
		isPlain = text[i] != delimiter && text[i] != '"' && text[i] >= ' '
	}
	if isPlain {
		return append(dst, text...)
	}
	return append(append(append(dst, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}
