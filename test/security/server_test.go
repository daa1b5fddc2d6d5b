package security

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/pgwire"
	"github.com/edgewire-db/edgewire/snapshot"
	"github.com/edgewire-db/edgewire/sqlmap"
)

// server is an in-memory server on loopback.
type server struct {
	t *testing.T
	net.Listener
	db *sqlmap.Database
	// seemsRemote makes new connections report an address that is not loopback.
	seemsRemote atomic.Bool
}

type remoteConn struct{ net.Conn }

func (remoteConn) RemoteAddr() net.Addr { return &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1), Port: 1} }

func (s *server) Accept() (net.Conn, error) {
	conn, err := s.Listener.Accept()
	if err == nil && s.seemsRemote.Load() {
		conn = remoteConn{conn}
	}
	return conn, err
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, options pgwire.Options) *server {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	e, stopped := engine.New(), make(chan error, 1)
	s := &server{t: t, Listener: listener, db: sqlmap.New(e)}
	s.db.Backup = snapshot.Backup
	go func() { stopped <- options.Serve(t.Context(), s, s.db) }()
	t.Cleanup(func() {
		must(t, <-stopped)
		e.Close()
	})
	return s
}

// run runs SQL as the superuser.
func (s *server) run(space, sql string) {
	s.t.Helper()
	must(s.t, s.db.Run(s.t.Context(), space, sql))
}

// address returns a connection string, in which settings override the defaults.
func (s *server) address(settings string) string {
	return fmt.Sprintf("host=127.0.0.1 port=%d user=postgres dbname=postgres sslmode=disable %s", s.Addr().(*net.TCPAddr).Port, settings)
}

func (s *server) connect(settings string) (*pgconn.PgConn, error) {
	conn, err := pgconn.Connect(s.t.Context(), s.address(settings))
	if err == nil {
		s.t.Cleanup(func() { conn.Close(context.Background()) })
	}
	return conn, err
}

func (s *server) open(settings string) *pgconn.PgConn {
	s.t.Helper()
	conn, err := s.connect(settings)
	must(s.t, err)
	return conn
}

// wantLogin takes the SQLSTATE with which connecting must fail, or "".
func (s *server) wantLogin(settings, want string) {
	s.t.Helper()
	if _, err := s.connect(settings); codeOf(err) != want {
		s.t.Errorf("%s: got %v, want %q", settings, err, want)
	}
}

func codeOf(err error) string {
	if fault := new(pgconn.PgError); errors.As(err, &fault) {
		return fault.Code
	} else if err != nil {
		return err.Error()
	}
	return ""
}

// answer returns the values of a statement's last result with spaces between them, or its SQLSTATE.
func answer(t *testing.T, conn *pgconn.PgConn, sql string) string {
	results, err := conn.Exec(t.Context(), sql).ReadAll()
	if err != nil {
		return codeOf(err)
	}
	return string(bytes.Join(slices.Concat(results[len(results)-1].Rows...), []byte(" ")))
}

func wantAnswer(t *testing.T, conn *pgconn.PgConn, sql, want string) {
	t.Helper()
	if got := answer(t, conn, sql); got != want {
		t.Errorf("%s: got %q, want %q", sql, got, want)
	}
}
