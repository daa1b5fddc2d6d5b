package copyformat

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// postgres is a session with a temporary table t.
type postgres struct {
	t       *testing.T
	conn    *pgconn.PgConn
	columns []Column
}

func connect(t *testing.T) *postgres {
	url := os.Getenv("EDGEWIRE_POSTGRES")
	if url == "" {
		t.Skip("EDGEWIRE_POSTGRES does not name a PostgreSQL to compare with")
	}
	conn, err := pgconn.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	p := &postgres{t: t, conn: conn}
	p.exec("CREATE TEMP TABLE t ()")
	return p
}

func (p *postgres) exec(sql string) {
	if err := p.conn.Exec(p.t.Context(), sql).Close(); err != nil {
		p.t.Fatalf("%s: %v", sql, err)
	}
}

func (p *postgres) create(columns []Column) {
	var list []string
	for _, c := range columns {
		list = append(list, c.Name+" "+c.Type.Describe(c.Mod))
	}
	p.exec("DROP TABLE t; CREATE TEMP TABLE t (" + strings.Join(list, ", ") + ")")
	p.columns = columns
}

func optionsSQL(words []string) string {
	var list []string
	for _, o := range options(words...) {
		switch {
		case o.Value != nil:
			o.Name += " '" + strings.ReplaceAll(*o.Value, "'", "''") + "'"
		case o.All:
			o.Name += " *"
		case o.List != nil:
			o.Name += " (" + strings.Join(o.List, ", ") + ")"
		}
		list = append(list, o.Name)
	}
	if list == nil {
		return ""
	}
	return "(" + strings.Join(list, ", ") + ")"
}

// messages collects what is written to it, one element for each call.
type messages [][]byte

func (m *messages) Write(p []byte) (int, error) {
	*m = append(*m, bytes.Clone(p))
	return len(p), nil
}

func (p *postgres) copyTo(words []string) (out messages, err error) {
	_, err = p.conn.CopyTo(p.t.Context(), &out, "COPY t TO STDOUT "+optionsSQL(words))
	return out, err
}

func (p *postgres) copyFrom(words []string, data string) error {
	_, err := p.conn.CopyFrom(p.t.Context(), strings.NewReader(data), "TRUNCATE t; COPY t FROM STDIN "+optionsSQL(words))
	return err
}

// describe gives the fields of an error from either side, but for hints that PostgreSQL lacks.
func describe(err error) string {
	if err == nil {
		return "no error"
	}
	e := sqlerr.From(err)
	if theirs := (*pgconn.PgError)(nil); errors.As(err, &theirs) {
		e = &sqlerr.Error{Code: sqlerr.Code(theirs.Code), Message: theirs.Message, Detail: theirs.Detail, Hint: theirs.Hint, Where: theirs.Where}
	}
	if strings.HasPrefix(e.Hint, "The data ") {
		e.Hint = ""
	}
	return fmt.Sprintf("%s %q detail %q hint %q where %q", e.Code, e.Message, e.Detail, e.Hint, e.Where)
}

// compareWrite checks that rows, which t must hold, are written as PostgreSQL writes them.
func (p *postgres) compareWrite(words []string, rows [][]types.Value) string {
	want, wantErr := p.copyTo(words)
	got, err := write(mustFormat(p.t, words, p.columns, false), rows)
	if describe(err) != describe(wantErr) || fmt.Sprintf("%q", got) != fmt.Sprintf("%q", want) {
		return fmt.Sprintf("with %q\n got %q, %s\nwant %q, %s", words, got, describe(err), want, describe(wantErr))
	}
	return ""
}

// compareRead checks that data gives the rows or the error that it gives in PostgreSQL.
func (p *postgres) compareRead(words []string, data string, random *rand.Rand) {
	p.t.Helper()
	rows, err := read(mustFormat(p.t, words, p.columns, true), &choppy{data, pick(random, 1, 5, 1<<20, 1<<20), random})
	difference := ""
	if got, want := describe(err), describe(p.copyFrom(words, data)); got != want {
		difference = fmt.Sprintf("\n got %s\nwant %s", got, want)
	} else if err == nil {
		difference = p.compareWrite([]string{"format=binary"}, rows)
	}
	if difference != "" {
		p.t.Errorf("reading %q with %q into %v: %s", data, words, p.columns, difference)
	}
}

func TestPostgresAgreesWithTheCases(t *testing.T) {
	p, random := connect(t), rand.New(rand.NewPCG(1, 0))
	p.create(caseColumns)
	for _, c := range readCases {
		p.compareRead(strings.Fields(c.options), c.data, random)
	}
}

func TestPostgresOptions(t *testing.T) {
	p, random := connect(t), rand.New(rand.NewPCG(2, 0))
	p.create(columnsOf(types.Text, types.Text))
	all := strings.Split("format=csv format=csv format=csv format=csv format=csv format=text format=binary format=CSV format "+
		"delimiter=, delimiter=| delimiter=a delimiter=N delimiter=\\ delimiter=é delimiter= delimiter=\n delimiter=\" delimiter delimiter=* "+
		"null=x null=, null=\" null=\r null=(a,b) quote=' quote=, quote=ab quote= escape=\\ escape=ab "+
		"header header=OFF header=true header=Match header=yes header=* freeze=false freeze=maybe oids "+
		"force_quote=* force_quote=(a) force_quote=(a,a) force_quote=a force_null=(b) force_null=* force_null "+
		"force_not_null=(a,b) force_not_null=* encoding=utf-8 encoding=SQL_ASCII encoding=iso-8859-1 encoding=utf16 encoding=", " ")
	for range 2000 {
		words := make([]string, 1+random.IntN(3))
		for i := range words {
			words[i] = pick(random, all...)
		}
		isFrom := random.IntN(2) == 0
		_, want := p.copyTo(words)
		if isFrom {
			want = p.copyFrom(words, "")
		}
		f, err := NewFormat(options(words...), p.columns, isFrom)
		if err == nil && isFrom {
			_, err = read(f, strings.NewReader(""))
		}
		if describe(err) != describe(want) {
			t.Errorf("%q, from %v:\n got %s\nwant %s", words, isFrom, describe(err), describe(want))
		}
	}
}

var trouble = []string{
	"a", "a", "b", "1", "-", "é", ",", ",", "\t", "\t", `"`, `"`, `""`, "'", `\`, `\`, `\.`, `\N`, `\x4`, `\1`, `\303`, `\251`, ".", "NA", " ",
	"\n", "\r", "\r\n", "\x00", "\xff", "\xe2\x82", "\x81", "\xff\xff", strings.Repeat("€", 34),
}

var readOnlyDialects = [][]string{
	{"header=match"},
	{"null="},
	{"null=1", "delimiter=,"},
	{"format=csv", "header=match"},
	{"format=csv", "force_null=(a)"},
	{"format=csv", "force_not_null=(a)", "null=NA"},
	{"format=csv", "force_null=(a)", "force_not_null=(a)"},
	{"format=csv", `quote=\`, "escape=,"},
	{"format=csv", "escape=\n"},
	{"format=csv", "quote=\n"},
	{"format=csv", "quote=\r", "escape=."},
}

func TestPostgresReadsNoise(t *testing.T) {
	p := connect(t)
	for seed := uint64(0); seed < 60 && !t.Failed(); seed++ {
		random := rand.New(rand.NewPCG(seed, 3))
		p.create(columnsOf(types.Text, types.Text)[:pick(random, 1, 1, 2)])
		words := pick(random, pick(random, dialects, readOnlyDialects)...)
		lineEnd := pick(random, "\n", "\r", "\r\n")
		for range 40 {
			// A first line fixes the line end, after which the quicker ways to cut apply.
			data := pick(random, "", strings.Repeat("a"+string(mustFormat(t, words, p.columns, true).delimiter), len(p.columns)-1)+"b"+lineEnd)
			for range random.IntN(9) {
				data += pick(random, lineEnd, pick(random, trouble...), pick(random, trouble...))
			}
			p.compareRead(words, data, random)
		}
	}
}

func TestPostgresWritesAndReadsDamage(t *testing.T) {
	p := connect(t)
	for seed := uint64(0); seed < 200 && !t.Failed(); seed++ {
		random := rand.New(rand.NewPCG(seed, 4))
		p.create(randomColumns(random, types.Text, types.Text, types.Int2, types.Int4, types.Int8))
		words, rows := pick(random, dialects...), randomRows(random, p.columns, random.IntN(6))
		written, err := write(mustFormat(t, words, p.columns, false), rows)
		good := string(bytes.Join(written, nil))
		if err = errors.Join(err, p.copyFrom(words, good)); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, words := range [][]string{words, {"format=csv", "header", "force_quote=*"}} {
			if difference := p.compareWrite(words, rows); difference != "" {
				t.Errorf("seed %d: %s", seed, difference)
			}
		}
		for range 15 {
			at := random.IntN(len(good) + 1)
			resume := min(len(good), at+pick(random, 0, 1, 1, 2, len(good)))
			p.compareRead(words, good[:at]+pick(random, "", pick(random, trouble...))+good[resume:], random)
		}
	}
}

func TestPostgresCharsets(t *testing.T) {
	p := connect(t)
	p.exec(`CREATE FUNCTION pg_temp.decoded(b bytea, charset name) RETURNS text LANGUAGE plpgsql AS
		'BEGIN RETURN convert_from(b, charset); EXCEPTION WHEN untranslatable_character THEN RETURN ''''; END'`)
	for _, c := range charsets {
		for _, name := range append(strings.Fields(c.aliases), c.name) {
			result := p.conn.ExecParams(t.Context(), "SELECT pg_temp.decoded(set_byte('x', 0, i), $1) FROM generate_series(128, 255) i",
				[][]byte{[]byte(name)}, nil, nil, nil).Read()
			if result.Err != nil {
				t.Fatal(result.Err)
			}
			for i, row := range result.Rows {
				b := []byte{byte(128 + i)}
				got, _ := c.decode(nil, b)
				back, _ := c.encode(bytes.Clone(got))
				if !bytes.Equal(got, row[0]) || len(got) > 0 && !bytes.Equal(back, b) {
					t.Errorf("%s: %#x gives %q and then %#x, want %q", name, b, got, back, row[0])
				}
			}
		}
	}
	p.create(columnsOf(types.Text))
	p.exec("INSERT INTO t VALUES ('é'), ('€'), (E'\\uFFFD')")
	rows := [][]types.Value{{{Str: "é"}}, {{Str: "€"}}, {{Str: "\uFFFD"}}}
	for _, c := range charsets {
		if difference := p.compareWrite([]string{"encoding=" + c.name}, rows); difference != "" {
			t.Error(difference)
		}
	}
}
