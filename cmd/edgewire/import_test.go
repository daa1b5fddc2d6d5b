package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/edgewire-db/edgewire/pgwire/pgtest"
)

// TestImportScripts runs testdata/import/*.txt. Each case has a name after "==", and sections after "--":
// "file NAME", "sql" to prepare, "use SPACE", "as ROLE", "import ARGS" or "refuse ARGS" with parts of the output, and "tables",
// "query SQL" or "written NAME" with what must then be there. A refused import must change nothing.
func TestImportScripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/import/*.txt")
	for _, path := range paths {
		script, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, text := range strings.Split("\n"+string(script), "\n== ")[1:] {
			sections := strings.Split(text, "\n-- ")
			t.Run(sections[0], func(t *testing.T) {
				d := newDesk(t)
				for _, section := range sections[1:] {
					d = d.step(section)
				}
			})
		}
	}
	if len(paths) == 0 {
		t.Error("no scripts")
	}
}

func (d *desk) step(section string) *desk {
	head, body, _ := strings.Cut(strings.TrimRight(section, "\n"), "\n")
	switch verb, rest, _ := strings.Cut(head, " "); verb {
	case "file":
		d.write(rest, body+"\n")
	case "sql":
		d.sql(body)
	case "use":
		return d.in(rest)
	case "as":
		return d.as(rest)
	case "import":
		d.expectParts(d.run(strings.Fields(head)...), strings.Split(body, "\n")...)
	case "refuse":
		const spaces = "TABLE graph_spaces ORDER BY 1"
		before := d.dump() + d.sql(spaces)
		output, ok := d.try("", strings.Fields("import "+rest)...)
		if d.expectParts(output, strings.Split(body, "\n")...); ok {
			d.Errorf("import %s succeeded", rest)
		}
		d.expect(d.dump()+d.sql(spaces), before)
	case "tables":
		d.expect(d.dump(), body)
	case "query":
		d.expect(d.sql(rest), body)
	case "written":
		d.expect(d.read(rest), body+"\n")
	default:
		d.Fatalf("unknown section %q", head)
	}
	return d
}

func encoded(e encoding.Encoding) func(string) string {
	return func(text string) string {
		text, _ = e.NewEncoder().String(text)
		return text
	}
}

func compressed(open func(io.Writer) io.WriteCloser) func(string) string {
	return func(text string) string {
		var out bytes.Buffer
		w := open(&out)
		_, _ = io.WriteString(w, text)
		w.Close()
		return out.String()
	}
}

var gzipped = compressed(func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })

func replacing(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

// The file is long enough for some lines to go to the server unread, and for its end to come after the first guess at types.
func TestFilesAsPeopleSaveThem(t *testing.T) {
	const rows = 5200
	var clean strings.Builder
	clean.WriteString("id,name,zip,score,born,ok\n")
	for i := range rows - 1 {
		fmt.Fprintf(&clean, "%d,Ada L,0123,2.5,2001-03-25,true\n", i)
	}
	clean.WriteString("-1,\"Zoë \"\"Z\"\"\",7,1234.5,1999-12-02,false\n")
	semicolons := replacing(",", ";")
	for name, save := range map[string]func(string) string{
		"clean":              replacing(),
		"byte-order mark":    encoded(unicode.UTF8BOM),
		"UTF-16":             encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16, unmarked":   encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":       encoded(charmap.Windows1252),
		"gzip":               gzipped,
		"zstd":               compressed(func(w io.Writer) io.WriteCloser { z, _ := zstd.NewWriter(w); return z }),
		"CRLF":               replacing("\n", "\r\n"),
		"CR":                 replacing("\n", "\r"),
		"mixed line ends":    replacing("\n10", "\r\n10", "\n20", "\r20"),
		"no last line end":   strings.TrimSpace,
		"semicolons":         semicolons,
		"tabs":               replacing(",", "\t"),
		"pipes":              replacing(",", "|"),
		"spaces":             replacing(",A", ", A", "L,", "L ,", ",\"", ", \"", ",2.5", ", 2.5 "),
		"decimal commas":     func(s string) string { return replacing("1234.5", "1.234,5", ".", ",")(semicolons(s)) },
		"thousands":          replacing("1234.5", `"1,234.5"`),
		"title":              replacing("id,", "People, by id,,,,\n,,,,,\nid,"),
		"remarks":            replacing("id,", "# from the \"old\" system\nExported:,2024-01-02\nid,"),
		"sep line":           func(s string) string { return "sep=;\n" + semicolons(s) },
		"blank rows":         replacing("\n10", "\n\n  \n,,,,,\n10"),
		"last delimiter":     replacing("\n", ",\n"),
		"letter case":        replacing("id,name", " ID ,Name", "true", "TRUE", "false", "False"),
		"day first":          replacing("2001-03-25", "25/03/2001", "1999-12-02", "2/12/1999"),
		"settled by the end": replacing("2001-03-25", "2001/3/25", "1999-12-02", "Dec 2 1999"),
		"month names":        replacing("2001-03-25", "25-Mar-2001", "1999-12-02", `"December 2nd, 1999"`),
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t)
			if output, ok := d.try(save(clean.String()), "import", "--tag", "t", "-"); !ok {
				t.Fatal(output)
			}
			d.expect(d.sql("SELECT count(*), sum(vid), name, zip, score + 1, born + 1, NOT ok FROM t GROUP BY 3, 4, 5, 6, 7 ORDER BY 1"),
				"1|-1|Zoë \"Z\"|7|1235.5|1999-12-03|t\n5199|13512201|Ada L|0123|3.5|2001-03-26|f")
		})
	}
}

func TestLateValues(t *testing.T) {
	for _, c := range []struct{ usual, late, want string }{
		{"1", "1.5", "double precision|1.5"},
		{"1", "99999999999999999999", "numeric|99999999999999999999"},
		{"1", "007", "text|007"},
		{"1", `""`, "text|"},
		{"1", "n/a", "text|n/a"},
		{"1.5", "0.12345678901234567891", "numeric|0.12345678901234567891"},
		{"", "5", "bigint|5"},
		{"true", "maybe", "text|maybe"},
		{"2020-01-02", "2020-01-02 03:04", "timestamp without time zone|2020-01-02 03:04:00"},
		{"2020-01-02T03:04:05", "2020-01-02T03:04:05+01:00", "timestamp with time zone|2020-01-02 02:04:05+00"},
		{"2020-01-02", "2021-02-30", "text|2021-02-30"},
		{"03/04/2020", "04/13/2020", "date|2020-04-13"},
		{"a", "\"two\r\nlines\"", "text|two\r\nlines"},
		{"a", `\.`, `text|\.`},
	} {
		t.Run(c.late, func(t *testing.T) {
			d := newDesk(t)
			usual := strings.Repeat(c.usual+",0\n", 6000)
			d.write("t.csv", "v,late\n"+usual+c.late+",1\n"+usual)
			d.run("import", "@t.csv")
			d.expect(d.sql("SELECT pg_typeof(v), v FROM t WHERE late = 1; SELECT count(*) FROM t"), c.want+"\n12001")
		})
	}
}

func TestLateFaults(t *testing.T) {
	var rows strings.Builder
	for i := range 9000 {
		fmt.Fprintf(&rows, "%d,1,\"a\nb\"\n%d,1,c\n", 2*i, 2*i+1)
	}
	for line, want := range map[string]string{
		"5,1,x":                         `t.csv, line 13502, column "id": duplicate key`,
		"-1,old,x":                      `t.csv, line 13502, column "Age": invalid input syntax for type integer: "old"`,
		"-1,1":                          `t.csv, line 13502, column "name": "-1,1" ends before`,
		"-1,1,a\x00b":                   `t.csv, line 13502, column "name": "a\x00b" has a NUL`,
		"-1,1,\xcf\xf0\xe8\xe2\xe5\xf2": "--encoding",
	} {
		t.Run(want, func(t *testing.T) {
			d := newDesk(t)
			d.sql("CREATE TAG t (age int, name text)")
			d.write("t.csv", "id,Age,name\n"+strings.Replace(rows.String(), "\n9000,", "\n"+line+"\n9000,", 1))
			output, _ := d.try("", "import", "@t.csv")
			d.expectParts(output, "Error: ", want)
			d.expect(d.sql("SELECT count(*) FROM t"), "0")
			d.expectParts(d.run("import", "@t.csv", "--rejects", "@bad.csv"), want, "Loaded 18,000 vertices", "Rejected 1 row")
			d.expect(d.read("bad.csv"), "id,Age,name\n"+line+"\n")
		})
	}
}

func TestDamagedFiles(t *testing.T) {
	d := newDesk(t)
	d.run("export", "--query", "SELECT i, md5(i::text) FROM generate_series(1, 20000) i", "@whole.parquet")
	d.run("export", "--query", "SELECT i, md5(i::text) FROM generate_series(1, 20000) i", "@whole.csv.gz")
	for name, want := range map[string]string{"whole.parquet": "cut short", "whole.csv.gz": "cut short"} {
		whole := d.read(name)
		output, _ := d.try(whole[:len(whole)*9/10], "import", "--table", "t", "-")
		d.expectParts(output, "Error: standard input", want)
	}
	output, _ := d.try("", "import", "--table", "t", "-")
	d.expectParts(output, "it is empty")
	d.expect(d.dump(), "")
}

func TestImportHonoursVariables(t *testing.T) {
	d := &desk{T: t, server: pgtest.Start(t).URL, space: "postgres", folder: t.TempDir()}
	d.sql("CREATE SPACE other")
	config, err := pgconn.ParseConfig(d.server)
	d.must(err)
	for name, value := range map[string]string{"PGHOST": config.Host, "PGPORT": fmt.Sprint(config.Port), "PGDATABASE": "other", "PGUSER": "", "PGSERVICE": ""} {
		t.Setenv(name, value)
	}
	d.write("t.csv", "a\n1\n")
	command := newCommand()
	command.SetArgs([]string{"import", filepath.Join(d.folder, "t.csv")})
	command.SetOut(io.Discard)
	d.must(command.ExecuteContext(t.Context()))
	d.expect(d.in("other").dump(), "t(a bigint)\n1")
}
