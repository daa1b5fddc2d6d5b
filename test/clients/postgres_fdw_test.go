package clients

import (
	"fmt"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/oracle"
)

func TestPostgresImportsAGraphAsForeignTables(t *testing.T) {
	local, remote := oracle.Start(t).URL("postgres"), newSpace(t, "(vid_type = text)")
	if query(t, local, "SELECT count(*) FROM pg_available_extensions WHERE name = 'postgres_fdw'") == "0" {
		t.Skip("postgres_fdw is not installed")
	}
	psql(t, remote, "--file=testdata/shop.sql", "--file=testdata/graph.sql")
	e := endpointOf(t, remote)
	query(t, local, fmt.Sprintf(`
		CREATE EXTENSION postgres_fdw;
		CREATE SERVER graph FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '%s', port '%s', dbname '%s', fetch_size '2');
		CREATE USER MAPPING FOR CURRENT_USER SERVER graph OPTIONS (user '%s', password '%s');
		CREATE TYPE mood AS ENUM ('sad', 'fine', 'glad');
		IMPORT FOREIGN SCHEMA public FROM SERVER graph INTO public;
		CREATE TABLE city (vid text, city text);
		INSERT INTO city VALUES ('p1', 'Oslo'), ('p2', 'Lima')`, e.host, e.port, e.database, e.user, e.password))

	const join = "SELECT p.name, f.degree FROM player p JOIN follow f ON f.src = p.vid WHERE p.age > 30 ORDER BY 2"
	for _, step := range []struct{ sql, want string }{
		{"SELECT attname, format_type(atttypid, atttypmod), attnotnull FROM pg_attribute WHERE attrelid = 'player'::regclass AND attnum > 0 ORDER BY attnum",
			"vid|text|t\nname|text|t\nage|integer|f"},
		{"SELECT name, mood, credit, notes, joined = '2020-01-02 00:00+00' FROM customer WHERE id = 1", `Ada|fine|1.50|{a,"b c"}|t`},
		{"SELECT id, twice FROM purchase ORDER BY id", "1|15\n2|7"},
		{join, "Ada|10\nAda|90"},
		{"SELECT city, sum(degree) FROM city JOIN follow ON src = vid GROUP BY city ORDER BY city", "Lima|1\nOslo|100"},
		{"SELECT (SELECT name FROM player p WHERE p.vid = c.vid) FROM city c ORDER BY city", "Bo\nAda"},
		{"SELECT who, whom, count(*) FROM fan GROUP BY 1, 2", "Ada|Bo|2"},
		{"INSERT INTO player VALUES ('p3', 'Cy', 20), ('p4', 'Di', 21) RETURNING name", "Cy\nDi"},
		{"UPDATE player SET age = age + 1 WHERE vid = 'p3' RETURNING age", "21"},
		{"DELETE FROM player WHERE vid = 'p4' RETURNING name", "Di"},
		{"BEGIN; SAVEPOINT s; DELETE FROM follow; ROLLBACK TO s; SELECT count(*) FROM follow; COMMIT", "3"},
		{"ANALYZE follow; SELECT reltuples FROM pg_class WHERE relname = 'follow'", "3"},
		{"ALTER SERVER graph OPTIONS (use_remote_estimate 'true'); " + join, "Ada|10\nAda|90"},
	} {
		if got := query(t, local, step.sql); got != step.want {
			t.Errorf("%s:\n got %s\nwant %s", step.sql, got, step.want)
		}
	}
	sameLines(t, query(t, remote, "SELECT name, age FROM player ORDER BY vid"), "Ada|31\nBo|28\nCy|21")
}
