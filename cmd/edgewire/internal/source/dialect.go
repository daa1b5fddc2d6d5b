package source

import (
	"errors"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
)

// dialect is how a file separates and quotes its fields. A quote counts only at the start of a field.
type dialect struct {
	delimiter     byte // a space for any run of spaces and tabs
	quote, escape byte // 0 for none
}

var (
	errOpenQuote  = errors.New("opens a quote that is never closed; if quotes are only text in this file, use --quote none")
	errAfterQuote = errors.New(`has text after its closing quote; if a backslash escapes quotes, use --escape '\', and if they are only text, --quote none`)
)

// record is what cut found.
type record struct {
	cells []cell.Cell
	// end is where it ends, and next where the following one begins.
	end, next int
	// reach is how far cut had to look. If that is the end of the text, more text could change the result.
	reach int
	// fault, if set, is that of the last cell. The record is then only its first line.
	fault error
}

func (d *dialect) isPadding(b byte) bool {
	return b == ' ' || b == '\t' && d.delimiter != '\t'
}

// cut reads the record that text begins with into r.
func (d *dialect) cut(text string, r *record) {
	r.cells, r.fault = r.cells[:0], nil
	at := 0
	skipPadding := func() {
		for at < len(text) && d.isPadding(text[at]) {
			at++
		}
	}
	endsField := func(b byte) bool {
		return b == d.delimiter || b == '\n' || b == '\r' || b == '\t' && d.delimiter == ' '
	}
	for {
		skipPadding()
		start := at
		if d.quote != 0 && at < len(text) && text[at] == d.quote {
			value, size := d.unquote(text[at:])
			at += size
			if d.delimiter != ' ' {
				skipPadding()
			}
			if size == 0 || at < len(text) && !endsField(text[at]) {
				d.fail(text, start, at, r)
				return
			}
			r.cells = append(r.cells, cell.Cell{Text: value, Form: cell.Quoted})
		} else {
			for at < len(text) && !endsField(text[at]) {
				at++
			}
			end := at
			for end > start && d.isPadding(text[end-1]) {
				end--
			}
			if r.cells = append(r.cells, cell.Cell{}); end > start {
				r.cells[len(r.cells)-1] = cell.Cell{Text: text[start:end], Form: cell.Bare}
			}
		}
		if d.delimiter == ' ' {
			skipPadding()
		}
		if at == len(text) || text[at] == '\n' || text[at] == '\r' {
			r.end, r.next = lineEnd(text, at)
			r.reach = r.next
			return
		}
		if d.delimiter != ' ' {
			at++
		}
	}
}

// fail ends a record whose quoted field, from start, stops making sense at another place.
func (d *dialect) fail(text string, start, at int, r *record) {
	end, _ := lineEnd(text, start)
	r.cells = append(r.cells, cell.Cell{Text: text[start:end], Form: cell.Bare})
	r.end, r.next = lineEnd(text, 0)
	if r.fault, r.reach = errAfterQuote, max(at, r.next); at == start {
		r.fault, r.reach = errOpenQuote, len(text)
	} else if at > end {
		r.fault = errOpenQuote
	}
}

// unquote reads the quoted value that text begins with. Its size is 0 if it does not end.
func (d *dialect) unquote(text string) (value string, size int) {
	var unescaped strings.Builder
	start := 1
	for at := 1; at < len(text); at++ {
		if b := text[at]; b != d.quote && (b != d.escape || b == 0) {
			continue
		}
		if at+1 < len(text) && (text[at+1] == d.quote || text[at+1] == text[at]) {
			unescaped.WriteString(text[start:at])
			at++
			start = at
		} else if text[at] == d.quote && start == 1 {
			return text[1:at], at + 1
		} else if text[at] == d.quote {
			return unescaped.String() + text[start:at], at + 1
		}
	}
	return "", 0
}

// filled counts the cells that have any text.
func filled(cells []cell.Cell) (n int) {
	for _, c := range cells {
		if c.Text != "" {
			n++
		}
	}
	return n
}

// isBlank reports whether a record is only spaces and delimiters, or a mark that is no row.
func isBlank(cells []cell.Cell) bool {
	const endOfFileInDOS = "\x1a"
	if first := cells[0]; len(cells) == 1 && first.Form == cell.Bare && (first.Text == endOfFileInDOS || isFence(first.Text)) {
		return true
	}
	return !slices.ContainsFunc(cells, func(c cell.Cell) bool { return c.Form != cell.Null })
}

func isComment(line string) bool {
	line = strings.TrimLeft(line, " \t")
	return line != "" && (line[0] == '#' || line[0] == '%')
}
