package security

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/pgwire"
)

// ladder lists roles of which each may do all that those before it may.
var ladder = []string{"visitor", "guest", "writer", "dba", "admin", "postgres"}

const matrixSetup = `
	CREATE USER visitor; CREATE USER guest; CREATE USER writer; CREATE USER dba; CREATE USER admin; CREATE ROLE other;
	GRANT CONNECT ON SPACE s TO visitor;
	GRANT ROLE guest ON s TO guest; GRANT ROLE user ON s TO writer; GRANT ROLE dba ON s TO dba; GRANT ROLE admin ON s TO admin;
	CREATE TAG person (name text); CREATE EDGE knows (w int); CREATE SCHEMA back; CREATE TYPE mood AS ENUM ('fine');
	CREATE TABLE back.note (id serial PRIMARY KEY, body text); CREATE SEQUENCE counter; CREATE VIEW names AS SELECT name FROM person;
	CREATE INDEX by_name ON person (name);
	INSERT INTO person VALUES (1, 'Ada'), (2, 'Bo'); INSERT INTO knows (src, dst, w) VALUES (1, 2, 1)`

// matrix has the statements that each role is the first to be allowed. Those after a ! cannot run in a transaction block.
var matrix = map[string]string{
	"visitor": `TABLE pg_class
		TABLE pg_roles
		TABLE information_schema.columns
		TABLE graph_vertices
		SELECT FROM GRAPH_TABLE (MATCH (a)-[e]->*(b) COLUMNS (a.vid, b._uuid))
		CREATE TEMP TABLE mine AS SELECT 1; TABLE mine; DROP TABLE mine
		ALTER ROLE CURRENT_USER SET work_mem = 100`,
	"guest": `TABLE person
		TABLE names
		TABLE back.note
		TABLE counter
		SELECT pg_sequence_last_value('counter')
		SELECT 1 WHERE false AND EXISTS (TABLE knows)
		SELECT FROM person TABLESAMPLE system (1)
		WITH RECURSIVE r AS (SELECT 1::bigint AS v UNION SELECT dst FROM knows, r WHERE src = v) TABLE r
		EXPLAIN TABLE person
		EXPLAIN ANALYZE TABLE names
		PREPARE p AS TABLE person; EXPLAIN EXECUTE p
		PREPARE q AS TABLE person; EXECUTE q
		DECLARE c CURSOR FOR TABLE person
		COPY person TO STDOUT
		COPY (TABLE names) TO STDOUT
		SELECT FROM GRAPH_TABLE (MATCH (a:person) COLUMNS (a.vid))
		SELECT FROM GRAPH_TABLE (MATCH ANY SHORTEST (a)-[:knows]->+(b) COLUMNS (a.vid))
		SELECT FROM pagerank('knows')
		SELECT FROM shortest_distances(lower('KNOWS'), 1, weight => 'w')
		CREATE TEMP VIEW mine AS TABLE person; TABLE mine
		CREATE TEMP TABLE mine AS TABLE person
		CREATE TEMP TABLE mine (LIKE person)
		LOCK person IN ACCESS SHARE MODE`,
	"writer": `INSERT INTO person (name) VALUES ('Cy')
		INSERT INTO back.note (body) VALUES ('x')
		INSERT INTO person VALUES (1, 'x') ON CONFLICT (vid) DO UPDATE SET name = 'y'
		INSERT INTO graph_vertices VALUES (7)
		UPDATE person SET name = 'x'
		DELETE FROM knows
		WITH gone AS (DELETE FROM knows) SELECT 1
		EXPLAIN DELETE FROM knows
		MERGE INTO person USING (VALUES (5)) v (n) ON vid = n WHEN NOT MATCHED THEN INSERT VALUES (n, 'x')
		MERGE INTO person USING (VALUES (1)) v (n) ON vid = n WHEN MATCHED THEN DELETE
		COPY person FROM STDIN
		SELECT FROM person FOR SHARE
		SELECT FROM names FOR UPDATE
		TABLE person; DELETE VERTEX 1 WITH EDGE
		TABLE knows; DELETE FROM graph_edges
		SELECT nextval('counter'), currval('counter'), lastval()
		SELECT setval('counter', 1)
		TRUNCATE knows
		LOCK person`,
	"dba": `CREATE TAG team
		CREATE EDGE likes FROM person TO person
		CREATE TABLE back.t AS SELECT 1
		CREATE SCHEMA more
		CREATE SEQUENCE more
		CREATE TYPE more AS ENUM ()
		CREATE INDEX ON knows (w)
		CREATE OR REPLACE VIEW names AS SELECT 'x' AS name
		ALTER TAG person ADD age int
		ALTER EDGE knows RENAME TO met
		ALTER EDGE knows SET SCHEMA back
		ALTER INDEX by_name RENAME TO other
		ALTER SEQUENCE counter RESTART
		ALTER TYPE mood ADD VALUE 'bad'
		ALTER SCHEMA back RENAME TO front
		COMMENT ON COLUMN person.name IS 'x'
		TRUNCATE back.note RESTART IDENTITY
		DROP EDGE knows
		DROP INDEX by_name
		DROP TYPE mood
		DROP SCHEMA back CASCADE
		CLEAR SPACE s`,
	"admin": `GRANT ROLE dba ON s TO other
		REVOKE ROLE guest ON s FROM guest`,
	"postgres": `GRANT ROLE admin ON s TO other
		GRANT ROLE guest ON postgres TO other
		GRANT other TO guest
		GRANT pg_read_all_data TO guest
		CREATE ROLE more
		ALTER ROLE other PASSWORD 'x'
		ALTER ROLE other RENAME TO another
		ALTER ROLE CURRENT_USER CREATEDB
		COMMENT ON ROLE other IS 'x'
		DROP ROLE other
		DROP OWNED BY other
		REASSIGN OWNED BY other TO CURRENT_USER
		ALTER DEFAULT PRIVILEGES FOR ROLE other GRANT SELECT ON TABLES TO PUBLIC
		ALTER TAG person OWNER TO other
		ALTER SPACE s OWNER TO other
		SET ROLE other
		SET SESSION AUTHORIZATION other
		TABLE pg_authid
		TABLE pg_shadow
		CREATE TEMP VIEW mine AS TABLE pg_authid; TABLE mine
		COPY (TABLE pg_authid) TO STDOUT
		COPY pg_catalog.edgewire_backup TO STDOUT
		CHECKPOINT
		!CLEAR SPACE postgres
		!CREATE SPACE twin AS s
		!DROP SPACE spare WITH (FORCE)`,
}

// TestMatrix goes down the ladder, so that a plan which a stronger role has left in the cache is there for a weaker one to find.
func TestMatrix(t *testing.T) {
	s := start(t, pgwire.Options{})
	s.run("postgres", "CREATE SPACE s")
	s.run("postgres", "CREATE SPACE spare")
	s.run("s", matrixSetup)
	for rung, role := range slices.Backward(ladder) {
		conn := s.open("dbname=s user=" + role)
		for least, statements := range matrix {
			want := map[bool]string{true: "42501"}[rung < slices.Index(ladder, least)]
			for line := range strings.Lines(statements) {
				if got := attempt(t, conn, strings.TrimSpace(line)); got != want {
					t.Errorf("%s: %s: got %q, want %q", role, strings.TrimSpace(line), got, want)
				}
			}
		}
		for _, sql := range []string{"COPY person TO '" + t.TempDir() + "/file'", "COPY person FROM PROGRAM 'true'"} {
			wantAnswer(t, conn, sql, "0A000")
		}
		s.run("postgres", "CREATE SPACE IF NOT EXISTS spare")
	}
}

// attempt returns a statement's SQLSTATE, or "", and undoes it if it can.
func attempt(t *testing.T, conn *pgconn.PgConn, sql string) string {
	sql, standsAlone := strings.CutPrefix(sql, "!")
	if !standsAlone {
		wantAnswer(t, conn, "BEGIN", "")
		defer wantAnswer(t, conn, "ROLLBACK", "")
	}
	if strings.HasSuffix(sql, "STDIN") {
		_, err := conn.CopyFrom(t.Context(), strings.NewReader("9\tDi\n"), sql)
		return codeOf(err)
	}
	_, err := conn.Exec(t.Context(), sql).ReadAll()
	return codeOf(err)
}

func TestRevokeReachesPreparedStatements(t *testing.T) {
	s := start(t, pgwire.Options{})
	s.run("postgres", "CREATE SPACE s")
	s.run("s", matrixSetup+"; GRANT other TO visitor; CREATE ROLE author; ALTER VIEW names OWNER TO author")
	conn := s.open("dbname=s user=visitor")
	for _, test := range []struct{ sql, grant, revoke string }{
		{"TABLE person", "GRANT SELECT ON person TO visitor", "REVOKE SELECT ON person FROM visitor"},
		{"TABLE person", "GRANT ROLE guest ON s TO other", "REVOKE ROLE guest ON s FROM other"},
		{"TABLE person", "GRANT guest TO other", "REVOKE guest FROM other"},
		{"TABLE person", "ALTER ROLE visitor SUPERUSER", "ALTER ROLE visitor NOSUPERUSER"},
		{"TABLE names", "GRANT SELECT ON names TO other; GRANT guest TO author", "REVOKE guest FROM author"},
		{"DELETE FROM knows", "GRANT pg_write_all_data TO other", "ALTER ROLE other NOINHERIT"},
		{"TABLE back.note", "GRANT SELECT ON back.note TO PUBLIC; GRANT USAGE ON SCHEMA back TO PUBLIC", "REVOKE ALL ON SCHEMA back FROM PUBLIC"},
		{"SELECT FROM pagerank('knows')", "GRANT SELECT ON knows TO PUBLIC", "REVOKE ALL ON knows FROM PUBLIC"},
	} {
		s.run("s", test.grant)
		_, err := conn.Prepare(t.Context(), "p", test.sql, nil)
		must(t, err)
		must(t, conn.ExecPrepared(t.Context(), "p", nil, nil, nil).Read().Err)
		s.run("s", test.revoke)
		if err := conn.ExecPrepared(t.Context(), "p", nil, nil, nil).Read().Err; codeOf(err) != "42501" {
			t.Errorf("after %s: got %v", test.revoke, err)
		}
		wantAnswer(t, conn, test.sql, "42501")
		must(t, conn.Deallocate(t.Context(), "p"))
	}
}

func TestOtherSessions(t *testing.T) {
	s := start(t, pgwire.Options{})
	s.run("postgres", "CREATE USER ann; CREATE USER bob CREATEDB; CREATE USER watch IN ROLE pg_read_all_stats, pg_signal_backend")
	admin, ann, bob, watch := s.open(""), s.open("user=ann"), s.open("user=bob"), s.open("user=watch")
	about := func(format string, conn *pgconn.PgConn) string { return fmt.Sprintf(format, conn.PID()) }
	const text, cancel, terminate = "SELECT usename, query FROM pg_stat_activity WHERE pid = %d", "SELECT pg_cancel_backend(%d)", "SELECT pg_terminate_backend(%d)"

	for sql, shown := range map[string]string{
		"ALTER ROLE bob PASSWORD 'a''b' CREATEDB":          "ALTER ROLE bob PASSWORD '********' CREATEDB",
		"SELECT 1; alter user bob password/**/$x$a'b$x$":   "SELECT 1; alter user bob password/**/'********'",
		"ALTER ROLE bob PASSWORD U&'a'":                    "ALTER ROLE bob PASSWORD U&'********'",
		"ALTER ROLE bob PASSWORD E'a\\'b'\n'c'":            "ALTER ROLE bob PASSWORD '********'",
		`ALTR ROLE bob PASSWORD "a" ENCRYPTED PASSWORD 'b`: "ALTR ROLE bob PASSWORD '********' ENCRYPTED PASSWORD '********'",
	} {
		answer(t, admin, sql)
		wantAnswer(t, watch, about(text, admin), "postgres "+shown)
	}
	wantAnswer(t, ann, about(text, admin), "postgres <insufficient privilege>")
	wantAnswer(t, bob, "SELECT 'mine'", "mine")
	wantAnswer(t, ann, about(text, bob), "bob <insufficient privilege>")

	for _, signal := range []string{cancel, terminate} {
		wantAnswer(t, ann, about(signal, bob), "42501")
		wantAnswer(t, watch, about(signal, admin), "42501")
		wantAnswer(t, ann, about(signal, s.open("user=ann")), "t")
		wantAnswer(t, watch, about(signal, s.open("user=ann")), "t")
	}
	wantAnswer(t, bob, "CREATE SPACE bobs", "")
	s.open("dbname=bobs")
	wantAnswer(t, bob, "DROP SPACE bobs WITH (FORCE)", "42501")
}
