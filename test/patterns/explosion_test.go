package patterns

import (
	"errors"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/pgwire/pgtest"
)

// The complete graph on nine vertices has more trails than could ever be listed,
// so each of these ends only if it does not try.
func TestCompleteGraph(t *testing.T) {
	c := &comparison{T: t}
	var err error
	if c.conn, err = pgx.Connect(t.Context(), pgtest.Start(t).URL); err != nil {
		t.Fatal(err)
	}
	if _, err := c.conn.Exec(t.Context(), `
		CREATE TAG v; CREATE EDGE e;
		INSERT INTO v SELECT generate_series(0, 9);
		INSERT INTO e (src, dst) SELECT a.vid, b.vid FROM v a, v b WHERE a.vid <> b.vid AND a.vid > 0 AND b.vid > 0;
		INSERT INTO e (src, dst) VALUES (0, 1)`); err != nil {
		t.Fatal(err)
	}
	for sql, want := range map[string]string{
		"SELECT count(DISTINCT b) FROM GRAPH_TABLE (MATCH (a {vid: 1})-+(b) COLUMNS (b))":                                   "10",
		"SELECT count(DISTINCT b) FROM GRAPH_TABLE (MATCH (a {vid: 0})-+(b) COLUMNS (b))":                                   "9",
		"SELECT count(DISTINCT b) FROM GRAPH_TABLE (MATCH (a {vid: 1})->{3,}(b) COLUMNS (b))":                               "9",
		"SELECT count(*) FROM (SELECT FROM GRAPH_TABLE (MATCH (a)-*(b) COLUMNS (b)) LIMIT 10) first":                        "10",
		"SELECT count(*) FROM GRAPH_TABLE (MATCH ANY SHORTEST (a {vid: 0})-+(a) COLUMNS (a))":                               "0",
		"SELECT count(*) FROM GRAPH_TABLE (MATCH SHORTEST 5 ACYCLIC (a {vid: 1})-+(b {vid: 0}) COLUMNS (a))":                "1",
		"SELECT count(*) FROM v WHERE EXISTS (SELECT FROM GRAPH_TABLE (MATCH (a {vid: v.vid})->+(b {vid: 0}) COLUMNS (1)))": "0",
	} {
		c.same(query[string](c, "SELECT ("+sql+")::text"), []string{want})
	}

	_, err = c.conn.Exec(t.Context(), "SET statement_timeout = 50; SELECT count(*) FROM GRAPH_TABLE (MATCH (a)-*(b) COLUMNS (b))")
	if failure := new(pgconn.PgError); !errors.As(err, &failure) || failure.Code != "57014" {
		t.Errorf("counting all trails: got %v, want it cancelled", err)
	}
}
