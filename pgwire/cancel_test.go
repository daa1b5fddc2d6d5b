package pgwire_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgproto3/v2"
)

const cancelled = "ERROR 57014 canceling statement due to user request"

// refuseTLS asks for TLS, as most clients do first.
func (p *peer) refuseTLS() {
	p.write(encode(&pgproto3.SSLRequest{}))
	var answer [1]byte
	_, err := io.ReadFull(p.socket, answer[:])
	if must(p.t, err); answer[0] != 'N' {
		p.t.Skip("the server has TLS")
	}
}

func (p *peer) cancel(key pgproto3.BackendKeyData) {
	p.write(encode(&pgproto3.CancelRequest{ProcessID: key.ProcessID, SecretKey: key.SecretKey}))
	p.expect(closed)
}

func (p *peer) expect(lines ...string) {
	p.t.Helper()
	for _, want := range lines {
		if got := p.receive(patience); got != want {
			p.t.Fatalf("got %s, want %s", got, want)
		}
	}
}

// startBusy returns a peer whose query has begun.
func (s server) startBusy(t *testing.T, watcher *peer, sql string) *peer {
	p := s.connect(t)
	p.write(encode(&pgproto3.Query{String: sql}))
	watcher.waitUntil(p, "bool_and(state = 'active')")
	return p
}

func (p *peer) expectCancelled() {
	p.t.Helper()
	if replies := p.untilReady(); !slices.ContainsFunc(replies, func(line string) bool { return strings.HasPrefix(line, cancelled) }) {
		p.t.Fatalf("got %q", replies)
	}
	p.query("SELECT")
}

// Left alone, none of these statements would end for minutes.
func TestCancel(t *testing.T) {
	for name, sql := range map[string]string{
		"sleep":         "SELECT pg_sleep(600)",
		"lock wait":     "INSERT INTO t VALUES (0)",
		"advisory wait": "SELECT pg_advisory_lock(8675309)",
		"join":          "SELECT count(*) FROM t x, t y, t z, t w WHERE x.a + y.a <> z.a + w.a",
		"sort":          "SELECT x.a FROM t x, t y, t z, t w ORDER BY x.a + y.a + z.a + w.a LIMIT 10",
		"recursion":     "WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n FROM r) SELECT count(*) FROM r",
		"cursor":        "DECLARE c CURSOR FOR SELECT FROM t x, t y, t z, t w; MOVE ALL c",
		"held cursor":   "DECLARE c CURSOR WITH HOLD FOR SELECT pg_sleep(600)",
		"statements":    strings.Repeat("SELECT pg_sleep(0.05);", 2000),
		"planning":      "SELECT pg_sleep(600) FROM t" + chainOfJoins(400),
	} {
		t.Run(name, func(t *testing.T) {
			onBoth(t, func(t *testing.T, s server) {
				holder, watcher := s.connect(t), s.connect(t)
				holder.query("CREATE TABLE t (a int PRIMARY KEY); INSERT INTO t SELECT * FROM generate_series(1, 2000)")
				holder.query("BEGIN; INSERT INTO t VALUES (0); SELECT pg_advisory_xact_lock(8675309)")
				p := s.startBusy(t, watcher, sql)
				time.Sleep(20 * time.Millisecond) // so that it has got to the work
				s.dial(t).cancel(p.key)
				p.expectCancelled()
				holder.query("ROLLBACK")
			})
		})
	}
}

func chainOfJoins(n int) (sql string) {
	for i := range n {
		sql += fmt.Sprintf(" JOIN t t%d USING (a)", i)
	}
	return sql
}

func TestCancelAfterSSLRequest(t *testing.T) {
	onBoth(t, func(t *testing.T, s server) {
		p, canceller := s.startBusy(t, s.connect(t), "SELECT pg_sleep(600)"), s.dial(t)
		canceller.refuseTLS()
		canceller.cancel(p.key)
		p.expectCancelled()
	})
}

func TestStartAfterSSLRequest(t *testing.T) {
	onBoth(t, func(t *testing.T, s server) {
		p := s.dial(t)
		p.refuseTLS()
		p.write(startupPacket(pgproto3.ProtocolVersionNumber, s.startup))
		p.expect("Authenticated")
	})
}

func TestCancelNeedsTheSecretAndAStatement(t *testing.T) {
	onBoth(t, func(t *testing.T, s server) {
		holder := s.connect(t)
		holder.query("SELECT pg_advisory_lock(8675310)")
		p := s.startBusy(t, holder, "SELECT FROM pg_advisory_lock(8675310)")
		s.dial(t).cancel(pgproto3.BackendKeyData{ProcessID: p.key.ProcessID, SecretKey: p.key.SecretKey + 1})
		s.dial(t).cancel(holder.key)
		time.Sleep(20 * time.Millisecond) // PostgreSQL passes the request on as a signal
		holder.query("SELECT pg_advisory_unlock_all()")
		p.expect("Fields", "Row", "Complete SELECT 1", "Ready I")
	})
}

func TestSignalsFromSQL(t *testing.T) {
	onBoth(t, func(t *testing.T, s server) {
		admin := s.connect(t)
		p := s.startBusy(t, admin, "SELECT pg_sleep(600)")
		admin.query(fmt.Sprintf("SELECT pg_cancel_backend(%d)", p.key.ProcessID))
		p.expectCancelled()

		p.query("BEGIN; CREATE TABLE t (); SELECT pg_advisory_lock(8675311)")
		admin.waitUntil(p, "bool_and(state = 'idle in transaction')")
		admin.query(fmt.Sprintf("SELECT pg_terminate_backend(%d, 30000)", p.key.ProcessID))
		p.expect("FATAL 57P01 terminating connection due to administrator command", closed)
		admin.query("CREATE TABLE t (); SELECT pg_advisory_xact_lock(8675311)")
	})
}
