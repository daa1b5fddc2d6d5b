package datasets

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/oracle"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

// space is where each data set is loaded.
const space = "graph"

// dataset says how to load a graph, and what must then hold.
type dataset struct {
	folder  string
	vidType string
	schema  []string
	files   []file
	derive  []string // statements that run once the files are in
	checks  []check
	// patterns are checks that PostgreSQL cannot run.
	patterns []check
}

// file is the input of one COPY.
type file struct {
	name    string
	table   string // with a column list, if it needs one
	options string
}

// check is a query and its rows, one a line, with bars between the values.
type check struct {
	name string
	sql  string
	want string
	// walks says that the plan must use the adjacency index.
	walks bool
}

// server is Edgewire, or PostgreSQL standing in for it.
type server interface {
	URL(space string) string
	Translate(space, sql string) string
}

// path gives the data set's folder, or skips the test.
func (d dataset) path(t *testing.T) string {
	t.Helper()
	root := os.Getenv("EDGEWIRE_DATA")
	if root == "" {
		t.Skip("EDGEWIRE_DATA does not name the folder of data sets")
	}
	return filepath.Join(root, d.folder)
}

// test loads and checks the data set with each client.
func (d dataset) test(t *testing.T) {
	t.Parallel()
	folder := d.path(t)
	for name, open := range map[string]opener{"pgx": openPgx, "psql": openPsql} {
		t.Run("edgewire/"+name, func(t *testing.T) {
			c, all := d.load(t, subject.Start(t), open, folder), slices.Concat(d.checks, d.patterns)
			checkValues(t, c, all)
			checkPlans(t, c, all)
		})
	}
	t.Run("postgres", func(t *testing.T) {
		c := d.load(t, oracle.Start(t), openPgx, folder)
		must(t, c.exec(t.Context(), "ANALYZE"))
		checkValues(t, c, d.checks)
	})
}

// create makes the space and its tables, and connects to it.
func (d dataset) create(t *testing.T, s server, open opener) client {
	t.Helper()
	createSpace := "CREATE SPACE " + space + " (vid_type = " + d.vidType + ")"
	must(t, open(t, s.URL(oracle.DefaultSpace)).exec(t.Context(), s.Translate(oracle.DefaultSpace, createSpace)))
	var schema []string
	for _, sql := range d.schema {
		schema = append(schema, s.Translate(space, sql))
	}
	c := open(t, s.URL(space))
	must(t, c.exec(t.Context(), schema...))
	return c
}

func (d dataset) load(t *testing.T, s server, open opener, folder string) client {
	t.Helper()
	c := d.create(t, s, open)
	must(t, c.copyFrom(t.Context(), folder, d.files))
	must(t, c.exec(t.Context(), d.derive...))
	return c
}

func checkValues(t *testing.T, c client, checks []check) {
	for _, check := range checks {
		t.Run(check.name, func(t *testing.T) {
			if got := mustQuery(t, c, check.sql); got != check.want {
				t.Errorf("%s\ngot:\n%s\nwant:\n%s", check.sql, got, check.want)
			}
		})
	}
}

func checkPlans(t *testing.T, c client, checks []check) {
	for _, check := range checks {
		if !check.walks {
			continue
		}
		plan := mustQuery(t, c, "EXPLAIN "+check.sql)
		if !strings.Contains(plan, "Expand") && !strings.Contains(plan, "Intersect") {
			t.Errorf("%s has neither Expand nor Intersect in its plan:\n%s", check.name, plan)
		}
	}
}

func mustQuery(t *testing.T, c client, sql string) string {
	t.Helper()
	rows, err := c.query(t.Context(), sql)
	if err != nil {
		t.Fatalf("%s\n%v", sql, err)
	}
	return rows
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
