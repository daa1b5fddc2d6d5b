package limits

import (
	"fmt"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

// Each statement gets ever more time until it ends, so that it is stopped in many phases of its work.
// Wherever that is, no half-done pass may reach a result or a later statement.
func TestStoppedWorkLeavesNothingBehind(t *testing.T) {
	p := program.Serve(t)
	conn := connect(t, p)
	// a is a shuffle of 0 to 59999, and s sorts as a does, after a long prefix.
	expect(t, conn, ok, `CREATE TABLE t AS SELECT a, a % 100 AS b, lpad(a::text, 80, '0') AS s
		FROM (SELECT i * 7919 % 60000 AS a FROM generate_series(1, 60000) i) shuffled`)
	expect(t, conn, ok, `CREATE TABLE parent (b int PRIMARY KEY); INSERT INTO parent SELECT generate_series(0, 99);
		CREATE TABLE child (a int, b int REFERENCES parent ON DELETE CASCADE); INSERT INTO child SELECT a, b FROM t`)
	for _, c := range []struct{ sql, want string }{
		{"SELECT a FROM t ORDER BY b, a DESC OFFSET 59999", "99"},
		{"SELECT a FROM t ORDER BY s OFFSET 59999", "59999"},
		{"SELECT count(*) FROM (SELECT a, rank() OVER (ORDER BY a) AS r FROM t) ranked WHERE r = a + 1", "60000"},
		{"SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY a) FROM t", "29999"},
		{"SELECT max(mean)::int FROM (SELECT avg(a) AS mean FROM t GROUP BY a / 3) groups", "59998"},
		{"SELECT count(*) FROM t x JOIN t y ON x.a / 2 = y.a / 2", "120000"},
		{"CREATE INDEX ON t (b, a); SELECT count(*) FROM t WHERE b = 7 AND a < 30000", "300"},
		{"CREATE INDEX ON t (s); SELECT count(*) FROM t WHERE s BETWEEN lpad('', 80, '0') AND lpad('99', 80, '0')", "100"},
		{"DELETE FROM parent WHERE b = 7; SELECT count(*) FROM child", "59400"}, // builds an index of child
	} {
		for limit := 1; ; limit += 1 + limit/4 {
			results, err := conn.Exec(t.Context(), fmt.Sprint("SET LOCAL statement_timeout = ", limit, "; ", c.sql)).ReadAll()
			if outcome(err) == "57014" {
				continue
			}
			if err != nil {
				t.Fatalf("%s: %v", c.sql, err)
			}
			if rows := results[len(results)-1].Rows; len(rows) != 1 || string(rows[0][0]) != c.want {
				t.Errorf("%s: with %d ms got %q, want %s", c.sql, limit, rows, c.want)
			}
			break
		}
	}
}

// No step of this cascade has more than one row, so none has enough work of its own to look for a cancellation.
func TestDeepCascadeCanBeStopped(t *testing.T) {
	conn := connect(t, program.Serve(t))
	expect(t, conn, ok, `CREATE TABLE chain (id int PRIMARY KEY, up int REFERENCES chain ON DELETE CASCADE);
		INSERT INTO chain SELECT i, nullif(i - 1, 0) FROM generate_series(1, 200000) i;
		DELETE FROM chain WHERE id = 200000`) // builds the index of up, which can be stopped too
	expect(t, conn, "57014", "SET LOCAL statement_timeout = 20; DELETE FROM chain WHERE id = 1")
}
