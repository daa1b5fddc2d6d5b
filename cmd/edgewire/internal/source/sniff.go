package source

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
)

const (
	sampleRows = 200
	// maxPreamble is the most rows of titles, besides comments, above a header.
	maxPreamble = 30
)

// sample is the first rows of a file that are not blank, as one dialect reads them.
type sample struct {
	dialect
	expected Expectation
	rows     []sampleRow
	// width is the most common number of fields above one, and fitting how many rows have it.
	width, fitting int
	// first is the header, or the first row of data if there is none.
	first int
}

type sampleRow struct {
	line, nextLine int64
	raw            string
	cells          []cell.Cell
	filled         int
	fault          error
	isComment      bool
	followsBlank   bool
}

// separatorLine tells Excel the delimiter.
var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([^\w\r\n"])"?[,;\t]*[\r\n]`)

func (t *Table) takeSample(d dialect, expected Expectation) *sample {
	s, widths := &sample{dialect: d, expected: expected, width: 1}, map[int]int{}
	var r record
	followsBlank, counted := false, 0
	for text, line := t.head, int64(1); text != "" && counted < sampleRows; text = text[r.next:] {
		if d.cut(text, &r); r.reach == len(text) && !t.isWhole && len(s.rows) > 0 {
			break
		}
		row := sampleRow{line, line + countLines(text[:r.end]) + 1, text[:r.end], slices.Clone(r.cells), filled(r.cells), r.fault, isComment(text), followsBlank}
		line = row.nextLine
		isSkipped := row.line < t.options.HeaderLine || slices.Contains(t.options.SkipLines, row.line) || row.line == 1 && separatorLine.MatchString(text)
		if followsBlank = isBlank(r.cells); followsBlank || isSkipped {
			continue
		}
		if s.rows = append(s.rows, row); row.isComment && (len(r.cells) == 1 || d.delimiter == ' ' || row.raw[1] == ' ') {
			continue
		}
		if counted++; r.fault == nil && len(r.cells) > 1 {
			if widths[len(r.cells)]++; widths[len(r.cells)] >= s.fitting {
				s.width, s.fitting = len(r.cells), widths[len(r.cells)]
			}
		}
	}
	for titles := 0; t.options.HeaderLine == 0 && titles < maxPreamble && s.first+1 < len(s.rows); s.first++ {
		if row := &s.rows[s.first]; row.isComment && s.isComment(s.first) {
			continue
		} else if titles++; t.options.HasNoHeader || !s.isTitle(s.first) {
			break
		}
	}
	return s
}

// isComment tells a remark from a header such as "#id,name", and from a row such as "#1,Ada".
func (s *sample) isComment(i int) bool {
	row, next := &s.rows[i], &s.rows[i+1]
	switch {
	case s.delimiter == ' ' || len(row.cells) != s.width:
		return true
	case s.width == 1:
		return strings.HasPrefix(row.raw[1:], " ") || s.hasKnownName(i+1)
	case s.expected.IsEdges && (s.delimiter == '\t' || next.isComment) && !s.hasKnownName(i):
		return true
	}
	return row.filled == 1 || s.couldBeHeader(i+1) && s.showsNames(i+1) || next.isComment && strings.HasPrefix(next.raw[1:], " ")
}

func (s *sample) hasKnownName(i int) bool {
	return slices.ContainsFunc(s.rows[i].cells, func(c cell.Cell) bool { return c.Text != "" && s.expected.IsName(c.Text) })
}

func (s *sample) hasTypedCell(i int) bool {
	return slices.ContainsFunc(s.rows[i].cells, func(c cell.Cell) bool { return cell.IsTyped(c.Text) })
}

func (s *sample) couldBeHeader(i int) bool {
	row := &s.rows[i]
	return !row.isComment && len(row.cells) >= s.width-1 && row.filled >= min(s.width, 2) && (!s.hasTypedCell(i) || s.hasKnownName(i))
}

// typedBelow looks at the columns that mostly hold numbers or dates after a row. It counts them,
// and those where the row has a word or a value of its own.
func (s *sample) typedBelow(i int) (columns, words, values int) {
	below := s.rows[i+1 : min(i+21, len(s.rows))]
	for column, c := range s.rows[i].cells {
		typed, untyped := 0, 0
		for _, row := range below {
			switch {
			case row.isComment || column >= len(row.cells) || row.cells[column].Text == "":
			case cell.IsTyped(row.cells[column].Text):
				typed++
			default:
				untyped++
			}
		}
		if typed == 0 || typed < untyped {
			continue
		}
		if columns++; cell.IsTyped(c.Text) {
			values++
		} else if c.Text != "" {
			words++
		}
	}
	return columns, words, values
}

// showsNames reports whether there is evidence that a row names the columns.
func (s *sample) showsNames(i int) bool {
	_, words, _ := s.typedBelow(i)
	return words > 0 || s.hasKnownName(i)
}

// isTitle reports whether a row is a title, a note or the names of groups of columns, above the header.
func (s *sample) isTitle(i int) bool {
	row := &s.rows[i]
	if s.width == 1 {
		isPhrase := strings.Contains(row.raw, " ") && i+2 < len(s.rows) && !s.rows[i+2].followsBlank && !s.hasTypedCell(i+1)
		return !s.hasKnownName(i) && (s.hasKnownName(i+1) || s.rows[i+1].followsBlank && (isPhrase || s.showsNames(i+1)))
	}
	isApart := false
	for h := i + 1; h < min(i+maxPreamble, len(s.rows)); h++ {
		header := &s.rows[h]
		isApart = isApart || header.followsBlank
		switch isNarrower := 2*row.filled <= header.filled; {
		case !s.couldBeHeader(h):
			if 2*header.filled > s.width && s.hasTypedCell(h) && len(header.cells) == s.width && !s.rows[min(h+1, len(s.rows)-1)].followsBlank && header.filled > 2 {
				return row.filled == 1 && isApart // the data has begun
			}
		case s.showsNames(h) && row.filled < header.filled, isApart && isNarrower:
			return true
		case isApart && s.showsNames(h) && len(row.cells) == s.width && s.width == 2:
			return s.hasTypedCell(i) || s.hasKnownName(h) && !s.hasKnownName(i)
		case row.filled == 1 && header.filled > 2 && (len(row.cells) > 1 || strings.Contains(row.raw, " ")):
			return true
		case header.filled >= s.width-1 && header.filled > 2:
			return false
		}
	}
	return false
}

// rank orders dialects by how well they fit.
func (s *sample) rank() int {
	if len(s.rows) == 0 || s.width == 1 || len(s.rows[s.first].cells) == 1 {
		return 0
	}
	if len(s.rows[s.first].cells) == s.width {
		return sampleRows + s.fitting
	}
	return s.fitting
}

// isEdgeList reports whether fields between spaces are what the rows are made of.
func (s *sample) isEdgeList() bool {
	rows := slices.DeleteFunc(slices.Clone(s.rows[s.first:]), func(row sampleRow) bool { return row.isComment })
	pairs := 0
	for _, row := range rows {
		if strings.ContainsAny(row.raw, ",;|") && !strings.Contains(row.raw, "{") {
			return false
		}
		if len(row.cells) > 1 && cell.IsTyped(row.cells[0].Text) && cell.IsTyped(row.cells[1].Text) {
			pairs++
		}
	}
	return s.width > 1 && (s.expected.IsEdges || pairs == len(rows))
}

func (t *Table) bestSample(expected Expectation) *sample {
	o := t.options
	d := dialect{o.Delimiter, cmp.Or(o.Quote, '"'), o.Escape}
	if o.HasNoQuotes {
		d.quote = 0
	}
	if marked := separatorLine.FindStringSubmatch(t.head); marked != nil && d.delimiter == 0 {
		d.delimiter = marked[1][0]
	}
	if d.delimiter != 0 {
		return t.takeSample(d, expected)
	}
	// On a tie the comma loses, since it is the one that also occurs in names and numbers.
	var best *sample
	for _, d.delimiter = range []byte(",|;\t") {
		if s := t.takeSample(d, expected); best == nil || s.rank() >= max(best.rank(), 1) {
			best = s
		}
	}
	d.delimiter = ' '
	if spaced := t.takeSample(d, expected); len(spaced.rows) > 0 && (best.rank() == 0 || best.delimiter == '\t') && spaced.isEdgeList() {
		if spaced.rank() > best.rank() || spaced.rank() == best.rank() && spaced.width == 2 && spaced.hasTypedCell(spaced.first) {
			return spaced
		}
	}
	return best
}

// lacksHeader decides whether the first row is data.
func (t *Table) lacksHeader(s *sample) (bool, error) {
	if o := t.options; o.HasNoHeader || o.HeaderLine > 0 {
		return o.HasNoHeader, nil
	}
	row := &s.rows[s.first]
	if s.showsNames(s.first) || row.isComment && s.delimiter != ' ' {
		return false, nil
	}
	if !s.hasTypedCell(s.first) {
		return s.expected.IsEdges && (s.delimiter == ' ' || s.first > 0 && s.rows[0].isComment), nil
	}
	if _, _, values := s.typedBelow(s.first); values == 0 && s.first+1 < len(s.rows) {
		return false, nil
	}
	if !s.expected.MayLackHeader {
		return false, &LineError{File: t.File, Line: row.line, Err: fmt.Errorf(
			"%s looks like data, not a header; use --edge NAME for an edge list, --columns or --no-header for other data, or --header %d", Show(row.raw), row.line)}
	}
	return true, nil
}

var delimiterNames = map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", '|': "pipes", ' ': "spaces"}

func (t *Table) sniffCSV(expected Expectation) (err error) {
	s := t.bestSample(expected)
	if len(s.rows) == 0 {
		return errors.New("it has no header and no rows")
	}
	if t.IsHeaderless, err = t.lacksHeader(s); err != nil {
		return err
	}
	first := s.rows[s.first]
	layout := &csvLayout{Table: t, dialect: s.dialect, firstLine: first.line}
	t.Delimiter, t.start = s.delimiter, layout.start
	t.Notes = append(t.Notes, cmp.Or(delimiterNames[s.delimiter], fmt.Sprintf("%q", s.delimiter)))
	data := s.rows[s.first:]
	if t.IsHeaderless {
		hasComments := s.rows[0].isComment && s.first > 0
		t.IsEdgeList = expected.IsEdges && (s.delimiter == ' ' || s.delimiter == '\t' || hasComments)
		t.Columns, t.Notes = make([]Column, max(len(first.cells), len(t.options.Columns))), append(t.Notes, "no header")
		if t.IsHeaderless = t.options.Columns == nil; !t.IsHeaderless {
			t.Columns = t.Columns[:len(t.options.Columns)]
		}
		for i, name := range t.options.Columns {
			t.Columns[i].Name = name
		}
	} else {
		if err := t.readHeader(s); err != nil {
			return err
		}
		layout.firstLine, data = first.nextLine, data[1:]
	}
	layout.width = len(t.Columns)
	for len(t.Columns) > 1 && t.Columns[len(t.Columns)-1].Name == "" && !slices.ContainsFunc(data, func(row sampleRow) bool {
		return len(row.cells) >= len(t.Columns) && row.cells[len(t.Columns)-1].Text != ""
	}) {
		t.Columns = t.Columns[:len(t.Columns)-1]
	}
	for i := range t.Columns {
		t.Columns[i].Name = cmp.Or(t.Columns[i].Name, fmt.Sprint("column", i+1))
	}
	t.QuotesAll = len(data) > 0 && !slices.ContainsFunc(s.rows[s.first:], func(row sampleRow) bool {
		return slices.ContainsFunc(row.cells, func(c cell.Cell) bool { return c.Form != cell.Quoted })
	})
	return nil
}

func (t *Table) readHeader(s *sample) error {
	header := s.rows[s.first]
	if header.fault != nil {
		return t.Explain(header.line, &Fault{-1, header.cells[len(header.cells)-1].Text, header.fault})
	}
	if !t.isWhole && strings.HasSuffix(t.head, header.raw) && len(s.rows) == 1 {
		return fmt.Errorf("line %d is too long to be a header", header.line)
	}
	for i, c := range header.cells {
		name, err := t.Repair(c.Text)
		if err != nil {
			return t.Explain(header.line, &Fault{-1, c.Text, err})
		}
		if bare := strings.TrimLeft(name, "# "); i == 0 && header.isComment && bare != "" && !strings.HasPrefix(bare, "of ") {
			name = bare
		}
		t.Columns = append(t.Columns, Column{Name: strings.TrimSpace(strings.TrimPrefix(name, byteOrderMark))})
	}
	if t.Header = header.raw; header.line > 1 {
		t.Notes = append(t.Notes, fmt.Sprintf("header on line %d", header.line))
	}
	isNull := func(c cell.Cell) bool {
		return slices.Contains(t.options.Nulls, c.Text) || slices.Contains([]string{"na", "n/a", "null"}, strings.ToLower(c.Text))
	}
	if next := s.first + 1; t.options.HeaderLine == 0 && next+1 < len(s.rows) && len(s.rows[next].cells) == len(header.cells) && !s.hasTypedCell(next) {
		if columns, words, _ := s.typedBelow(next); !slices.ContainsFunc(s.rows[next].cells, isNull) &&
			(words > 1 || words == 1 && columns > 1 && 2*s.rows[next].filled <= header.filled) {
			row := s.rows[next]
			return &LineError{File: t.File, Line: row.line, Err: fmt.Errorf(
				"%s looks like units or a second header; leave it out with --skip-lines %d, or keep it as data with --header %d", Show(row.raw), row.line, header.line)}
		}
	}
	return nil
}
