package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/pgwire/pgtest"
)

// desk is a server, one of its spaces, and a folder to keep files in.
type desk struct {
	*testing.T
	server, space, folder string
}

func newDesk(t *testing.T) *desk {
	t.Parallel()
	return &desk{T: t, server: pgtest.Start(t).URL, space: "postgres", folder: t.TempDir()}
}

func (d *desk) in(space string) *desk { return &desk{d.T, d.server, space, d.folder} }

func (d *desk) as(role string) *desk {
	return &desk{d.T, "postgres://" + role + d.server[strings.Index(d.server, "@"):], d.space, d.folder}
}

func (d *desk) url() string {
	at := strings.LastIndex(d.server, "/postgres")
	return d.server[:at+1] + d.space + d.server[at+len("/postgres"):]
}

func (d *desk) must(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d *desk) write(name, contents string) {
	d.must(os.WriteFile(filepath.Join(d.folder, name), []byte(contents), 0o600))
}

func (d *desk) read(name string) string {
	d.Helper()
	contents, err := os.ReadFile(filepath.Join(d.folder, name))
	d.must(err)
	return string(contents)
}

// try runs a command, in which @ stands for the folder. The output includes any error.
func (d *desk) try(stdin string, args ...string) (output string, ok bool) {
	for i, arg := range args {
		args[i] = strings.Replace(arg, "@", d.folder+"/", 1)
	}
	var out strings.Builder
	command := newCommand()
	command.SetArgs(append(args, "--url", d.url()))
	command.SetIn(strings.NewReader(stdin))
	command.SetOut(&out)
	command.SetErr(&out)
	err := command.ExecuteContext(d.Context())
	return strings.ReplaceAll(out.String(), d.folder+"/", ""), err == nil
}

func (d *desk) run(args ...string) string {
	d.Helper()
	output, ok := d.try("", args...)
	if !ok {
		d.Fatalf("%s:\n%s", args, output)
	}
	return output
}

// sql runs statements, and returns the rows of all, with bars between the values and ∅ for NULL.
func (d *desk) sql(statements string) string {
	d.Helper()
	server, err := client.Locate(d.url())
	d.must(err)
	conn, err := server.Connect(d.Context())
	d.must(err)
	defer conn.Close(context.Background())
	results, err := conn.Exec(d.Context(), statements).ReadAll()
	d.must(err)
	var lines []string
	for _, result := range results {
		for _, row := range result.Rows {
			values := make([]string, len(row))
			for i, value := range row {
				if values[i] = string(value); value == nil {
					values[i] = "∅"
				}
			}
			lines = append(lines, strings.Join(values, "|"))
		}
	}
	return strings.Join(lines, "\n")
}

// dump gives the column types and the rows of every table.
func (d *desk) dump() string {
	d.Helper()
	var parts []string
	for table := range strings.Lines(d.sql(`SELECT oid::regclass FROM pg_class WHERE relkind = 'r' AND oid >= 16384 AND relnamespace <> 'information_schema'::regnamespace ORDER BY oid::regclass::text`)) {
		table = strings.TrimSpace(table)
		columns := d.sql(`SELECT string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY attnum) FROM pg_attribute
			WHERE attnum > 0 AND NOT attisdropped AND attrelid = ` + client.Literal(table) + `::regclass`)
		parts = append(parts, strings.TrimSpace(table+"("+columns+")\n"+d.sql("SELECT * FROM "+table+` t ORDER BY t::text`)))
	}
	return strings.Join(parts, "\n")
}

func (d *desk) expect(got, want string) {
	d.Helper()
	if got != want {
		d.Errorf("got:\n%.3000s\nwant:\n%.3000s", got, want)
	}
}

func (d *desk) expectParts(output string, parts ...string) {
	d.Helper()
	for _, part := range parts {
		if !strings.Contains(output, part) {
			d.Errorf("the output lacks %q:\n%.3000s", part, output)
		}
	}
}
