package transactions

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5"
)

// Under READ COMMITTED no statement fails because others write the same rows.
func TestHotRows(t *testing.T) {
	for name, sql := range map[string]string{
		"update":     "UPDATE hot SET n = n + 3 WHERE id = 1",
		"every row":  "UPDATE hot SET n = n + 1",
		"upsert":     "INSERT INTO hot VALUES (5, 'e', 1), (4, 'd', 1), (1, 'a', 1) ON CONFLICT (id) DO UPDATE SET n = hot.n + 1",
		"do nothing": "WITH i AS (INSERT INTO hot VALUES (1, 'a', 0), (4, 'd', 0) ON CONFLICT DO NOTHING RETURNING 1) UPDATE hot SET n = n + 3 WHERE id = 1",
		"for update": "UPDATE hot SET n = (SELECT n FROM hot WHERE id = 1 FOR UPDATE) + 3 WHERE id = 1",
		"merge":      "MERGE INTO hot USING generate_series(1, 3) i ON id = i WHEN MATCHED THEN UPDATE SET n = n + 1",
		"reinsert":   "WITH old AS (DELETE FROM hot WHERE id = 1 RETURNING *) INSERT INTO hot SELECT id, name, n + 3 FROM old",
	} {
		t.Run(name, func(t *testing.T) {
			c := start(t, "CREATE TABLE hot (id int PRIMARY KEY, name text UNIQUE, n int); INSERT INTO hot VALUES (1, 'a', 0), (2, 'b', 0), (3, 'c', 0)")
			c.together(t, func(c client) error { return c.exec(sql) })
			c.expect(t, 3*clients*rounds, "SELECT sum(n) FROM hot")
		})
	}
}

// Clients that lock the rows they need in one statement never deadlock.
func TestLockingFirst(t *testing.T) {
	c := start(t, "CREATE TABLE t (id int PRIMARY KEY, n int); INSERT INTO t SELECT i, 0 FROM generate_series(3, 0, -1) i")
	c.together(t, func(c client) error {
		a, b := c.IntN(4), c.IntN(4)
		return c.transact(pgx.ReadCommitted, false, func() error {
			return cmp.Or(
				c.exec("SELECT FROM t WHERE id IN ($1, $2) ORDER BY id FOR UPDATE", a, b),
				c.exec("UPDATE t SET n = n + 1 WHERE id = $1", a),
				c.exec("UPDATE t SET n = n + 1 WHERE id = $1", b))
		})
	})
	c.expect(t, 2*clients*rounds, "SELECT sum(n) FROM t")
}

func TestJobQueue(t *testing.T) {
	c := start(t, fmt.Sprintf("CREATE TABLE job (id int PRIMARY KEY, runs int); INSERT INTO job SELECT i, 0 FROM generate_series(1, %d) i", 2*clients*rounds))
	c.together(t, func(c client) error {
		return c.transact(pgx.ReadCommitted, false, func() error {
			id, err := c.number("SELECT id FROM job WHERE runs = 0 ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED")
			return cmp.Or(err, c.exec("UPDATE job SET runs = runs + 1 WHERE id = $1", id))
		})
	})
	c.expect(t, clients*rounds, "SELECT count(*) FROM job WHERE runs = 1")
}

// Each client goes off duty only if another stays on.
func TestNoWriteSkew(t *testing.T) {
	c := start(t, "CREATE TABLE doctor (id int PRIMARY KEY, on_duty bool); INSERT INTO doctor VALUES (0, true), (1, true), (2, true)")
	c.together(t, func(c client) error {
		return c.transact(pgx.Serializable, false, func() error {
			n, err := c.number("SELECT count(*) FROM doctor WHERE on_duty")
			if err != nil || n == 0 {
				return cmp.Or(err, fmt.Errorf("%d are on duty", n))
			}
			return c.exec("UPDATE doctor SET on_duty = $1 WHERE id = $2", n == 1, c.IntN(3))
		})
	})
}
