package pgtest_test

import (
	"bytes"
	"context"
	"errors"
	"runtime/pprof"
	"strconv"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/pgwire/pgtest"
)

func connect(t testing.TB, url, sql string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	if err == nil {
		_, err = conn.Exec(t.Context(), sql)
	}
	if err != nil {
		t.Fatal(err)
	}
	return conn
}

func TestServersShareNothing(t *testing.T) {
	for i := range 16 {
		t.Run(strconv.Itoa(i), func(t *testing.T) {
			t.Parallel()
			conn := connect(t, pgtest.Start(t).URL, "CREATE TAG t; INSERT INTO t VALUES ("+strconv.Itoa(i)+")")
			defer conn.Close(t.Context())
			var sum int
			var locked bool
			err := conn.QueryRow(t.Context(), "SELECT sum(vid)::int, pg_try_advisory_lock(1) FROM t").Scan(&sum, &locked)
			if err != nil || sum != i || !locked {
				t.Errorf("got %d, %t, %v", sum, locked, err)
			}
		})
	}
}

func TestCleanupEndsWhateverIsGoingOn(t *testing.T) {
	ctx := context.WithoutCancel(t.Context())
	var url string
	var busy []*pgconn.MultiResultReader
	var conns []*pgx.Conn
	t.Run("leaves things running", func(t *testing.T) {
		url = pgtest.Start(t).URL
		conns = append(conns,
			connect(t, url, "CREATE TAG t; LISTEN c"),
			connect(t, url, "BEGIN; INSERT INTO t VALUES (1); DECLARE c CURSOR FOR SELECT * FROM generate_series(1, 100000); FETCH c"))
		for _, sql := range []string{
			"SELECT pg_sleep(600)",
			"INSERT INTO t VALUES (1)",
			"COPY t FROM STDIN",
			"SELECT count(*) FROM generate_series(1, 1000000000000)",
			"SELECT * FROM generate_series(1, 1000000000000)", // which nobody reads
		} {
			conn := connect(t, url, "")
			conns, busy = append(conns, conn), append(busy, conn.PgConn().Exec(ctx, sql))
		}
		for active := 0; active <= len(busy); time.Sleep(time.Millisecond) {
			if err := conns[0].QueryRow(ctx, "SELECT count(*) FROM pg_stat_activity WHERE state = 'active'").Scan(&active); err != nil {
				t.Fatal(err)
			}
		}
	})
	if fatal := new(pgconn.PgError); !errors.As(busy[0].Close(), &fatal) || fatal.Code != "57P01" {
		t.Errorf("got %v, want 57P01", fatal)
	}
	for _, conn := range conns {
		conn.Close(ctx)
	}
	if _, err := pgx.Connect(ctx, url); err == nil {
		t.Error("the server still takes connections")
	}
	// A goroutine that has said that it is done may take a moment to go.
	for attempt := 0; ; attempt++ {
		var stacks bytes.Buffer
		if err := pprof.Lookup("goroutine").WriteTo(&stacks, 1); err != nil {
			t.Fatal(err)
		}
		if !bytes.Contains(stacks.Bytes(), []byte("edgewire/engine")) && !bytes.Contains(stacks.Bytes(), []byte("edgewire/pgwire.")) {
			break
		}
		if time.Sleep(10 * time.Millisecond); attempt == 500 {
			t.Fatalf("goroutines are left:\n%s", &stacks)
		}
	}
}

// BenchmarkStart measures all that a test pays: the server, a connection, a first query and the clean-up.
func BenchmarkStart(b *testing.B) {
	for b.Loop() {
		server := pgtest.Start(b)
		connect(b, server.URL, "SELECT 1").Close(b.Context())
		server.Close()
	}
}
