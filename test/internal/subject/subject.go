// Package subject starts the Edgewire under test, with the same methods as the
// PostgreSQL that package oracle puts in its place.
package subject

import (
	"net/url"
	"testing"

	"github.com/edgewire-db/edgewire/pgwire/pgtest"
)

// Server is an in-memory Edgewire that lasts as long as a test.
type Server struct {
	url url.URL
}

// Start gives the test its own server.
func Start(t testing.TB) *Server {
	t.Helper()
	parsed, err := url.Parse(pgtest.Start(t).URL)
	if err != nil {
		t.Fatal(err)
	}
	return &Server{url: *parsed}
}

// URL returns the connection URL of a space.
func (s *Server) URL(space string) string {
	u := s.url
	u.Path = "/" + space
	return u.String()
}

// Translate returns sql as it is.
func (*Server) Translate(_, sql string) string { return sql }
