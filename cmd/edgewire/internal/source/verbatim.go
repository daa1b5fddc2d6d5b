package source

import (
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
)

// Verbatim finds the lines of a CSV file that the server can read as they are,
// which in a clean file is all of them. It looks at each byte once and copies none.
type Verbatim struct {
	// Delimiter and LineEnd are what its lines have.
	Delimiter byte
	LineEnd   string

	rows    *csvRows
	columns []VerbatimColumn
	// stops holds the bytes at which a scan of unquoted text must look closer.
	stops [256]bool
	// pause is how many calls to pass over, and backoff the next pause, in a file whose lines seldom qualify.
	pause, backoff int
}

// VerbatimColumn is what a column's values must be like.
type VerbatimColumn struct {
	*cell.Converter
	IsRequired bool
}

// NewVerbatim returns nil unless some lines of a pass could qualify.
func NewVerbatim(pass Rows, columns []VerbatimColumn) *Verbatim {
	r, isCSV := pass.(*csvRows)
	if !isCSV || len(columns) != r.width || r.quote != '"' || r.escape != 0 || r.options.Nulls != nil || r.options.SkipLines != nil || delimiterNames[r.delimiter] == "" {
		return nil
	}
	v := &Verbatim{Delimiter: r.delimiter, LineEnd: "\n", rows: r, columns: columns}
	if end, next := lineEnd(r.head, 0); next == end+2 {
		v.LineEnd = "\r\n"
	}
	if before, _, _ := strings.Cut(r.head[len(r.head)/2:], "\n"); r.delimiter == ' ' && strings.Contains(before, "\t") {
		v.Delimiter = '\t'
	}
	for b := range v.stops {
		v.stops[b] = b < ' ' || b >= utf8.RuneSelf || b == '"' || b == int(r.delimiter)
	}
	return v
}

// Take consumes the lines that qualify, if any come next. The pass goes on after them.
func (v *Verbatim) Take() string {
	w := &v.rows.window
	if v.pause > 0 || w.line < v.rows.firstLine {
		v.pause--
		return ""
	}
	// The last rows are left to the pass, which knows totals and an end that is not a line's.
	text, size, lines := w.text[:max(len(w.text)-lookahead, 0)], 0, int64(0)
	for n := v.line(text); n > 0; n = v.line(text[size:]) {
		size, lines = size+n, lines+1
	}
	if v.pause, v.backoff = v.backoff, min(2*v.backoff+1, 64); lines > 0 {
		v.pause, v.backoff = 0, 0
	}
	w.text, w.line = w.text[size:], w.line+lines
	return text[:size]
}

// line returns the length of the line that text begins with, or 0 if it does not qualify.
func (v *Verbatim) line(text string) int {
	at, last := 0, len(v.columns)-1
	for i := range v.columns {
		var n int
		c := &v.columns[i]
		if c.Kind == cell.Text {
			n = v.plainText(text[at:])
		} else {
			n = c.Plain(text[at:])
		}
		if at += n; at >= len(text) || n == 0 && (c.IsRequired || v.rows.delimiter == ' ') || i < last && text[at] != v.Delimiter {
			return 0
		}
		at++
	}
	// A comment, a fence or COPY's end marker could begin so, and only delimiters make a blank row.
	if first := text[0]; first == '#' || first == '%' || first == '`' || first == '\\' || at == last+1 || !strings.HasPrefix(text[at-1:], v.LineEnd) {
		return 0
	}
	return at - 1 + len(v.LineEnd)
}

// plainText returns the length of a field of text that needs no trimming or repair.
func (v *Verbatim) plainText(text string) int {
	if text == "" || text[0] == ' ' {
		return 0
	}
	if text[0] == '"' {
		return plainQuoted(text)
	}
	at := 0
	for at < len(text) {
		if !v.stops[text[at]] {
			at++
		} else if _, size := utf8.DecodeRuneInString(text[at:]); size > 1 {
			at += size
		} else {
			break
		}
	}
	if at > 0 && text[at-1] == ' ' {
		return 0
	}
	return at
}

func plainQuoted(text string) int {
	for at := 1; at+1 < len(text) && (text[at] >= ' ' || text[at] == '\t'); at++ {
		if text[at] != '"' {
			continue
		}
		if at++; text[at] != '"' && utf8.ValidString(text[:at]) {
			return at
		} else if text[at] != '"' {
			break
		}
	}
	return 0
}
