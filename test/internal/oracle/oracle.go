// Package oracle lets a real PostgreSQL stand in for Edgewire, so that tests can
// check their expected values against it.
//
// A space becomes a database, and a tag or an edge type the plain table that it
// is short for. Nothing else is translated.
package oracle

import (
	"context"
	"crypto/rand"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
)

// DefaultSpace is the space that a new server has.
const DefaultSpace = "postgres"

// Server is one test's share of the PostgreSQL that EDGEWIRE_POSTGRES names.
// It is not safe for concurrent use.
type Server struct {
	url url.URL
	// prefix starts the name of each database, which keeps tests apart.
	prefix   string
	vidTypes map[string]string // by space; bigint if absent
	dropped  map[string]bool   // the spaces whose last statement was a DROP
}

// Start creates an empty DefaultSpace, and drops every space when the test
// ends. It skips the test if EDGEWIRE_POSTGRES is not set.
func Start(t testing.TB) *Server {
	t.Helper()
	adminURL := os.Getenv("EDGEWIRE_POSTGRES")
	if adminURL == "" {
		t.Skip("EDGEWIRE_POSTGRES does not name a PostgreSQL server")
	}
	parsed, err := url.Parse(adminURL)
	if err != nil || parsed.Scheme == "" {
		t.Fatal("EDGEWIRE_POSTGRES is not a postgres:// URL")
	}
	s := &Server{
		url:      *parsed,
		prefix:   "edgewire_" + strings.ToLower(rand.Text()[:10]) + "_",
		vidTypes: map[string]string{},
		dropped:  map[string]bool{},
	}
	withConn(t, adminURL, func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, s.createDatabase(DefaultSpace))
		return err
	})
	t.Cleanup(func() { withConn(t, adminURL, s.dropDatabases) })
	return s
}

// URL returns the connection URL of a space.
func (s *Server) URL(space string) string {
	u := s.url
	u.Path = "/" + s.prefix + space
	return u.String()
}

func (s *Server) database(space string) string {
	return pgx.Identifier{s.prefix + space}.Sanitize()
}

func (s *Server) createDatabase(space string) string {
	return "CREATE DATABASE " + s.database(space) + " TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C'"
}

func (s *Server) dropDatabases(ctx context.Context, conn *pgx.Conn) error {
	rows, err := conn.Query(ctx, "SELECT datname FROM pg_database WHERE starts_with(datname, $1)", s.prefix)
	if err != nil {
		return err
	}
	names, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return err
	}
	for _, name := range names {
		if _, err := conn.Exec(ctx, "DROP DATABASE "+pgx.Identifier{name}.Sanitize()+" WITH (FORCE)"); err != nil {
			return err
		}
	}
	return nil
}

func withConn(t testing.TB, connURL string, use func(context.Context, *pgx.Conn) error) {
	t.Helper()
	ctx := context.Background() // the test's own is cancelled before its cleanups run
	conn, err := pgx.Connect(ctx, connURL)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close(ctx) }()
	if err := use(ctx, conn); err != nil {
		t.Fatal(err)
	}
}
