package copyformat

import (
	"bytes"
	"io"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// options builds options from words of the form name, name=value, name=* or name=(a,b).
func options(words ...string) []Option {
	var list []Option
	for _, word := range words {
		name, value, given := strings.Cut(word, "=")
		o := Option{Name: name, Location: -1}
		switch {
		case value == "*":
			o.All = true
		case strings.HasPrefix(value, "("):
			o.List = strings.Split(strings.Trim(value, "()"), ",")
		case given:
			o.Value = &value
		}
		list = append(list, o)
	}
	return list
}

// columnsOf returns columns named a, b, c and so on.
func columnsOf(list ...*types.Type) []Column {
	var columns []Column
	for i, t := range list {
		columns = append(columns, Column{string(rune('a' + i)), t, types.NoMod})
	}
	return columns
}

func mustFormat(t testing.TB, words []string, columns []Column, isFrom bool) *Format {
	t.Helper()
	f, err := NewFormat(options(words...), columns, isFrom)
	if err != nil {
		t.Fatalf("%q: %v", words, err)
	}
	return f
}

// choppy returns data in pieces of random sizes up to most.
type choppy struct {
	data   string
	most   int
	random *rand.Rand
}

func (c *choppy) Read(p []byte) (int, error) {
	if c.data == "" {
		return 0, io.EOF
	}
	n := copy(p, c.data[:min(len(c.data), 1+c.random.IntN(c.most))])
	c.data = c.data[n:]
	return n, nil
}

func readAll(r *Reader) (rows [][]types.Value, err error) {
	defer r.Close()
	for {
		b, err := r.Next()
		if err == io.EOF {
			return rows, nil
		} else if err != nil {
			return rows, err
		}
		for _, row := range b.Sel {
			values := make([]types.Value, len(b.Columns))
			for i, column := range b.Columns {
				values[i] = column.Get(row)
			}
			rows = append(rows, values)
		}
	}
}

func read(f *Format, source io.Reader) ([][]types.Value, error) {
	return readAll(f.NewReader(source, "t", types.DefaultStyle()))
}

// write returns the messages that hold rows.
func write(f *Format, rows [][]types.Value) (messages [][]byte, err error) {
	w := f.NewWriter(func(message []byte) error {
		messages = append(messages, bytes.Clone(message))
		return nil
	}, types.DefaultStyle())
	for _, row := range rows {
		// The batch has a first row that is not selected.
		b := &vector.Batch{Len: 2, Sel: []int32{1}}
		for i, value := range row {
			b.Columns = append(b.Columns, vector.New(f.columns[i].Type))
			b.Columns[i].Append(types.Null)
			b.Columns[i].Append(value)
		}
		if err := w.Write(b); err != nil {
			return messages, err
		}
	}
	err = w.Close()
	return messages, err
}

func pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

func randomRows(random *rand.Rand, columns []Column, n int) (rows [][]types.Value) {
	for range n {
		row := make([]types.Value, len(columns))
		for i, c := range columns {
			switch {
			case random.IntN(8) == 0:
				row[i] = types.Null
			case c.Type.IsInteger():
				row[i].Int = int64(random.Uint64()) >> (64 - 8*c.Type.Size) >> pick(random, 0, 0, 12, 40)
			case c.Type == types.Date:
				row[i].Int = random.Int64N(1_000_000) - 800_000
			case c.Type == types.Float8:
				row[i].Float = random.NormFloat64()
			default:
				for range random.IntN(5) {
					row[i].Str += pick(random, "a", "NA", "é", "ÿ", ",", "|", "-", `"`, "'", `\`, `\.`, `\N`, "\n", "\r", "\t", "\b", "\x01", " ", "7")
				}
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// dialects are sets of options under which any value survives being written and read.
var dialects = [][]string{
	{},
	{"header", "delimiter=-"},
	{"delimiter=\x01", "encoding=latin1"},
	{"format=csv"},
	{"format=csv", "header", "null=NA", "delimiter=|"},
	{"format=csv", "quote='", `escape=\`, "encoding=Windows-1252"},
	{"format=csv", "delimiter=7", "null=0"},
	{"format=binary"},
}

func randomColumns(random *rand.Rand, from ...*types.Type) []Column {
	list := make([]*types.Type, random.IntN(5))
	for i := range list {
		list[i] = pick(random, from...)
	}
	return columnsOf(list...)
}

func TestRoundTrip(t *testing.T) {
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		words := pick(random, dialects...)
		columns := randomColumns(random, types.Text, types.Text, types.Int2, types.Int4, types.Int8, types.Date, types.Float8)
		want := randomRows(random, columns, pick(random, 0, 1, 20, 20, 300, vector.MaxBatch, 5*vector.MaxBatch+1))
		messages, err := write(mustFormat(t, words, columns, false), want)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		source := &choppy{string(bytes.Join(messages, nil)), pick(random, 1, 7, 1000, 1<<20), random}
		got, err := read(mustFormat(t, words, columns, true), source)
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d, options %q: read %d rows that differ from the %d written, error %v", seed, words, len(got), len(want), err)
		}
	}
}
