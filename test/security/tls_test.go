package security

import (
	"crypto/tls"
	"os/exec"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewire-db/edgewire/pgwire"
	"github.com/edgewire-db/edgewire/test/testcert"
)

func startTLS(t *testing.T, isRequired bool) (s *server, verified string) {
	certificateFile, keyFile := testcert.Write(t)
	certificate, err := tls.LoadX509KeyPair(certificateFile, keyFile)
	must(t, err)
	return start(t, pgwire.Options{Certificate: &certificate, RequireTLS: isRequired}), "sslmode=verify-full sslrootcert=" + certificateFile
}

func TestTLSIsOptionalUnlessRequired(t *testing.T) {
	for isRequired, want := range map[bool]string{false: "", true: "28000"} {
		s, verified := startTLS(t, isRequired)
		s.wantLogin("", want)
		wantAnswer(t, s.open(verified), "SELECT length(repeat('x', 100000))", "100000")
	}
}

func TestPsqlVerifiesTheServer(t *testing.T) {
	if _, err := exec.LookPath("psql"); err != nil {
		t.Skip("psql is not installed")
	}
	s, verified := startTLS(t, true)
	const password = "pä\u00adß Ⅸ" // which SASLprep changes
	must(t, s.db.SetPassword(t.Context(), password))
	stranger, _ := testcert.Write(t)
	for settings, want := range map[string]string{
		"channel_binding=require": "SSL connection", "channel_binding=disable": "SSL connection",
		"password=wrong": "password authentication failed", "sslrootcert=" + stranger: "certificate verify failed",
	} {
		address := s.address(verified + " password='" + password + "' " + settings)
		if output, _ := exec.CommandContext(t.Context(), "psql", "--no-psqlrc", "--no-password", `--command=\conninfo`, address).CombinedOutput(); !strings.Contains(string(output), want) {
			t.Errorf("%s: got %s, want %q", settings, output, want)
		}
	}
}

func TestBytesBeforeTheHandshakeAreRefused(t *testing.T) {
	s, _ := startTLS(t, true)
	_, wire := s.raw()
	wantViolation(t, exchange(t, wire, &pgproto3.SSLRequest{}, startupAs("postgres")))
}
