package clients

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/oracle"
)

// checkDescriptions compares what psql shows of shop.sql with what it shows on PostgreSQL.
func checkDescriptions(t *testing.T, url string) {
	t.Helper()
	want, err := os.ReadFile("testdata/describe.out")
	if err != nil {
		t.Fatal(err)
	}
	sameLines(t, psql(t, url, "--file=testdata/describe.psql"), string(want))
}

func TestPsqlDescribes(t *testing.T) {
	for name, start := range map[string]func(*testing.T) string{
		"edgewire": func(t *testing.T) string { return newSpace(t, "") },
		"postgres": func(t *testing.T) string { return oracle.Start(t).URL("postgres") },
	} {
		t.Run(name, func(t *testing.T) {
			url := start(t)
			psql(t, url, "--file=testdata/shop.sql")
			checkDescriptions(t, url)
		})
	}
}

func TestPsqlShowsTheGraph(t *testing.T) {
	url := newSpace(t, "(vid_type = text)")
	psql(t, url, "--file=testdata/graph.sql")
	for command, want := range map[string]string{
		`\d+ follow`:    "Access method: edge",
		`\d+ player`:    "Access method: tag",
		`\d+ team_link`: `"edgewire_label" CHECK ('team'::text IS NOT NULL)`,
		`\d serve`:      "FOREIGN KEY (dst) REFERENCES team(vid)",
		`\d+ fan`:       "GRAPH_TABLE",
		`\l`:            "s|postgres|UTF8|C|C",
	} {
		if got := psql(t, url, "--command="+command); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%s", command, want, got)
		}
	}
}

func TestPsqlConnectsCopiesAndDescribesResults(t *testing.T) {
	url, file := newSpace(t, "(vid_type = text)"), filepath.Join(t.TempDir(), "rows.csv")
	script := filepath.Join(t.TempDir(), "script.psql")
	check(t, os.WriteFile(script, []byte(`\i testdata/graph.sql
		SELECT src, rank, degree / 2.0 AS half, name::varchar(3) FROM follow JOIN player ON vid = dst \gdesc
		\copy (SELECT vid, name || ', "jr"', age FROM player ORDER BY 1) TO '`+file+`' CSV HEADER
		\c postgres
		CREATE TABLE copied (vid text, name text, age int);
		\copy copied FROM '`+file+`' CSV HEADER
		SELECT current_database(), * FROM copied ORDER BY vid;`), 0o600))
	sameLines(t, psql(t, url, "--tuples-only", "--file="+script), `src|text
rank|bigint
half|numeric
name|character varying(3)
postgres|p1|Ada, "jr"|31
postgres|p2|Bo, "jr"|28
`)
}
