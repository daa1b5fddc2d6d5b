package copyformat

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func csvReader(t testing.TB, source io.Reader, columns []Column, words ...string) *Reader {
	return mustFormat(t, append(words, "format=csv"), columns, true).NewReader(source, "t", types.DefaultStyle())
}

func TestFirstBadLineIsReported(t *testing.T) {
	for _, good := range []int{0, vector.MaxBatch - 1, vector.MaxBatch, 9*vector.MaxBatch + 5} {
		data := strings.Repeat("1,x\n", good) + "first,x\n" + strings.Repeat("later\n", 3*vector.MaxBatch) + "\xff\r"
		rows, err := readAll(csvReader(t, strings.NewReader(data), caseColumns))
		if want := fmt.Sprintf(`COPY t, line %d, column a: "first"`, good+1); len(rows) != good || sqlerr.From(err).Where != want {
			t.Errorf("got %d rows and %s, want %d and %s", len(rows), describe(err), good, want)
		}
	}
}

func TestWhere(t *testing.T) {
	data := "a,b\n" + strings.Repeat("1,x\n", 5000) + "2,\"\n\n\"\n" + strings.Repeat("3,y\n", 5000)
	r := csvReader(t, strings.NewReader(data), caseColumns, "header")
	if _, err := readAll(r); err != nil {
		t.Fatal(err)
	}
	for row, line := range map[int64]int64{0: 2, 4999: 5001, 5000: 5004, 10000: 10004} {
		if got, want := r.Where(row), fmt.Sprint("COPY t, line ", line); got != want {
			t.Errorf("row %d: got %s, want %s", row, got, want)
		}
	}
	if len(r.shifts) > 3 {
		t.Errorf("%d shifts are kept for one row of several lines", len(r.shifts))
	}
}

func TestSourceErrorIsPassedOn(t *testing.T) {
	broken := sqlerr.New(sqlerr.QueryCanceled, "COPY from stdin failed")
	for _, c := range []struct{ format, data string }{
		{"text", "1\tx\n"}, {"text", "1\tx\n2"}, {"text", "1\tx\n\\.\nrest"}, {"csv", "1,x\n2,\"\xc3"},
		{"binary", binaryHeader + binaryRow + binaryOne}, {"binary", binaryHeader + binaryRow + trailer},
	} {
		f := mustFormat(t, []string{"format=" + c.format}, caseColumns, true)
		rows, err := read(f, io.MultiReader(strings.NewReader(c.data), iotest.ErrReader(broken)))
		if len(rows) != 1 || !sqlerr.Is(err, broken.Code) || sqlerr.From(err).Where != "COPY t, line 2" {
			t.Errorf("%q: got %s", c.data, outcome(rows, err))
		}
	}
}

// endless repeats a text for ever, and counts the bytes read.
type endless struct {
	text string
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.read%len(e.text):])
	e.read += n
	return n, nil
}

func TestReadingAheadIsBounded(t *testing.T) {
	source := &endless{text: "1," + strings.Repeat("x", 100_000) + "\n"}
	r := csvReader(t, source, columnsOf(types.Int4, types.Text))
	if _, err := r.Next(); err != nil {
		t.Fatal(err)
	}
	r.Close()
	before := source.read
	if _, err := r.Next(); err == nil || source.read != before || before > maxBytesAhead+2*blockBytes {
		t.Errorf("read %d bytes before Close and %d after, with error %v", before, source.read-before, err)
	}
}

func TestPaddingCountsTowardsABlock(t *testing.T) {
	r := csvReader(t, &endless{text: "x\n"}, []Column{{"a", types.Bpchar, types.LengthMod(blockBytes / 2)}})
	defer r.Close()
	if b, err := r.Next(); err != nil || b.Len != 2 {
		t.Errorf("want a batch of two rows; error %v", err)
	}
}

func TestRecordSizeIsBounded(t *testing.T) {
	for format, start := range map[string]string{"text": "1\t", "csv": "1,\"", "binary": binaryHeader + binaryOne + "\x01\x00\x00\x00"} {
		source := io.MultiReader(strings.NewReader(start), &endless{text: strings.Repeat("x", 1000)})
		r := mustFormat(t, []string{"format=" + format}, caseColumns, true).NewReader(source, "t", types.DefaultStyle())
		r.in.limit = 1 << 20
		if got := outcome(readAll(r)); got != "54000 row of COPY data is too long [COPY t, line 1]" {
			t.Errorf("%s: got %s", format, got)
		}
	}
}

func TestPanicInAConversionIsAnError(t *testing.T) {
	faulty := &types.Type{Parse: func(*types.Style, string) (types.Value, error) { panic(errFormat("faulty")) }}
	_, err := readAll(csvReader(t, &endless{text: "x\n"}, columnsOf(faulty)))
	if got := outcome(nil, err); got != "22P04 faulty [COPY t, line 1]" {
		t.Errorf("got %s", got)
	}
}

func TestEncodingHints(t *testing.T) {
	for _, c := range []struct{ options, data, want string }{
		{"", "\xef\xbb\xbf1,x\n", "byte-order mark"},
		{"header=match", "\xef\xbb\xbfa,b\n", "byte-order mark"},
		{"header", "\xef\xbb\xbfa,b\nx,x\n", ""},
		{"", "\xff\xfe1\x00,\x00", "UTF-16"},
		{"header", "\xfe\xff\x00a\x00,", "UTF-16"},
		{"", "1\x00,\x00x\x00", "UTF-16"},
		{"encoding=latin1", "\x001\x00,\x00x", "UTF-16"},
		{"", "1,\x00\n", ""},
	} {
		source := iotest.OneByteReader(strings.NewReader(c.data))
		_, err := readAll(csvReader(t, source, caseColumns, strings.Fields(c.options)...))
		if hint := sqlerr.From(err).Hint; err == nil || !strings.Contains(hint, c.want) || c.want == "" && hint != "" {
			t.Errorf("%q: got %v with hint %q, want %q in the hint", c.data, err, hint, c.want)
		}
	}
}

func TestCSVSpectrum(t *testing.T) {
	root := os.Getenv("EDGEWIRE_DATA")
	if root == "" {
		t.Skip("EDGEWIRE_DATA does not name the folder of public data sets")
	}
	load := func(folder, name string) []byte {
		data, err := os.ReadFile(filepath.Join(root, "csv-spectrum", folder, name))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	// The suite's location_coordinates is left out: its JSON and CSV hold different data.
	for _, name := range strings.Fields(`comma_in_quotes empty empty_crlf escaped_quotes json newlines newlines_crlf
		quotes_and_newlines simple simple_crlf utf8`) {
		var want []map[string]string
		if err := json.Unmarshal(load("json", name+".json"), &want); err != nil {
			t.Fatal(err)
		}
		data := load("csvs", name+".csv")
		var columns []Column
		for header := range strings.SplitSeq(string(data[:bytes.IndexAny(data, "\r\n")]), ",") {
			columns = append(columns, Column{header, types.Text, types.NoMod})
		}
		rows, err := readAll(csvReader(t, bytes.NewReader(data), columns, "header=match"))
		if err != nil || len(rows) != len(want) {
			t.Fatalf("%s: got %d rows, want %d; error %v", name, len(rows), len(want), err)
		}
		for i, row := range rows {
			for j, c := range columns {
				if row[j] != types.StrValue(want[i][c.Name]) {
					t.Errorf("%s, row %d, %s: got %+v, want %q", name, i, c.Name, row[j], want[i][c.Name])
				}
			}
		}
	}
}

// BenchmarkEdges reads and writes a million rows of bigint, bigint, int, date.
func BenchmarkEdges(b *testing.B) {
	const batches = 1_000_000 / vector.MaxBatch
	list := []*types.Type{types.Int8, types.Int8, types.Int4, types.Date}
	batch, random := vector.NewBatch(list), rand.New(rand.NewPCG(1, 0))
	for i, limit := range []int64{1_000_000, 1_000_000, 100, 9000} {
		for range vector.MaxBatch {
			batch.Columns[i].Append(types.IntValue(random.Int64N(limit)))
		}
	}
	batch.SetLen(vector.MaxBatch)
	for _, dialect := range []struct{ name, options string }{
		{"csv", "format=csv"}, {"quoted", "format=csv force_quote=*"}, {"text", "format=text"}, {"binary", "format=binary"},
	} {
		words := strings.Fields(dialect.options)
		var data []byte
		writeAll := func(b *testing.B) {
			data = data[:0]
			send := func(message []byte) error { data = append(data, message...); return nil }
			w := mustFormat(b, words, columnsOf(list...), false).NewWriter(send, types.DefaultStyle())
			for range batches {
				if err := w.Write(batch); err != nil {
					b.Fatal(err)
				}
			}
		}
		readAll := func(b *testing.B) {
			r := mustFormat(b, words[:1], columnsOf(list...), true).NewReader(bytes.NewReader(data), "t", types.DefaultStyle())
			defer r.Close()
			for _, err := r.Next(); err != io.EOF; _, err = r.Next() {
				if err != nil {
					b.Fatal(err)
				}
			}
		}
		measure := func(name string, step func(*testing.B)) {
			b.Run(dialect.name+"/"+name, func(b *testing.B) {
				writeAll(b)
				b.ReportAllocs()
				b.SetBytes(int64(len(data)))
				for b.Loop() {
					step(b)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*batches*vector.MaxBatch), "ns/row")
			})
		}
		measure("read", readAll)
		measure("write", writeAll)
	}
}
