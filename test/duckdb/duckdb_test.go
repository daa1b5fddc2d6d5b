// Package duckdb shows that DuckDB reads Edgewire's Parquet files, and Edgewire reads DuckDB's.
package duckdb

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/sqlmap/columnar"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

// pair is one value as each of the two writes it.
type pair struct{ ours, theirs string }

func same(sql string) pair { return pair{sql, sql} }

// common is what goes both ways.
var common = []pair{
	same("i::int"), same("i % 3 = 0"), same("(i % 100 - 50)::smallint"), same("i::bigint * -3000000000"), same("(i::float8 / 4)::real"), same("i::float8 / 8"),
	same("'NaN'::float8"), same("(i * 0.25 - 7)::numeric(9, 2)"), same("(i * -1.5)::numeric(18, 3)"), same("(i - 1234567890123456789012345678.0123456789)::numeric(38, 10)"),
	same("'é' || i::text"), same("repeat('x', (i % 3)::int)"), same("date '1969-12-01' + i::int"), same("'infinity'::date"), same("'-infinity'::timestamp"), same("time '23:59:59.999999'"),
	same("timestamp '1969-12-31 23:59:59.5' + i * interval '1 hour'"), same("timestamptz '2024-01-02 03:04:05.678901+02'"),
	same("md5(i::text)::uuid"), same(`'{"a": [1, null]}'::json`), {`'\x00ff'::bytea`, `'\x00\xff'::blob`},
	{"ARRAY[i, NULL, 3]::int[]", "[i, NULL, 3]::int[]"}, {"ARRAY['a', '', i::text]", "['a', '', i::text]"}, {"'{}'::date[]", "[]::date[]"},
	{"ARRAY[1.5]::numeric(4, 1)[]", "[1.5]::numeric(4, 1)[]"}, {"ARRAY[true, i % 2 = 0]", "[true, i % 2 = 0]"},
}

// What Parquet has no type for reaches DuckDB as text.
var written = []pair{
	{"1.50::numeric", "'1.50'"}, {"interval '-1 day 0.000001 s'", "'-1 days +00:00:00.000001'"}, {"timetz '01:02+03'", "'01:02:00+03'"},
	{"'a'::char(2)", "'a '"}, {"'b'::varchar(3)", "'b'"}, {"'glad'::mood", "'glad'"}, {`'{"b":1}'::jsonb`, `'{"b": 1}'::json`}, {"7::oid", "'7'"},
}

var read = []pair{
	{"-5::smallint", "-5::tinyint"}, {"255::smallint", "255::utinyint"}, {"65535", "65535::usmallint"}, {"4294967295", "4294967295::uinteger"},
	{"18446744073709551615::numeric(20, 0)", "18446744073709551615::ubigint"}, {"1e20::float8", "100000000000000000000::hugeint"},
	{"interval '1 year 2 mons 3 days 04:05:06.789'", "interval '1 year 2 mons 3 days 04:05:06.789'"}, {"'glad'::text", "'glad'::mood"},
	{"timestamp '2020-01-02 03:04:05'", "timestamp_s '2020-01-02 03:04:05'"}, {"timestamp '2020-01-02 03:04:05.678'", "timestamp_ms '2020-01-02 03:04:05.678'"},
	{"timestamp '1960-01-02 03:04:05.123456'", "timestamp_ns '1960-01-02 03:04:05.123456789'"}, {"time '01:02:03'", "timetz '01:02:03+00'"},
	{"ARRAY[i, 2]", "[i, 2]::int[2]"}, {`'{"a": [1, 2]}'::jsonb`, "{a: [1, 2]}::struct(a int[2])"},
	{"jsonb_build_array(jsonb_build_array(i, NULL), '[]'::jsonb, NULL)", "[[i, NULL], [], NULL]"},
	{`jsonb_build_object('a', i, 'b', '[{"c": "x\""}, null]'::jsonb, 'd', '2020-01-02')`, `{a: i, b: [{c: 'x"'}, NULL], d: date '2020-01-02'}`},
	{`'{"1": [true], "2": null}'::jsonb`, "MAP {1: [true], 2: NULL}"},
}

const rows = 2500

// modifier is a cast that CASE would lose or refuse.
var modifier = regexp.MustCompile(`::(numeric\([^)]*\)(\[\])?|int\[2\]|struct\(.*\))$`)

// selection gives each value a column, in which some rows are NULL.
func selection(pairs []pair, side func(pair) string) string {
	columns := []string{"i::int AS n"}
	for at, p := range pairs {
		cast := modifier.FindString(side(p))
		columns = append(columns, fmt.Sprintf("(CASE WHEN i %% 7 <> %d THEN %s END)%s AS c%d", at%7, strings.TrimSuffix(side(p), cast), cast, at))
	}
	return fmt.Sprintf("SELECT %s FROM generate_series(1, %d) s (i)", strings.Join(columns, ", "), rows)
}

func ours(p pair) string   { return p.ours }
func theirs(p pair) string { return p.theirs }

const createMood = "CREATE TYPE mood AS ENUM ('sad', 'glad')"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T) *pgconn.PgConn {
	if _, err := os.Stat("node_modules/@duckdb/node-api"); err != nil {
		t.Skip("needs Node.js, and npm install in this folder")
	}
	t.Parallel()
	conn, err := pgconn.Connect(t.Context(), subject.Start(t).URL("postgres"))
	must(t, err)
	edgewire(t, conn, createMood)
	return conn
}

func edgewire(t *testing.T, conn *pgconn.PgConn, sql string) (lines []string) {
	t.Helper()
	results, err := conn.Exec(t.Context(), sql).ReadAll()
	must(t, err)
	for _, row := range results[len(results)-1].Rows {
		lines = append(lines, fmt.Sprintf("%s", row))
	}
	return lines
}

func duckdb(t *testing.T, statements ...string) []string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), "node", append([]string{"query.js", createMood}, statements...)...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return strings.Split(strings.TrimSpace(string(output)), "\n")
}

func TestDuckDBReadsOurs(t *testing.T) {
	conn, path, pairs := start(t), filepath.Join(t.TempDir(), "t.parquet"), slices.Concat(common, written)
	// The second has several pages and row groups, and too many strings for a dictionary.
	for path, query := range map[string]string{path: selection(pairs, ours), path + "2": "SELECT i, md5(i::text), ARRAY[i] AS a FROM generate_series(1, 130000) i"} {
		file, err := os.Create(path)
		must(t, err)
		defer file.Close()
		_, err = conn.CopyTo(t.Context(), file, "COPY ("+query+") TO STDOUT (FORMAT parquet)")
		must(t, err)
	}
	checks := []string{fmt.Sprintf("count(*) = %d", rows)}
	for at := range pairs {
		checks = append(checks, fmt.Sprintf("bool_and(got.c%[1]d IS NOT DISTINCT FROM want.c%[1]d AND typeof(got.c%[1]d) = typeof(want.c%[1]d))", at))
	}
	lines := duckdb(t, fmt.Sprintf("SELECT %s FROM '%s' got JOIN (%s) want USING (n)", strings.Join(checks, ", "), path, selection(pairs, theirs)),
		fmt.Sprintf("SELECT count(*) FROM read_parquet('%s2') WHERE i > 30000 AND md5 = md5(i::text) AND a = [i]", path))
	for at, isRight := range strings.Split(lines[0], "|") {
		if isRight != "true" {
			t.Errorf("%s is %s", checks[at], isRight)
		}
	}
	if lines[1] != "100000" {
		t.Errorf("%s rows of the large file are right, want 100000", lines[1])
	}
}

func TestWeReadDuckDBs(t *testing.T) {
	conn, folder, pairs := start(t), t.TempDir(), slices.Concat(common, read)
	options := []string{"snappy", "zstd, ROW_GROUP_SIZE 2048", "gzip", "brotli", "lz4", "uncompressed, PARQUET_VERSION v2"}
	var copies []string
	for i, option := range options {
		copies = append(copies, fmt.Sprintf("COPY (%s) TO '%s/%d' (FORMAT parquet, COMPRESSION %s)", selection(pairs, theirs), folder, i, option))
	}
	duckdb(t, copies...)
	want := edgewire(t, conn, "CREATE TABLE want AS "+selection(pairs, ours)+"; CREATE TABLE got (LIKE want); TABLE want ORDER BY n")
	for i, option := range options {
		file, err := os.Open(filepath.Join(folder, fmt.Sprint(i)))
		must(t, err)
		defer file.Close()
		edgewire(t, conn, "TRUNCATE got")
		if _, err = conn.CopyFrom(t.Context(), file, "COPY got FROM STDIN (FORMAT parquet)"); err != nil {
			t.Errorf("%s: %v", option, err)
			continue
		}
		got := edgewire(t, conn, "TABLE got ORDER BY n")
		for row := range want {
			if len(got) != rows || got[row] != want[row] {
				t.Errorf("%s: of %d rows, got\n%s\nwant\n%s", option, len(got), got[row], want[row])
				break
			}
		}
		checkTypes(t, conn, file)
	}
}

// checkTypes compares the types that an import would create with those of the table want.
func checkTypes(t *testing.T, conn *pgconn.PgConn, file *os.File) {
	info, err := file.Stat()
	must(t, err)
	reader, err := columnar.Open(columnar.Parquet, io.NewSectionReader(file, 0, info.Size()))
	must(t, err)
	for i, want := range edgewire(t, conn, "SELECT format_type(atttypid, NULL) FROM pg_attribute WHERE attrelid = 'want'::regclass AND attnum > 0 ORDER BY attnum") {
		if c := reader.Columns[i]; "["+c.Type.SQLName+"]" != want {
			t.Errorf("column %s is %s, want %s", c.Name, c.Type, want)
		}
	}
}
