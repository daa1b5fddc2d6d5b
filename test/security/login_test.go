package security

import (
	"bytes"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewire-db/edgewire/pgwire"
)

const wrongPassword = "28P01"

func TestWhoNeedsAPassword(t *testing.T) {
	s := start(t, pgwire.Options{})
	s.wantLogin("user=nobody", "28000")
	s.run("postgres", "CREATE USER bare; CREATE USER ann PASSWORD 'it''s'; CREATE ROLE grp PASSWORD 'g'; CREATE USER old PASSWORD 'o' VALID UNTIL '2001-01-01'")
	always := func() {
		t.Helper()
		s.wantLogin(`user=ann password='it\'s'`, "")
		s.wantLogin("user=grp password=g", "28000")
		for _, settings := range []string{"user=ann", "user=ann password=its", "user=nobody password=x", "user=old password=o", "user=grp password=x"} {
			s.wantLogin(settings, wrongPassword)
		}
	}
	withoutPassword := func(want string) {
		t.Helper()
		always()
		s.wantLogin("user=bare", want)
		s.wantLogin("user=postgres", want)
	}
	withoutPassword("")
	s.seemsRemote.Store(true)
	withoutPassword(wrongPassword)
	s.seemsRemote.Store(false)
	must(t, s.db.SetPassword(t.Context(), "first"))
	withoutPassword(wrongPassword)
	s.wantLogin("password=first", "")

	// A verifier is stored as it is, and is no password.
	verifier := answer(t, s.open("password=first"), "SELECT rolpassword FROM pg_authid WHERE rolname = 'postgres'")
	s.run("postgres", "ALTER ROLE bare PASSWORD '"+verifier+"'; ALTER ROLE postgres PASSWORD NULL")
	s.wantLogin("user=bare password=first", "")
	s.wantLogin("user=bare password="+verifier, wrongPassword)
	s.wantLogin("user=postgres", "")
}

func TestWhatARoleStartsWith(t *testing.T) {
	s := start(t, pgwire.Options{})
	s.run("postgres", "CREATE SPACE s")
	s.run("postgres", `CREATE ROLE team; CREATE USER ann IN ROLE team; CREATE USER single CONNECTION LIMIT 1;
		ALTER ROLE ann SET work_mem = '1MB'; ALTER ROLE ann IN DATABASE s SET work_mem = '2MB'; ALTER ROLE ann IN DATABASE s SET role = team`)
	s.wantLogin("user=ann dbname=s", "42501")
	s.wantLogin("user=ann role=postgres", "42501")
	s.wantLogin("user=ann options='-c session_authorization=postgres'", "42501")
	s.wantLogin("user=ann is_superuser=on", "55P02")
	s.wantLogin("user=single", "")
	s.wantLogin("user=single", "53300")
	s.run("postgres", "GRANT CONNECT ON SPACE s TO team")

	const sql = "SELECT session_user, current_user, current_setting('work_mem'), current_setting('is_superuser')"
	ann := s.open("user=ann")
	wantAnswer(t, ann, sql, "ann ann 1MB off")
	wantAnswer(t, s.open("user=ann dbname=s"), sql, "ann team 2MB off")
	wantAnswer(t, s.open("user=ann dbname=s work_mem=3MB role=none"), sql, "ann ann 3MB off")
	wantAnswer(t, ann, "SET SESSION AUTHORIZATION postgres", "42501")
	wantAnswer(t, ann, "RESET SESSION AUTHORIZATION; SELECT current_user", "ann")
}

// raw returns a connection on which a test sends the messages itself.
func (s *server) raw() (net.Conn, *pgproto3.Frontend) {
	socket, err := net.Dial("tcp", s.Addr().String())
	must(s.t, err)
	s.t.Cleanup(func() { socket.Close() })
	must(s.t, socket.SetDeadline(time.Now().Add(time.Minute)))
	return socket, pgproto3.NewFrontend(socket, socket)
}

func startupAs(user string) *pgproto3.StartupMessage {
	return &pgproto3.StartupMessage{ProtocolVersion: pgproto3.ProtocolVersion30, Parameters: map[string]string{"user": user, "database": "postgres"}}
}

func exchange(t *testing.T, wire *pgproto3.Frontend, messages ...pgproto3.FrontendMessage) pgproto3.BackendMessage {
	t.Helper()
	for _, message := range messages {
		wire.Send(message)
	}
	must(t, wire.Flush())
	reply, err := wire.Receive()
	must(t, err)
	return reply
}

func wantViolation(t *testing.T, reply pgproto3.BackendMessage) {
	t.Helper()
	if refusal, ok := reply.(*pgproto3.ErrorResponse); !ok || refusal.Code != "08P01" {
		t.Errorf("got %#v, want a protocol violation", reply)
	}
}

func TestUnknownRoleGetsASteadySalt(t *testing.T) {
	s := start(t, pgwire.Options{})
	must(t, s.db.SetPassword(t.Context(), "first"))
	saltOf := func(user string) string {
		_, wire := s.raw()
		exchange(t, wire, startupAs(user))
		reply := exchange(t, wire, &pgproto3.SASLInitialResponse{AuthMechanism: "SCRAM-SHA-256", Data: []byte("n,,n=,r=nonce")})
		_, salt, _ := strings.Cut(string(reply.(*pgproto3.AuthenticationSASLContinue).Data), ",s=")
		return salt
	}
	if known, unknown := saltOf("postgres"), saltOf("nobody"); len(known) != len(unknown) || unknown != saltOf("nobody") || unknown == saltOf("other") {
		t.Errorf("got %q for a role and %q for none", known, unknown)
	}
}

func TestMalformedLogin(t *testing.T) {
	s := start(t, pgwire.Options{})
	must(t, s.db.SetPassword(t.Context(), "first"))
	for _, message := range []pgproto3.FrontendMessage{
		&pgproto3.Query{String: "SELECT 1"},
		&pgproto3.PasswordMessage{Password: "first"},
		&pgproto3.SASLResponse{},
		&pgproto3.SASLResponse{Data: []byte("SCRAM-SHA-256\x00\xff\xff\xff\xff")},
		&pgproto3.SASLInitialResponse{AuthMechanism: "SCRAM-SHA-256", Data: []byte("n,,")},
		&pgproto3.SASLInitialResponse{AuthMechanism: "SCRAM-SHA-256", Data: bytes.Repeat([]byte("n"), 10_000)},
		&pgproto3.SASLInitialResponse{AuthMechanism: "SCRAM-SHA-256-PLUS", Data: []byte("p=tls-server-end-point,,n=,r=nonce")},
	} {
		socket, wire := s.raw()
		exchange(t, wire, startupAs("postgres"))
		wantViolation(t, exchange(t, wire, message))
		if rest, _ := io.ReadAll(socket); len(rest) > 0 {
			t.Errorf("after refusing a %T the server sent %q", message, rest)
		}
	}
}
