package clients

import (
	"path/filepath"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/oracle"
	"github.com/edgewire-db/edgewire/test/internal/program"
)

func dumpAndRestore(t *testing.T, format, from, to string, options ...string) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "dump")
	program.Run(t, "pg_dump", append(options, "--format="+format, "--file="+file, "--dbname="+from)...)
	if format == "plain" {
		psql(t, to, "--file="+file)
	} else {
		program.Run(t, "pg_restore", append(options, "--exit-on-error", "--dbname="+to, file)...)
	}
}

func sameResults(t *testing.T, original, restored string, queries ...string) {
	t.Helper()
	for _, sql := range queries {
		want := query(t, original, sql)
		if got := query(t, restored, sql); got != want || want == "" {
			t.Errorf("%s:\n got %s\nwant %s", sql, got, want)
		}
	}
}

func checkShop(t *testing.T, original, restored string) {
	t.Helper()
	sameResults(t, original, restored, "TABLE customer ORDER BY id", "TABLE purchase ORDER BY id", "TABLE archive.purchase", "TABLE big_spender",
		"INSERT INTO purchase (customer) VALUES (1) RETURNING id, ticket, amount, twice", "INSERT INTO customer DEFAULT VALUES RETURNING id, name, mood",
		"SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef ORDER BY 1",
		"SELECT conname, contype, obj_description(oid, 'pg_constraint') FROM pg_constraint WHERE connamespace = 'public'::regnamespace ORDER BY 1",
		"SELECT indexdef FROM pg_indexes WHERE schemaname = 'public' ORDER BY 1")
}

func TestDumpRestoresIntoEdgewire(t *testing.T) {
	for _, format := range []string{"plain", "custom"} {
		t.Run(format, func(t *testing.T) {
			original, restored := newSpace(t, "(vid_type = fixed_string(8))"), newSpace(t, "")
			psql(t, original, "--file=testdata/shop.sql", "--file=testdata/graph.sql")
			dumpAndRestore(t, format, original, restored)
			checkShop(t, original, restored)
			checkGraph(t, original, restored)
			sameResults(t, original, restored, "TABLE player ORDER BY 1", "TABLE follow ORDER BY 1, 2, 3", "TABLE fan ORDER BY 1, 2", "TABLE edgewire_space.graph_vertices ORDER BY 1")
		})
	}
}

func TestDumpRestoresIntoPostgres(t *testing.T) {
	restored, original := oracle.Start(t).URL("postgres"), newSpace(t, "(vid_type = text)")
	psql(t, original, "--file=testdata/shop.sql", "--file=testdata/graph.sql", "--command=DROP VIEW fan")
	dumpAndRestore(t, "plain", original, restored, "--no-table-access-method")
	checkShop(t, original, restored)
	sameResults(t, original, restored, "TABLE player ORDER BY 1", "TABLE follow ORDER BY 1, 2, 3", "TABLE serve", "TABLE team_link",
		"TABLE edgewire_space.graph_vertices ORDER BY 1")
}

func TestDumpKeepsViewsOfAlteredTables(t *testing.T) {
	original, restored := newSpace(t, ""), newSpace(t, "")
	query(t, original, `
		CREATE TABLE swapped (a int, b int); CREATE TABLE grown (a int);
		INSERT INTO swapped VALUES (1, 2); INSERT INTO grown VALUES (3);
		CREATE VIEW of_swapped AS SELECT a - b AS difference, * FROM swapped; CREATE VIEW of_grown AS SELECT * FROM grown;
		ALTER TABLE swapped RENAME a TO c; ALTER TABLE swapped RENAME b TO a; ALTER TABLE swapped RENAME c TO b;
		ALTER TABLE grown ADD b int DEFAULT 4`)
	dumpAndRestore(t, "plain", original, restored)
	sameResults(t, original, restored, "TABLE of_swapped", "TABLE of_grown")
}
