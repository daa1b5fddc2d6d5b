package limits

import (
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

func nest(open, core, closing string, n int) string {
	return strings.Repeat(open, n) + core + strings.Repeat(closing, n)
}

func TestSizesAndDepths(t *testing.T) {
	conn := connect(t, program.Serve(t, "--max-message-size=1MB", "--max-statement-size=64kB", "--max-value-size=10kB",
		"--max-statement-depth=50", "--max-json-depth=5", "--max-prepared-statements=2", "--max-portals=2"))
	for _, step := range [][2]string{
		{ok, "SELECT 1" + strings.Repeat(" ", 65_000)},
		{"54000", "SELECT 1" + strings.Repeat(" ", 66_000)},
		{ok, "CREATE TABLE t AS SELECT repeat('x', 10240) AS s"},
		{"54000", "SELECT s || 'x' FROM t"},
		{"54000", "SELECT string_agg(s, '') FROM t, generate_series(1, 2)"},
		{"54000", "INSERT INTO t VALUES ('" + strings.Repeat("x", 10241) + "')"},
		{ok, "SELECT " + nest("(", "1", ")", 10)},
		{"54001", "SELECT " + nest("(", "1", ")", 60)},
		{ok, "SELECT '" + nest("[", "1", "]", 5) + "'::jsonb"},
		{"54001", "SELECT '" + nest("[", "1", "]", 6) + "'::json"},
		{"54000", "SELECT '" + nest("{", "1", "}", 7) + "'::int[]"},
		{ok, "PREPARE a AS SELECT 1; PREPARE b AS SELECT 1"},
		{"54000", "PREPARE c AS SELECT 1"},
		{ok, "DEALLOCATE a; PREPARE c AS SELECT 1"},
		{ok, "DECLARE a CURSOR WITH HOLD FOR SELECT 1; DECLARE b CURSOR WITH HOLD FOR SELECT 1"},
		{"54000", "DECLARE c CURSOR WITH HOLD FOR SELECT 1"},
	} {
		expect(t, conn, step[0], step[1])
	}
	for size, says := range map[int]string{2 << 20: "message is too long", 20 << 10: "length too large", 10 << 10: ok} {
		err := conn.ExecParams(t.Context(), "SELECT $1::text", [][]byte{[]byte(strings.Repeat("x", size))}, nil, nil, nil).Read().Err
		if outcome(err) != says && (outcome(err) != "54000" || !strings.Contains(err.Error(), says)) {
			t.Errorf("a parameter of %d bytes: got %v, want %s", size, err, says)
		}
	}
	if _, err := conn.Prepare(t.Context(), "third", "SELECT 1", nil); outcome(err) != "54000" {
		t.Errorf("a third statement: got %v", err)
	}
}

func TestLongLists(t *testing.T) {
	const items = 100_000
	p := program.Serve(t, "--memory-limit=512MB")
	p.Ask("postgres", "CREATE TABLE t (a int, s text)")
	for _, step := range [][2]string{
		{"INSERT INTO t VALUES " + list("(%[1]d, 'n%[1]d')", items) + "; SELECT count(*) FROM t", "100000"},
		{"SELECT count(*) FROM t WHERE a IN (" + list("%d0", items) + ")", "10000"},
		{"SELECT count(*) FROM t WHERE s NOT IN (" + list("'n%d0'", items) + ")", "90001"},
		{"SELECT count(*) FROM t JOIN (VALUES " + list("(%d0)", items) + ") v (a) USING (a)", "10000"},
	} {
		start := time.Now()
		if got := p.Ask("postgres", step[0]); got != step[1] {
			t.Errorf("%.50s: got %s, want %s", step[0], got, step[1])
		}
		t.Logf("%.50s took %v", step[0], time.Since(start))
	}
}

func TestConnections(t *testing.T) {
	p := program.Serve(t, "--max-connections=10")
	first := connect(t, p)
	expect(t, first, ok, "CREATE USER ann")
	try := func(user string) string {
		conn, err := pgconn.Connect(t.Context(), p.URL("postgres")+"&user="+user)
		if err == nil {
			t.Cleanup(func() { conn.Conn().Close() })
		}
		return outcome(err)
	}
	for range 8 {
		if got := try("ann"); got != ok {
			t.Fatal(got)
		}
	}
	if got := [...]string{try("ann"), try("postgres"), try("postgres")}; got != [...]string{"53300", ok, "53300"} {
		t.Errorf("for the last place got %v", got)
	}
	first.Close(t.Context())
	eventually(t, "a place is free again", func() bool { return try("postgres") == ok })
}

func TestSocketsThatDoNotLogIn(t *testing.T) {
	const sessions, spare = 5, 1000
	p := program.Serve(t, fmt.Sprint("--max-connections=", sessions))
	early := connect(t, p)
	var silent []net.Conn
	for range sessions + spare {
		socket, err := net.Dial("tcp", p.Address)
		if err != nil {
			t.Fatal(err)
		}
		defer socket.Close()
		silent = append(silent, socket)
	}
	if said, _ := io.ReadAll(silent[len(silent)-1]); !strings.Contains(string(said), "53300") {
		t.Errorf("the socket beyond the limit got %q", said)
	}
	expect(t, early, ok, "SELECT 1")
	silent[0].Close()
	eventually(t, "a place is free again", func() bool {
		conn, err := pgconn.Connect(t.Context(), p.URL("postgres"))
		return err == nil && conn.Close(t.Context()) == nil
	})
}

func TestTimeouts(t *testing.T) {
	p := program.Serve(t, "--statement-timeout=50ms", "--lock-timeout=10ms", "--idle-in-transaction-session-timeout=50ms")
	expect(t, connect(t, p), "57014", "SELECT pg_sleep(100)")
	// A SET could itself run out of time on a busy machine.
	untimed := func() *pgconn.PgConn {
		conn, err := pgconn.Connect(t.Context(), p.URL("postgres")+"&statement_timeout=0")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { conn.Close(context.Background()) })
		return conn
	}
	holder, waiter := untimed(), untimed()
	expect(t, holder, ok, "SELECT pg_advisory_lock(1)")
	expect(t, waiter, "55P03", "SELECT pg_advisory_lock(1)")
	expect(t, holder, ok, "BEGIN")
	if err := holder.WaitForNotification(t.Context()); outcome(err) != "25P03" {
		t.Errorf("idle in a transaction: got %v", err)
	}

	silent, err := net.Dial("tcp", program.Serve(t, "--login-timeout=50ms").Address)
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	if said, _ := io.ReadAll(silent); !strings.Contains(string(said), "57014") {
		t.Errorf("a silent client got %q", said)
	}
}

func TestBadFlags(t *testing.T) {
	for flag, says := range map[string]string{
		"--memory-limit=lots": "such as 512MB", "--memory-limit=512": "at least 128MB", "--max-connections=0": "at least 1",
		"--max-json-depth=9999": "at most 2000", "--statement-timeout=5": "such as 500ms", "--log-format=xml": "text or json",
	} {
		program.Command(t, false, says, "serve", "--listen=127.0.0.1:0", flag)
	}
	t.Setenv("EDGEWIRE_MAX_PORTALS", "many")
	program.Command(t, false, "EDGEWIRE_MAX_PORTALS", "serve", "--listen=127.0.0.1:0")
}
