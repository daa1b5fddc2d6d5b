package snapshot

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap"
)

var writeFixture = flag.Bool("write-fixture", false, "write testdata/format1 anew, which is right only until format 1 is released")

const fixture = "testdata/format1"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestFormat1(t *testing.T) {
	if *writeFixture {
		if err := os.RemoveAll(fixture); err != nil {
			t.Fatal(err)
		}
		f := must(Open(fixture, Options{}))
		(&server{f, t, sqlmap.New(f.Engine())}).run(strings.Split(string(must(os.ReadFile(fixture+".sql"))), "\n\n")...)
		if err := f.Close(); err != nil {
			t.Fatal(err)
		}
	}
	files := map[string][]byte{}
	for _, entry := range must(os.ReadDir(fixture)) {
		files[entry.Name()] = must(os.ReadFile(filepath.Join(fixture, entry.Name())))
	}
	s := start(t, newDisk(files))
	defer s.Close()

	// The catalog shows in what these statements do.
	s.run(`CREATE TABLE seen AS SELECT name, nextval('extra.falling') f, nextval('unused') u FROM (SELECT * FROM names ORDER BY 1) n;
		INSERT INTO every_type (b, w) VALUES (21, 'calm'); INSERT INTO later DEFAULT VALUES; INSERT INTO person (name) VALUES ('Eve');
		INSERT INTO knows (src, dst) VALUES (20, 30); UPDATE extra.bulk SET owner = 20 WHERE n = 1`)
	s.run("SET ROLE ann; TABLE person; TABLE seen", "named: SET ROLE ann; TABLE city")
	for sql, code := range map[string]sqlerr.Code{
		"INSERT INTO person (name) VALUES ('Ada')":                sqlerr.UniqueViolation,
		"INSERT INTO person (name, age) VALUES ('X', -1)":         sqlerr.CheckViolation,
		"INSERT INTO knows (src, dst) VALUES (10, 11)":            sqlerr.ForeignKeyViolation,
		"SET ROLE ann; TABLE knows":                               sqlerr.InsufficientPrivilege,
		"DROP VIEW adult":                                         sqlerr.DependentObjectsStillExist,
		"named: INSERT INTO road (src, dst) VALUES ('Oslo', 'X')": sqlerr.ForeignKeyViolation,
		"named: INSERT INTO city VALUES ('1234567890123')":        sqlerr.StringDataRightTruncation,
	} {
		if err := s.try(sql); !sqlerr.Is(err, code) {
			t.Errorf("%s: got %v, want %s", sql, err, code)
		}
	}
	isObject := func(line string) bool { return strings.HasSuffix(line, `\x00\x00"`+"\n") }
	got := strings.Join(slices.DeleteFunc(slices.Collect(strings.Lines(s.dump()+"\n")), isObject), "")
	if *writeFixture {
		if err := os.WriteFile(fixture+".rows", []byte(got), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if want := string(must(os.ReadFile(fixture + ".rows"))); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
