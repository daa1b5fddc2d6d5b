package columnar_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/pgwire/pgtest"
	"github.com/edgewire-db/edgewire/sqlmap/columnar"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func connect(t testing.TB) *pgconn.PgConn {
	conn := must(pgconn.Connect(t.Context(), pgtest.Start(t).URL))
	t.Cleanup(func() { conn.Close(context.Background()) })
	return conn
}

func copyOut(t testing.TB, conn *pgconn.PgConn, query, options string) []byte {
	var data bytes.Buffer
	must(conn.CopyTo(t.Context(), &data, fmt.Sprintf("COPY (%s) TO STDOUT (%s)", query, options)))
	return data.Bytes()
}

// copyIn fills a new table, and returns its rows or the error.
func copyIn(t *testing.T, conn *pgconn.PgConn, columns, options string, data []byte) string {
	must(conn.Exec(t.Context(), "DROP TABLE IF EXISTS t; CREATE TABLE t ("+columns+")").ReadAll())
	_, err := conn.CopyFrom(t.Context(), bytes.NewReader(data), "COPY t FROM STDIN ("+options+")")
	if sent := new(pgconn.PgError); errors.As(err, &sent) {
		return strings.TrimSpace(sent.Code + " " + sent.Where)
	}
	return strings.TrimSpace(string(copyOut(t, conn, "TABLE t", "DELIMITER '|'")))
}

var formats = []string{"FORMAT parquet", "FORMAT arrow"}

func TestCopy(t *testing.T) {
	conn := connect(t)
	for _, c := range []struct{ query, columns, want string }{
		{"SELECT 1 AS b, 'x' AS \"A\"", "a text, b int", "x|1"},
		{"SELECT 1 AS x, 2 AS b", "a int, b int", "1|2"},
		{"SELECT 1 AS a, 2 AS a", "a int, b int", "1|2"},
		{"SELECT 1 AS b, 2 AS x", "a int, b int", "22P04"},
		{"SELECT 1, 2", "a int", "22P04"},
		{"SELECT 1 WHERE false", "a int", ""},
		{"SELECT 7::int8, 1e15::float8, 2.00::numeric(3, 2), '8', 1.25::float4", "a int2, b int8, c int, d int, e numeric(2, 1)", "7|1000000000000000|2|8|1.3"},
		{"SELECT ARRAY[1, NULL], ARRAY['1'], 'x'::bytea, date '2020-01-02'", "a jsonb, b int[], c text, d timestamp", "[1, null]|{1}|x|2020-01-02 00:00:00"},
		{"SELECT i * 10 FROM generate_series(1, 4000) i", "a int2", "22003 COPY t, row 3277, column a"},
		{"SELECT 1.5::float8", "a int", "22P02 COPY t, row 1, column a"},
		{"SELECT 'long'", "a varchar(2)", "22001 COPY t, row 1, column a"},
		{`SELECT '\xff'::bytea`, "a text", "22021 COPY t, row 1, column a"},
		{"SELECT nullif(i, 2500) FROM generate_series(1, 3000) i", "a int NOT NULL", "23502 COPY t, row 2500"},
	} {
		for _, format := range formats {
			if got := copyIn(t, conn, c.columns, format, copyOut(t, conn, c.query, format)); got != c.want {
				t.Errorf("%s into (%s), %s: got %q, want %q", c.query, c.columns, format, got, c.want)
			}
		}
	}
	for _, format := range formats {
		data := copyOut(t, conn, "SELECT 1", format)
		for _, bad := range [][]byte{nil, []byte("1\n"), data[:len(data)-9]} {
			if got := copyIn(t, conn, "a int", format, bad); got != "22P04" {
				t.Errorf("%s of %q: got %q", format, bad, got)
			}
		}
		if got := copyIn(t, conn, "a int", format+", HEADER", data); got != "0A000" {
			t.Errorf("%s with a header: got %q", format, got)
		}
	}
}

// foreignArrow has the types that other programs write and Edgewire does not.
func foreignArrow(options ...ipc.Option) []byte {
	var fields []arrow.Field
	for i, t := range []arrow.DataType{
		arrow.PrimitiveTypes.Uint64, arrow.PrimitiveTypes.Int8, arrow.BinaryTypes.LargeString, arrow.BinaryTypes.StringView,
		&arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String},
		arrow.FixedWidthTypes.Timestamp_ns, arrow.FixedWidthTypes.Duration_ms, arrow.FixedWidthTypes.Date64, arrow.FixedWidthTypes.Time32s,
		arrow.LargeListOf(arrow.PrimitiveTypes.Int32), arrow.FixedSizeListOf(2, arrow.PrimitiveTypes.Float32), arrow.ListOf(arrow.ListOf(arrow.PrimitiveTypes.Int8)),
		arrow.StructOf(arrow.Field{Name: "k", Type: arrow.BinaryTypes.String, Nullable: true}), arrow.MapOf(arrow.PrimitiveTypes.Int8, arrow.FixedWidthTypes.Boolean), arrow.Null,
	} {
		fields = append(fields, arrow.Field{Name: string(rune('a' + i)), Type: t, Nullable: true})
	}
	schema := arrow.NewSchema(fields, nil)
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(`[{"a": 5, "b": -1, "c": "é", "d": "longer than twelve bytes", "e": "x",
		"f": "2020-01-02T03:04:05.123456789", "g": 1500, "h": "1969-12-31", "i": "01:02:03", "j": [1, null], "k": [0.5, 1], "l": [[1], [2]], "m": {"k": null},
		"n": [{"key": 1, "value": true}], "o": null}, {"a": null, "b": null, "c": null, "d": null, "e": null, "f": null, "g": null, "h": null, "i": null, "j": null,
		"k": null, "l": null, "m": null, "n": null, "o": null}]`))
	var data bytes.Buffer
	writer := ipc.NewWriter(&data, append(options, ipc.WithSchema(schema))...)
	return must(&data, errors.Join(err, writer.Write(record), writer.Close())).Bytes()
}

func TestArrowOfOtherPrograms(t *testing.T) {
	conn := connect(t)
	const columns = "a int, b int, c text, d text, e text, f timestamptz, g interval, h date, i time, j int[], k real[], l int[], m jsonb, n jsonb, o int"
	want := `5|-1|é|longer than twelve bytes|x|2020-01-02 03:04:05.123456+00|00:00:01.5|1969-12-31|01:02:03|{1,NULL}|{0.5,1}|{{1},{2}}|{"k": null}|{"1": true}|\N` +
		"\n" + strings.Repeat(`\N|`, 14) + `\N`
	for _, data := range [][]byte{foreignArrow(), foreignArrow(ipc.WithZstd()), foreignArrow(ipc.WithLZ4())} {
		if got := copyIn(t, conn, columns, "FORMAT arrow", data); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

// FuzzRead expects any file to give values that can be printed, or an error that blames the file.
func FuzzRead(f *testing.F) {
	conn := connect(f)
	for _, format := range formats {
		f.Add(copyOut(f, conn, "SELECT i, i::text, ARRAY[i, NULL], i::numeric(20, 1), now(), md5('')::uuid, i = 1 FROM generate_series(1, 3) i", format))
	}
	var file bytes.Buffer
	f.Add(must(&file, columnar.StreamToFile(&file, bytes.NewReader(foreignArrow()))).Bytes())
	f.Add(foreignArrow(ipc.WithLZ4()))
	f.Fuzz(func(t *testing.T, data []byte) {
		reader, err := columnar.Open(cmp.Or(columnar.Detect(data), columnar.Parquet), io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
		for batches := 0; err == nil && batches < 3; batches++ {
			batch, cause := reader.Next()
			if err = cause; err != nil {
				break
			}
			for i, values := range batch.Columns {
				for _, row := range batch.Sel {
					reader.Columns[i].Type.Text(types.DefaultStyle(), values.Get(row))
				}
			}
		}
		if err != nil && err != io.EOF && sqlerr.Is(sqlerr.From(err), sqlerr.InternalError) {
			t.Error(err)
		}
	})
}
