package source

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/engine/types"
)

func openText(t testing.TB, text string, options *Options, isEdges bool) (*Table, Rows) {
	file, err := Open(t.Context(), StandardInput, strings.NewReader(text), options)
	if err != nil {
		return nil, nil
	}
	t.Cleanup(file.Close)
	if file.Format != CSV && file.Format != JSONL {
		return nil, nil
	}
	table, err := file.Table(t.Context(), Expectation{func(name string) bool { return name == "id" }, isEdges, isEdges})
	if err != nil {
		return nil, nil
	}
	rows, err := table.Rows(t.Context(), io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(rows.Close)
	return table, rows
}

// FuzzRows expects any text to give rows that fit the columns and that the server can hold, or faults.
func FuzzRows(f *testing.F) {
	for _, seed := range []string{
		"Title\n\nid;a\r\n1;\"x\"\"\ny\"\n\xe9;2,5\nTotal;3", "sep=|\na|b\n1|2\n", "# c\n1 2\n3\t4\n", "\xff\xfea\x00,\x00b\x00",
		`{"id": 1, "a": [NaN,], "b": "\u00e9"}` + "\n// c\n{", `[{"a": {"b": "]"}}, 1]`,
	} {
		f.Add(seed, false)
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, text string, isEdges bool) {
		table, rows := openText(t, text, &Options{}, isEdges)
		for line := int64(0); table != nil; {
			row, err := rows.Next()
			if err != nil {
				return
			}
			if row.Line < line {
				t.Fatalf("line %d follows line %d", row.Line, line)
			}
			if line = row.Line; row.Fault != nil {
				_ = table.Explain(line, row.Fault).Error()
			} else if len(row.Cells) != len(table.Columns) || slices.ContainsFunc(row.Cells, func(c cell.Cell) bool { return types.CheckEncoding(c.Text) != nil }) {
				t.Fatalf("got %+v for the columns %q", row.Cells, table.Columns)
			}
		}
	})
}

// FuzzVerbatim expects a line that goes to the server unread to be what reading it would have sent.
func FuzzVerbatim(f *testing.F) {
	for _, seed := range []string{"1,a b,2.5\n2,\"x,\"\"y\",\n", "007, a,1\n,,\n1,é,1e3\r\n", "1,\\.,1\n1,\"\",0.5\n1,\xe9,1\n"} {
		f.Add(seed)
	}
	converters := []VerbatimColumn{{Converter: &cell.Converter{Kind: cell.Integer}}, {Converter: &cell.Converter{Kind: cell.Text}}, {Converter: &cell.Converter{Kind: cell.Numeric, Style: cell.Point}}}
	f.Fuzz(func(t *testing.T, body string) {
		text, options := "id,a,b\n0,,\n"+body+strings.Repeat("\n", lookahead), &Options{Format: CSV, Delimiter: ',', HeaderLine: 1}
		_, read := openText(t, text, options, false)
		_, skimmed := openText(t, text, options, false)
		if read == nil {
			return
		}
		for verbatim := NewVerbatim(skimmed, converters); ; {
			for line := range strings.Lines(verbatim.Take()) {
				row, err := read.Next()
				if err != nil || row.Fault != nil {
					t.Fatalf("%q was taken, but reading gives %+v, %v", line, row, err)
				}
				var fields []string
				for i, c := range row.Cells {
					converted, _ := converters[i].Convert(c)
					if c.Form == cell.Quoted {
						converted.Text = `"` + strings.ReplaceAll(converted.Text, `"`, `""`) + `"`
					}
					fields = append(fields, converted.Text)
				}
				if want := strings.Join(fields, ",") + "\n"; line != want {
					t.Fatalf("took %q, want %q", line, want)
				}
			}
			want, _ := read.Next()
			got, _ := skimmed.Next()
			if want == nil && got == nil {
				return
			} else if want == nil || got == nil || got.Line != want.Line || got.Raw != want.Raw {
				t.Fatalf("got %+v, want %+v", got, want)
			}
		}
	})
}

func TestRowsAcrossBlocks(t *testing.T) {
	long := strings.Repeat("x\r\n\"", blockSize)
	const rows = 30000
	_, pass := openText(t, "id,a\r\n"+strings.Repeat("1,\"a\r\nb\"\r\n", rows)+string(AppendCSV([]byte("2,"), cell.Cell{Text: long, Form: cell.Bare}, ',')), &Options{}, false)
	for i := range int64(rows + 1) {
		row, err := pass.Next()
		if err != nil || row.Fault != nil || row.Line != 2+2*i || row.Cells[1].Text != "a\r\nb" && row.Cells[1].Text != long {
			t.Fatalf("row %d: got %.200v, %v", i, row, err)
		}
	}
	if _, err := pass.Next(); err != io.EOF {
		t.Errorf("got %v after the last row", err)
	}
}

func BenchmarkVerbatim(b *testing.B) {
	text := []byte("id,dst,weight,since\n")
	for i := range 200000 {
		text = fmt.Appendf(text, "%d,%d,%d,2017-08-01\n", i*7919%1000003*97, i*104729%1000003*31, i*i%101)
	}
	integer, date := VerbatimColumn{Converter: &cell.Converter{Kind: cell.Integer}}, VerbatimColumn{Converter: &cell.Converter{Kind: cell.Date}}
	table, _ := openText(b, string(text), &Options{}, false)
	for b.SetBytes(int64(len(text))); b.Loop(); {
		rows, err := table.Rows(b.Context(), io.Discard)
		for verbatim := NewVerbatim(rows, []VerbatimColumn{integer, integer, integer, date}); err == nil; _, err = rows.Next() {
			verbatim.Take()
		}
	}
}
