package datasets

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/edgewire-db/edgewire/test/internal/oracle"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

const csvWithHeader = "FORMAT csv, HEADER"

var basketball = dataset{
	folder:  "basketballplayer",
	vidType: "fixed_string(32)",
	schema: []string{
		"CREATE TAG player (name text, age int)",
		"CREATE TAG team (name text)",
		"CREATE EDGE follow (degree int)",
		"CREATE EDGE serve FROM player TO team (start_year int, end_year int)",
	},
	files: []file{
		{"player.csv", "player", csvWithHeader},
		{"team.csv", "team", csvWithHeader},
		{"follow.csv", "follow", csvWithHeader},
		{"serve.csv", "serve", csvWithHeader},
	},
	checks: []check{
		{name: "players", want: "51|1698", sql: "SELECT count(*), sum(age) FROM player"},
		{name: "teams", want: "30", sql: "SELECT count(*) FROM team"},
		{name: "follows", want: "81|6678", sql: "SELECT count(*), sum(degree) FROM follow"},
		{name: "serves", want: "152", sql: "SELECT count(*) FROM serve"},
		{name: "distinct keys", want: "152", sql: "SELECT count(*) FROM (SELECT DISTINCT src, dst, rank FROM serve) keys"},
		{name: "distinct pairs", want: "146", sql: "SELECT count(*) FROM (SELECT DISTINCT src, dst FROM serve) pairs"},
		{name: "ranked serves", want: "12", sql: "SELECT count(*) FROM serve WHERE rank <> 0"},
		{name: "followed", want: "player101|95\nplayer125|95", walks: true, sql: `
			SELECT b.vid, f.degree FROM player a JOIN follow f ON f.src = a.vid JOIN player b ON b.vid = f.dst
			WHERE a.vid = 'player100' ORDER BY b.vid`},
		{name: "followers", want: "10", walks: true, sql: `
			SELECT count(DISTINCT a.name) FROM player a JOIN follow f ON f.src = a.vid JOIN player b ON b.vid = f.dst
			WHERE b.vid = 'player100'`},
		{name: "follows with both ends", want: "81", sql: `
			SELECT count(*) FROM follow f JOIN player a ON a.vid = f.src JOIN player b ON b.vid = f.dst`},
		{name: "dangling serves", want: "0", sql: `
			SELECT count(*) FROM serve s
			WHERE src NOT IN (SELECT vid FROM player) OR NOT EXISTS (SELECT FROM team WHERE vid = s.dst)`},
	},
}

func TestBasketball(t *testing.T) { basketball.test(t) }

// TestBasketballInBinary uses pgx as a Go program does: binary COPY, parameters
// and typed results.
func TestBasketballInBinary(t *testing.T) {
	t.Parallel()
	folder := basketball.path(t)
	t.Run("edgewire", func(t *testing.T) { testBinary(t, subject.Start(t), folder) })
	t.Run("postgres", func(t *testing.T) { testBinary(t, oracle.Start(t), folder) })
}

func testBinary(t *testing.T, s server, folder string) {
	c := basketball.create(t, s, openPgx).(pgxClient)
	for _, f := range basketball.files {
		columns, rows := readTyped(t, filepath.Join(folder, f.name))
		if _, err := c.conn.CopyFrom(t.Context(), pgx.Identifier{f.table}, columns, pgx.CopyFromRows(rows)); err != nil {
			t.Fatalf("copying %s: %v", f.name, err)
		}
	}
	checkValues(t, c, basketball.checks)

	type followed struct {
		VID    string
		Degree int32
	}
	rows, err := c.conn.Query(t.Context(), `
		SELECT p.vid, f.degree FROM follow f JOIN player p ON p.vid = f.dst
		WHERE f.src = $1 AND f.degree >= $2 ORDER BY p.vid LIMIT $3`, "player100", 95, 10)
	must(t, err)
	got, err := pgx.CollectRows(rows, pgx.RowToStructByPos[followed])
	if want := []followed{{"player101", 95}, {"player125", 95}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

// readTyped reads a CSV file with a header, taking each field that looks like an
// integer as one.
func readTyped(t *testing.T, path string) (columns []string, rows [][]any) {
	t.Helper()
	input, err := os.Open(path)
	must(t, err)
	defer input.Close()
	records, err := csv.NewReader(input).ReadAll()
	must(t, err)
	for _, record := range records[1:] {
		row := make([]any, len(record))
		for i, field := range record {
			row[i] = field
			if number, err := strconv.Atoi(field); err == nil {
				row[i] = number
			}
		}
		rows = append(rows, row)
	}
	return records[0], rows
}
