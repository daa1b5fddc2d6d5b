package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
)

// maxKeys is the most columns that a table can have.
const maxKeys = 1600

// jsonRows reads an object a line or, in a file that begins so, objects in an array or over several lines.
type jsonRows struct {
	*Table
	window     window
	places     map[string]int // of each key, as it is spelled
	isFreeForm bool
	isOpen     bool // an array has begun and not ended
	addsKeys   bool
	row        Row
	seen       []bool
}

var freeForm = regexp.MustCompile(remarks + `(\[|\{\s*[\r\n])`)

// findKeys reads the whole file, since any object may bring a new key.
func (t *Table) findKeys(ctx context.Context) error {
	places, isFreeForm := map[string]int{}, freeForm.MatchString(t.head)
	start := func(ctx context.Context, meter io.Writer) (*jsonRows, error) {
		stream, err := t.Text(ctx, meter)
		return &jsonRows{Table: t, window: window{Stream: stream, line: 1}, places: places, isFreeForm: isFreeForm}, err
	}
	t.start = func(ctx context.Context, meter io.Writer) (Rows, error) { return start(ctx, meter) }
	rows, err := start(ctx, io.Discard)
	if err != nil {
		return err
	}
	defer rows.Close()
	rows.addsKeys = true
	noRows := errors.New("it has no objects with any keys")
	for isFirst := true; ; isFirst = false {
		switch row, err := rows.Next(); {
		case err == io.EOF && len(t.Columns) == 0:
			return noRows
		case err == io.EOF:
			return nil
		case err != nil:
			return err
		case isFirst && row.Fault != nil:
			noRows = t.Explain(row.Line, row.Fault)
		}
	}
}

func (r *jsonRows) Close() { r.window.Close() }

func (r *jsonRows) Next() (*Row, error) {
	for w := &r.window; ; {
		end, next, isRow := r.cut(w.text)
		if next == len(w.text) && !w.isFinal {
			if grew, err := w.extend(); err != nil || !grew {
				return nil, &LineError{File: r.File, Line: w.line, Err: cmp.Or(err, errLongRow)}
			}
			continue
		}
		if w.text == "" && r.isOpen {
			return nil, &LineError{File: r.File, Line: w.line, Err: errors.New("the file is cut short: its array does not end")}
		} else if w.text == "" {
			return nil, io.EOF
		}
		r.row.Line, r.row.Raw = w.line, w.text[:end]
		if first := w.text[0]; !isRow && (first == '[' || first == ']') {
			r.isOpen = first == '['
		}
		w.text, w.line = w.text[next:], w.line+countLines(w.text[:next])
		if isRow && !slices.Contains(r.options.SkipLines, r.row.Line) {
			r.row.Fault = r.split(strings.TrimRight(r.row.Raw, " \t,"))
			return &r.row, nil
		}
	}
}

// cut finds the end of the row, or of the filler between rows, that text begins with.
func (r *jsonRows) cut(text string) (end, next int, isRow bool) {
	if rest := strings.TrimLeft(text, " \t\r\n,"+byteOrderMark); len(rest) < len(text) || text == "" {
		return 0, len(text) - len(rest), false
	}
	if r.isFreeForm && (text[0] == '[' && !r.isOpen || text[0] == ']') {
		return 0, 1, false
	}
	if !r.isFreeForm || text[0] != '{' && text[0] != '[' {
		end, next = lineEnd(text, 0)
		return end, next, !strings.HasPrefix(text, "//") && text[0] != '#' && !isFence(text[:end])
	}
	depth := 0
	outsideStrings(text, func(at int) bool {
		switch text[at] {
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		}
		end = at + 1
		return depth > 0
	})
	if depth > 0 {
		end = len(text)
	}
	return end, end, true
}

// outsideStrings visits the bytes of JSON that are not in a string, until visit returns false.
func outsideStrings(text string, visit func(at int) bool) {
	isInString := false
	for at := 0; at < len(text); at++ {
		switch {
		case text[at] == '"':
			isInString = !isInString
		case isInString && text[at] == '\\':
			at++
		case !isInString && !visit(at):
			return
		}
	}
}

// Python writes floats that JSON lacks as bare words. They pass through the parser as strings with this mark.
const floatMark = "\uFDD0"

// relax mends a comma before a closing bracket, and floats that are words.
func relax(text string) string {
	var mended strings.Builder
	done := 0
	outsideStrings(text, func(at int) bool {
		if rest := strings.TrimLeft(text[at+1:], " \t\r\n"); text[at] == ',' && rest != "" && (rest[0] == '}' || rest[0] == ']') {
			mended.WriteString(text[done:at])
			done = at + 1
		}
		for _, word := range []string{"NaN", "-Infinity", "Infinity"} {
			if at >= done && strings.HasPrefix(text[at:], word) {
				mended.WriteString(text[done:at] + `"` + floatMark + word + `"`)
				done = at + len(word)
			}
		}
		return true
	})
	return mended.String() + text[done:]
}

func (r *jsonRows) split(text string) *Fault {
	text, err := r.Repair(text)
	if err != nil {
		return &Fault{-1, text, err}
	}
	isRelaxed := jsontext.Validate(text) != nil
	if isRelaxed {
		if text = relax(text); jsontext.Validate(text) != nil {
			return &Fault{-1, r.row.Raw, fmt.Errorf("is not valid JSON: %s", sqlerr.From(jsontext.Validate(text)).Detail)}
		}
	}
	object := jsontext.Of(text)
	if object.Kind() != jsontext.Object {
		return &Fault{-1, text, errors.New("is not a JSON object")}
	}
	r.row.Cells, r.seen = append(r.row.Cells[:0], make([]cell.Cell, len(r.Columns))...), append(r.seen[:0], make([]bool, len(r.Columns))...)
	for key, value := range object.Parts() {
		place, err := r.place(key)
		if err != nil {
			return &Fault{-1, key.Inner(), err}
		}
		if r.seen[place] {
			return &Fault{place, text, errors.New("has this key twice")}
		}
		if r.seen[place] = true; jsontext.CheckEscapes(string(value)) != nil {
			return &Fault{place, string(value), errEscape}
		}
		c := &r.row.Cells[place]
		switch value.Kind() {
		case jsontext.Null:
		case jsontext.String:
			if *c = (cell.Cell{Text: value.Text(), Form: cell.JSONString}); slices.Contains(r.options.Nulls, c.Text) {
				*c = cell.Cell{}
			}
		default:
			*c = cell.Cell{Text: string(value), Form: cell.JSONValue}
		}
		if isRelaxed && strings.Contains(c.Text, floatMark) {
			*c = cell.Cell{Text: strings.ReplaceAll(c.Text, floatMark, ""), Form: cell.JSONValue}
		}
	}
	return nil
}

var errEscape = errors.New("has a NUL character or half of a surrogate pair, which text cannot hold")

// place returns the column of a key.
func (r *jsonRows) place(key jsontext.Value) (int, error) {
	if place, known := r.places[string(key)]; known {
		return place, nil
	}
	if jsontext.CheckEscapes(string(key)) != nil {
		return 0, errEscape
	}
	name := strings.Clone(strings.TrimSpace(key.Text()))
	place := slices.IndexFunc(r.Columns, func(c Column) bool { return strings.EqualFold(c.Name, name) })
	if place < 0 {
		if place = len(r.Columns); place == maxKeys || !r.addsKeys {
			return 0, fmt.Errorf("is one key too many: a table has at most %d columns", maxKeys)
		}
		r.Columns, r.row.Cells, r.seen = append(r.Columns, Column{Name: name}), append(r.row.Cells, cell.Cell{}), append(r.seen, false)
	}
	if len(r.places) < 4*maxKeys {
		r.places[strings.Clone(string(key))] = place
	}
	return place, nil
}
