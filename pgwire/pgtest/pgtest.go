// Package pgtest runs an Edgewire server inside a Go test, as net/http/httptest
// runs an HTTP server.
package pgtest

import (
	"context"
	"fmt"
	"net"
	"testing"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/pgwire"
	"github.com/edgewire-db/edgewire/sqlmap"
)

// Server is an empty in-memory server on a loopback port. Servers share
// nothing, so tests that each have one can run in parallel.
type Server struct {
	// URL connects to the space postgres as the role postgres.
	URL string

	stop    context.CancelFunc
	stopped chan struct{}
}

// Start returns a new server that stops when the test ends.
func Start(t testing.TB) *Server {
	t.Helper()
	s, err := New()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// New is Start for code that has no test at hand, such as TestMain. The caller must call Close.
func New() (*Server, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("pgtest: %w", err)
	}
	ctx, stop := context.WithCancel(context.Background())
	s := &Server{
		URL:  fmt.Sprintf("postgres://%s@%s/%s?sslmode=disable", engine.Superuser, listener.Addr(), engine.DefaultSpace),
		stop: stop, stopped: make(chan struct{}),
	}
	go func() {
		defer close(s.stopped)
		e := engine.New()
		defer e.Close()
		_ = pgwire.Serve(ctx, listener, sqlmap.New(e)) // it fails only if another closes the listener
	}()
	return s, nil
}

// Close ends all connections and waits for the server to stop. It may be called more than once.
func (s *Server) Close() {
	s.stop()
	<-s.stopped
}
