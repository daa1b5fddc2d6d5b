package source

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
)

// csvLayout is what sniffing found.
type csvLayout struct {
	*Table
	dialect
	firstLine int64
	// width counts the header's fields, with the empty ones at its end.
	width int
}

type csvRows struct {
	*csvLayout
	window window
	record record
	row    Row
}

func (l *csvLayout) start(ctx context.Context, meter io.Writer) (Rows, error) {
	stream, err := l.Text(ctx, meter)
	return &csvRows{csvLayout: l, window: window{Stream: stream, line: 1}}, err
}

func (r *csvRows) Close() { r.window.Close() }

// lookahead is how much text follows a row, if the file has it, when the row is read.
const lookahead = 4 << 10

func (r *csvRows) Next() (*Row, error) {
	for w := &r.window; ; {
		isSkipped := w.line < r.firstLine || r.IsEdgeList && isComment(w.text)
		if isSkipped {
			r.record.end, r.record.next = lineEnd(w.text, 0)
			r.record.reach = r.record.next
		} else {
			r.cut(w.text, &r.record)
		}
		if r.record.reach+lookahead > len(w.text) && !w.isFinal {
			if grew, err := w.extend(); err != nil {
				return nil, fmt.Errorf("%s: %w", r.Name, err)
			} else if grew {
				continue
			} else if r.record.next+lookahead > len(w.text) {
				return nil, &LineError{File: r.File, Line: w.line, Err: errLongRow}
			}
		}
		if w.text == "" {
			return nil, io.EOF
		}
		r.row = Row{Line: w.line, Raw: w.text[:r.record.end], Cells: r.record.cells}
		w.text, w.line = w.text[r.record.next:], w.line+1+countLines(r.row.Raw)
		if !isSkipped && !isBlank(r.row.Cells) && !slices.Contains(r.options.SkipLines, r.row.Line) {
			r.row.Fault = r.check()
			return &r.row, nil
		}
	}
}

var errLongRow = fmt.Errorf("the row is longer than %d MB", maxRow>>20)

// check finishes the cells of the row, or returns its fault.
func (r *csvRows) check() *Fault {
	cells, columns := r.row.Cells, len(r.Columns)
	switch {
	case r.record.fault != nil:
		return &Fault{len(cells) - 1, cells[len(cells)-1].Text, r.record.fault}
	case r.isTotals():
		return &Fault{-1, r.row.Raw, fmt.Errorf("looks like a row of totals; leave it out with --skip-lines %d, or load it with --keep-totals", r.row.Line)}
	case len(cells) < columns:
		return &Fault{len(cells), r.row.Raw, fmt.Errorf("ends before this column: it has %d of %d fields", len(cells), columns)}
	case filled(cells[columns:]) > 0:
		return &Fault{-1, r.row.Raw, fmt.Errorf("has %d fields instead of %d; see --delimiter and --header if those were misjudged", len(cells), columns)}
	}
	r.row.Cells = cells[:columns]
	isClean := utf8.ValidString(r.row.Raw) && strings.IndexByte(r.row.Raw, 0) < 0
	for i := range r.row.Cells {
		c := &cells[i]
		if !isClean {
			var err error
			if c.Text, err = r.Repair(c.Text); err != nil {
				return &Fault{i, c.Text, err}
			}
		}
		if (c.Form == cell.Bare || r.QuotesAll) && slices.Contains(r.options.Nulls, c.Text) {
			*c = cell.Cell{}
		}
	}
	return nil
}

var totalsLabel = regexp.MustCompile(`^(?i)(grand ?total|sub-?total|totals?|sum|summe|gesamt|totale|totaal):?$`)

// isTotals reports whether the row is the last, and has only a word such as Total and numbers.
func (r *csvRows) isTotals() bool {
	if !r.window.isFinal || len(r.window.text) > lookahead || r.options.KeepsTotals || strings.Trim(r.window.text, " \t\r\n,;|") != "" {
		return false
	}
	cells := slices.DeleteFunc(slices.Clone(r.row.Cells), func(c cell.Cell) bool { return c.Text == "" })
	return len(cells) > 1 && totalsLabel.MatchString(cells[0].Text) && !slices.ContainsFunc(cells[1:], func(c cell.Cell) bool { return !cell.IsTyped(c.Text) })
}
