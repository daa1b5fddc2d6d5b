package clients

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

func freePort(t *testing.T) string {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return port
}

// startPgBouncer returns the URL of a pool of connections to the space at address.
func startPgBouncer(t *testing.T, address, mode string, size int) string {
	t.Helper()
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		t.Skip("pgbouncer is not installed")
	}
	e, port := endpointOf(t, address), freePort(t)
	config := t.TempDir() + "/pgbouncer.ini"
	settings := fmt.Sprintf(`[databases]
pool = host=%s port=%s dbname=%s user=%s
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %s
unix_socket_dir =
auth_type = any
pool_mode = %s
default_pool_size = %d
`, e.host, e.port, e.database, e.user, port, mode, size)
	if os.Geteuid() == 0 {
		settings += "user = nobody\n" // PgBouncer does not run as root
	}
	if err := os.WriteFile(config, []byte(settings), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), program, config)
	log, err := command.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = command.Wait() })
	var said []string
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if strings.Contains(lines.Text(), "process up") {
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return "postgres://" + e.user + "@127.0.0.1:" + port + "/pool?sslmode=disable"
		}
		said = append(said, lines.Text())
	}
	t.Fatalf("pgbouncer did not start:\n%s", strings.Join(said, "\n"))
	return ""
}

func TestPgBouncerResetsASessionBetweenClients(t *testing.T) {
	pool := startPgBouncer(t, newSpace(t, ""), "session", 1)
	const leaveState = "PREPARE p AS SELECT 1; CREATE TEMP TABLE scratch (a int); SET search_path = nowhere; SELECT pg_backend_pid()"
	backend := query(t, pool, leaveState)
	sameLines(t, query(t, pool, "SHOW search_path"), `"$user", public`)
	sameLines(t, query(t, pool, leaveState), backend)
}

func TestPgBouncerSharesConnectionsBetweenTransactions(t *testing.T) {
	space := newSpace(t, "")
	pool := startPgBouncer(t, space, "transaction", 2)
	program.Run(t, "pgbench", "--initialize", "--quiet", pool)
	for _, mode := range []string{"simple", "extended"} {
		program.Run(t, "pgbench", "--protocol="+mode, "--client=6", "--transactions=10", "--no-vacuum", pool)
	}
	sameLines(t, query(t, space, "SELECT count(*), sum(delta) = (SELECT sum(abalance) FROM pgbench_accounts) FROM pgbench_history"), "120|t")
	sameLines(t, query(t, pool+"&application_name=report", "SHOW application_name"), "report")
}
