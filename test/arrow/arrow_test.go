// Package arrow shows that another implementation of Arrow reads the files of a checkpoint.
package arrow

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/edgewire-db/edgewire/test/internal/subject"
)

const script = `
	CREATE TAG person (name text, country text, age int, score float8, big bigint, blank text, same text, half float8);
	CREATE EDGE follow (weight int);
	INSERT INTO person SELECT 'p' || i, 'é' || i, nullif('c' || i % 5, 'c0'), nullif(i % 300, 7), i / 4.0, i * 10000000000, NULL, 'x', 0.5
		FROM generate_series(1, 3000) i;
	INSERT INTO follow (src, dst, weight) SELECT 'p' || i, 'p' || i * 7 % 3001, i * 100 FROM generate_series(1, 3000) i`

func TestJavaScriptReadsCheckpoints(t *testing.T) {
	if _, err := os.Stat("node_modules/apache-arrow"); err != nil {
		t.Skip("needs Node.js, and npm install in this folder")
	}
	server := subject.StartStored(t)
	run := func(space, sql string) (lines []string) {
		conn, err := pgx.Connect(t.Context(), server.URL(space))
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close(t.Context())
		var out strings.Builder
		if _, err := conn.PgConn().CopyTo(t.Context(), &out, sql); err != nil {
			t.Fatalf("%s: %v", sql, err)
		}
		return slices.Sorted(strings.Lines(out.String()))
	}
	run("postgres", "CREATE SPACE g (vid_type = text)")
	run("g", script)
	run("g", "DELETE FROM follow WHERE weight % 1100 = 0; UPDATE person SET name = 'Ada' WHERE vid = 'p5'")
	run("g", "CHECKPOINT")
	for _, table := range []string{"person", "follow"} {
		want := run("g", "COPY (SELECT _uuid, * FROM "+table+") TO STDOUT (DELIMITER '|', NULL 'null')")
		output, err := exec.CommandContext(t.Context(), "node", "read.js", server.Path, "g", table).CombinedOutput()
		if got := slices.Sorted(strings.Lines(string(output))); err != nil || len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s: %v: read %d rows, want %d:\n%.600s", table, err, len(got), len(want), output)
		}
	}
}
