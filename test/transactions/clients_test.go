package transactions

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/pgwire/pgtest"
)

const (
	clients = 6
	rounds  = 100
	// hang ends a test whose clients wait for ever.
	hang = 2 * time.Minute
)

var levels = []pgx.TxIsoLevel{pgx.ReadCommitted, pgx.RepeatableRead, pgx.Serializable}

// client is one connection, with its own seeded choices.
type client struct {
	*pgx.Conn
	*rand.Rand
	ctx context.Context
	url string
}

// start returns a client of a new server on which a schema has been run.
func start(t *testing.T, schema string) client {
	t.Helper()
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), hang)
	t.Cleanup(cancel)
	c := connect(ctx, t, pgtest.Start(t).URL, 0)
	if err := c.exec(schema); err != nil {
		t.Fatal(err)
	}
	return c
}

func connect(ctx context.Context, t *testing.T, url string, seed uint64) client {
	t.Helper()
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return client{conn, rand.New(rand.NewPCG(seed, 0)), ctx, url}
}

// together has each of several new clients do some work, over and over.
func (c client) together(t *testing.T, work func(c client) error) {
	t.Helper()
	var all sync.WaitGroup
	for seed := range uint64(clients) {
		worker := connect(c.ctx, t, c.url, seed+1)
		all.Go(func() {
			defer func() { _ = worker.Close(worker.ctx) }() // so that a failure leaves no lock behind
			for round := range rounds {
				if err := work(worker); err != nil {
					t.Errorf("client %d, round %d: %v", seed+1, round, err)
					return
				}
			}
		})
	}
	all.Wait()
}

func (c client) exec(sql string, args ...any) error {
	_, err := c.Exec(c.ctx, sql, args...)
	return err
}

func (c client) number(sql string, args ...any) (n int, err error) {
	err = c.QueryRow(c.ctx, sql, args...).Scan(&n)
	return n, err
}

func (c client) expect(t *testing.T, want int, sql string) {
	t.Helper()
	if got, err := c.number(sql); err != nil || got != want {
		t.Errorf("%s: got %d, %v; want %d", sql, got, err, want)
	}
}

// transact runs a transaction until it commits. Only a level with one snapshot
// may make it fail to serialize, and it may deadlock only if it says so.
func (c client) transact(level pgx.TxIsoLevel, mayDeadlock bool, body func() error) error {
	for {
		err := pgx.BeginTxFunc(c.ctx, c.Conn, pgx.TxOptions{IsoLevel: level}, func(pgx.Tx) error { return body() })
		if isRetried := level != pgx.ReadCommitted && hasCode(err, "40001") || mayDeadlock && hasCode(err, "40P01"); !isRetried {
			return err
		}
	}
}

func hasCode(err error, codes ...string) bool {
	failure := new(pgconn.PgError)
	return errors.As(err, &failure) && slices.Contains(codes, failure.Code)
}

func atEachLevel(t *testing.T, test func(t *testing.T, level pgx.TxIsoLevel)) {
	t.Helper()
	t.Parallel()
	for _, level := range levels {
		t.Run(string(level), func(t *testing.T) { test(t, level) })
	}
}
