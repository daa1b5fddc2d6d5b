package limits

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

func TestMain(m *testing.M) { program.Main(m) }

func connect(t *testing.T, p *program.Process) *pgconn.PgConn {
	conn := p.Connect("postgres").PgConn()
	t.Cleanup(func() { conn.Close(context.Background()) })
	return conn
}

// patience is the cap on anything that must happen.
const patience = 3 * time.Minute

// ok is the outcome of what succeeds.
const ok = "00000"

// outcome returns an error's SQLSTATE, or else its text.
func outcome(err error) string {
	if failure := new(pgconn.PgError); errors.As(err, &failure) {
		return failure.Code
	} else if err != nil {
		return err.Error()
	}
	return ok
}

// run returns the outcome of a simple query, and keeps none of its rows.
func run(t *testing.T, conn *pgconn.PgConn, sql string) string {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	return outcome(conn.Exec(ctx, sql).Close())
}

func expect(t *testing.T, conn *pgconn.PgConn, want, sql string) {
	t.Helper()
	if got := run(t, conn, sql); got != want {
		t.Errorf("%.100s: got %s, want %s", sql, got, want)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("never true: %s", what)
		}
	}
}

// list joins n items with commas. The format takes the item's number.
func list(format string, n int) string {
	items := make([]string, n)
	for i := range items {
		items[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(items, ",")
}
