package limits

import (
	"encoding/json"
	"io"
	"net"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/program"
	"github.com/edgewire-db/edgewire/test/testcert"
)

func TestFlagsComeBeforeVariables(t *testing.T) {
	t.Setenv("EDGEWIRE_MEMORY_LIMIT", "1.5GiB")
	t.Setenv("EDGEWIRE_MAX_CONNECTIONS", "7")
	t.Setenv("EDGEWIRE_DEMO", "true")
	got := program.Serve(t, "--max-connections=8").Ask("demo", "SELECT current_setting('edgewire.memory_limit'), current_setting('max_connections')")
	if got != "1536MB|8" {
		t.Errorf("got %s", got)
	}
}

func TestSlowQueryLog(t *testing.T) {
	const query = "SELECT pg_sleep(0.02), '\"\n{\"msg\":\"forged\"}\x1b[2J'; ALTER ROLE postgres PASSWORD "
	for _, format := range []string{"json", "text"} {
		p := program.Serve(t, "--log-slow-queries=20ms", "--log-level=debug", "--log-format="+format)
		conn := connect(t, p)
		expect(t, conn, "42601", "ALTER ROLE postgres PASSWORD 'hunter2' 'hunter2'")
		expect(t, conn, ok, query+"'hunter2'")
		p.Terminate()
		log, found := p.Log.String(), false
		if strings.Contains(log, "hunter2") || strings.Contains(log, "\x1b") {
			t.Errorf("got %q", log)
		}
		for line := range strings.Lines(log) {
			var record struct{ Msg, Query, User string }
			if format == "text" && strings.HasPrefix(line, "time=") {
				found = found || strings.Contains(line, `msg="slow query"`) && strings.Contains(line, "pg_sleep")
			} else if err := json.Unmarshal([]byte(line), &record); err != nil || record.Msg == "forged" {
				t.Errorf("got the line %q", line)
			}
			found = found || record.Msg == "slow query" && record.User == "postgres" && record.Query == query+"'********'"
		}
		if !found {
			t.Errorf("no slow query in %q", log)
		}
	}
}

func TestMetricsAndProbes(t *testing.T) {
	p := program.Serve(t, "--metrics-listen=127.0.0.1:0", "--memory-limit=1GB")
	conn := connect(t, p)
	expect(t, conn, "22012", "SELECT 1 / 0")
	expect(t, conn, ok, "BEGIN")
	for path, wanted := range map[string][]string{
		"/healthz": {"ok"}, "/readyz": {"ok"},
		"/metrics": {
			`edgewire_connections{state="idle_in_transaction"} 1`, `edgewire_errors_total{sqlstate="22012"} 1`,
			"edgewire_query_duration_seconds_count 2", "edgewire_memory_limit_bytes 1.073741824e+09", "go_goroutines",
		},
	} {
		response, err := http.Get(regexp.MustCompile(`http://[^/]+`).FindString(p.Banner) + path)
		if err != nil {
			t.Fatal(err)
		}
		body, err := io.ReadAll(response.Body)
		response.Body.Close()
		for _, want := range wanted {
			if err != nil || response.StatusCode != http.StatusOK || !strings.Contains(string(body), want) {
				t.Errorf("%s: got %s, %v, and no %q in\n%s", path, response.Status, err, want, body)
			}
		}
	}
}

func TestUnixSocket(t *testing.T) {
	folder, port := t.TempDir(), "0"
	certificate, key := testcert.Write(t)
	for _, isLast := range []bool{false, true} { // the second server finds the socket of one that was killed
		p := program.Serve(t, "--socket-dir", folder, "--listen=127.0.0.1:"+port, "--tls-cert", certificate, "--tls-key", key, "--require-tls")
		if _, err := pgconn.Connect(t.Context(), p.URL("postgres")); outcome(err) != "28000" {
			t.Errorf("over TCP without TLS: got %v", err)
		}
		_, port, _ = net.SplitHostPort(p.Address)
		conn, err := pgconn.Connect(t.Context(), "user=postgres host="+folder+" port="+port)
		if err != nil {
			t.Fatal(err)
		}
		expect(t, conn, ok, "SELECT 1")
		if conn.Close(t.Context()); isLast {
			p.Terminate()
		}
		p.Kill()
	}
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("got %v, %v", left, err)
	}
}
