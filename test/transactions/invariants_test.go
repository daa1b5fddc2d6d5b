package transactions

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5"
)

// Money moves between accounts, and each move leaves an edge. Every snapshot
// must have all the money, and balances that agree with the edges.
func TestTransfers(t *testing.T) {
	const unexplained = `SELECT count(*) + abs((SELECT sum(balance) FROM account) - 200000) FROM account
		WHERE vid < 8 AND balance <> 100 + coalesce((SELECT sum(amount) FROM paid WHERE dst = vid), 0) - coalesce((SELECT sum(amount) FROM paid WHERE src = vid), 0)`
	atEachLevel(t, func(t *testing.T, level pgx.TxIsoLevel) {
		c := start(t, `CREATE TAG account (balance int CHECK (balance >= 0));
			CREATE EDGE paid FROM account TO account (amount int);
			INSERT INTO account SELECT i, 100 FROM generate_series(0, 1999) i`)
		c.together(t, func(c client) error {
			from, to, amount := c.IntN(8), c.IntN(8), c.IntN(60)
			err := c.transact(level, true, func() error {
				return c.SendBatch(c.ctx, batch(
					fmt.Sprintf("UPDATE account SET balance = balance + %d WHERE vid = %d", amount, to),
					"SAVEPOINT s", "DELETE FROM paid WHERE src = 0 AND dst = 0", "ROLLBACK TO s",
					fmt.Sprintf("UPDATE account SET balance = balance - %d WHERE vid = %d", amount, from),
					fmt.Sprintf("INSERT INTO paid VALUES (%d, %d, %d, %d) ON CONFLICT (src, dst, rank) DO UPDATE SET amount = paid.amount + excluded.amount",
						from, to, c.IntN(3), amount),
				)).Close()
			})
			if err != nil && !hasCode(err, "23514") {
				return err
			}
			if n, err := c.number(unexplained); err != nil || n != 0 {
				return cmp.Or(err, fmt.Errorf("a snapshot is off by %d", n))
			}
			return nil
		})
		c.expect(t, 0, unexplained)
		c.expect(t, 1, "SELECT (sum(amount) > 0)::int FROM paid")
	})
}

func batch(statements ...string) *pgx.Batch {
	b := &pgx.Batch{}
	for _, sql := range statements {
		b.Queue(sql)
	}
	return b
}

// Whatever clients do to a few keys, no snapshot has a duplicate or an orphan.
func TestConstraintsHold(t *testing.T) {
	const broken = `SELECT (SELECT count(*) - count(DISTINCT name) + count(*) - count(DISTINCT vid) FROM parent)
		+ (SELECT count(*) FROM link WHERE src NOT IN (SELECT vid FROM parent) OR dst NOT IN (SELECT vid FROM parent))
		+ (SELECT count(*) FROM child WHERE name NOT IN (SELECT name FROM parent))`
	steps := []string{
		"INSERT INTO parent VALUES ($1, $2)",
		"INSERT INTO parent VALUES ($1, $2) ON CONFLICT DO NOTHING",
		"INSERT INTO parent VALUES ($1, $2) ON CONFLICT (vid) DO UPDATE SET name = excluded.name",
		"UPDATE parent SET name = $2 WHERE vid = $1",
		"DELETE FROM parent WHERE vid = $1 OR name = $2",
		"INSERT INTO link VALUES ($1, $2) ON CONFLICT DO NOTHING",
		"DELETE FROM link WHERE src = $1 OR dst = $2",
		"INSERT INTO child VALUES ($1), ($2)",
		"UPDATE child SET name = $1 WHERE name = $2",
	}
	atEachLevel(t, func(t *testing.T, level pgx.TxIsoLevel) {
		c := start(t, `CREATE TAG parent (name int UNIQUE);
			CREATE EDGE link (FOREIGN KEY (src) REFERENCES parent ON DELETE CASCADE, FOREIGN KEY (dst) REFERENCES parent);
			CREATE TABLE child (name int REFERENCES parent (name) ON UPDATE CASCADE ON DELETE CASCADE)`)
		c.together(t, func(c client) error {
			err := c.transact(level, true, func() (err error) {
				for i := c.IntN(3); err == nil && i >= 0; i-- {
					err = c.exec(steps[c.IntN(len(steps))], c.IntN(5), c.IntN(5))
				}
				return err
			})
			if err != nil && !hasCode(err, "23503", "23505") {
				return err
			}
			if n, err := c.number(broken); err != nil || n != 0 {
				return cmp.Or(err, fmt.Errorf("%d rows break a constraint", n))
			}
			return nil
		})
	})
}
