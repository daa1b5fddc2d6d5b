package clients

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/oracle"
	"github.com/edgewire-db/edgewire/test/internal/program"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

const strictOptions = "(vid_type = fixed_string(4), dangling_edges = reject, tags_per_vertex = exactly_one, partition_num = 7)"

// The edge type's name comes first, and so do its rows in a dump.
const strictGraph = `CREATE TAG zebra; CREATE EDGE admires WITH (label = 'it''s \ "odd"');
	INSERT INTO zebra VALUES ('é'), ('b'); INSERT INTO admires VALUES ('é', 'b', 3)`

func checkGraph(t *testing.T, original, restored string) {
	t.Helper()
	sameResults(t, original, restored, "TABLE graph_labels ORDER BY 1, 2", "TABLE graph_vertices ORDER BY 1", "TABLE graph_edges ORDER BY 1, 2, 3, 4",
		"SELECT * FROM graph_spaces WHERE name = 's'")
}

func TestDumpKeepsTheOptions(t *testing.T) {
	original := newSpace(t, strictOptions)
	query(t, original, strictGraph)
	for _, format := range []string{"plain", "custom"} {
		for _, options := range []string{"", strictOptions} {
			restored := newSpace(t, options)
			dumpAndRestore(t, format, original, restored)
			checkGraph(t, original, restored)
		}
	}
}

func TestCleanDumpReplacesTheGraph(t *testing.T) {
	original, restored, file := newSpace(t, strictOptions), newSpace(t, strictOptions), filepath.Join(t.TempDir(), "dump")
	query(t, original, strictGraph)
	query(t, restored, strictGraph+"; INSERT INTO zebra VALUES ('old')")
	program.Run(t, "pg_dump", "--clean", "--file="+file, "--dbname="+original)
	psql(t, restored, "--set=ON_ERROR_STOP=0", "--file="+file) // the key of a tag or an edge type goes only with its table
	checkGraph(t, original, restored)
}

func TestDumpKeepsVerticesOfASpaceWithNoTag(t *testing.T) {
	original, restored := newSpace(t, "(vid_type = text)"), newSpace(t, "")
	query(t, original, `INSERT INTO graph_vertices VALUES ('a'), (E'b\tc')`)
	dumpAndRestore(t, "plain", original, restored)
	sameResults(t, original, restored, "TABLE graph_vertices ORDER BY 1", "SELECT * FROM graph_spaces WHERE name = 's'")
}

func TestDumpCreatesTheSpaceWithItsLevels(t *testing.T) {
	original, server := newSpace(t, strictOptions), subject.Start(t)
	query(t, original, strictGraph+"; CREATE USER ann; CREATE USER bob; GRANT ROLE dba ON s TO ann; GRANT ROLE guest ON s TO bob")
	for _, format := range []string{"plain", "custom"} {
		query(t, server.URL("postgres"), "CREATE USER ann; CREATE USER bob")
		dumpAndRestore(t, format, original, server.URL("postgres"), "--create")
		checkGraph(t, original, server.URL("s"))
		sameResults(t, original, server.URL("s"), "TABLE graph_roles ORDER BY 2")
		psql(t, server.URL("postgres"), "--command=DROP SPACE s", "--command=DROP USER ann, bob")
	}
}

func TestDumpOfAStrictSpaceRestoresIntoPostgres(t *testing.T) {
	restored, original := oracle.Start(t).URL("postgres"), newSpace(t, strictOptions)
	query(t, original, strictGraph+"; GRANT SELECT ON graph_vertices TO PUBLIC")
	file := filepath.Join(t.TempDir(), "dump")
	program.Run(t, "pg_dump", "--format=custom", "--file="+file, "--dbname="+original)
	program.Run(t, "pg_restore", "--exit-on-error", "--no-table-access-method", "--dbname="+restored, file)
	sameResults(t, original, restored, "TABLE zebra ORDER BY 1", "TABLE admires",
		"SELECT conname, convalidated, pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'c' AND conrelid > 0 ORDER BY 1")
	if got := query(t, restored, `\dp edgewire_space.*`); !strings.Contains(got, "\n=r/pg_database_owner") {
		t.Errorf("the grant is lost: %s", got)
	}
}
