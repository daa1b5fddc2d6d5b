package model

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/pgwire"
	"github.com/edgewire-db/edgewire/sqlmap"
)

// server is one space, reached both through SQL and, for its merges and invariants, directly.
type server struct {
	t       testing.TB
	address string
	space   *engine.Space
}

func startServer(t testing.TB, options string) *server {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	e, stopped := engine.New(), make(chan error)
	ctx, stop := context.WithCancel(context.Background())
	go func() { stopped <- pgwire.Serve(ctx, listener, sqlmap.New(e)) }()
	t.Cleanup(func() {
		stop()
		if err := <-stopped; err != nil {
			t.Error(err)
		}
		e.Close()
	})
	s := &server{t: t, address: listener.Addr().String()}
	s.connectTo(engine.DefaultSpace).must("CREATE SPACE g (" + options + ")")
	if s.space, err = e.Open("g"); err != nil {
		t.Fatal(err)
	}
	return s
}

type client struct {
	t    testing.TB
	conn *pgconn.PgConn
}

func (s *server) connect() *client { return s.connectTo(s.space.Name()) }

func (s *server) connectTo(space string) *client {
	conn, err := pgconn.Connect(s.t.Context(), fmt.Sprintf("postgres://%s@%s/%s?sslmode=disable", engine.Superuser, s.address, space))
	if err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return &client{s.t, conn}
}

// run returns the last statement's rows, with spaces between their values.
func (c *client) run(sql string) (rows []string, err error) {
	results, err := c.conn.Exec(context.Background(), sql).ReadAll()
	if err != nil {
		return nil, err
	}
	for _, row := range results[len(results)-1].Rows {
		values := make([]string, len(row))
		for i, value := range row {
			if values[i] = string(value); value == nil {
				values[i] = null
			}
		}
		rows = append(rows, strings.Join(values, " "))
	}
	return rows, nil
}

const null = "NULL"

func (c *client) must(sql string) []string {
	c.t.Helper()
	rows, err := c.run(sql)
	if err != nil {
		c.t.Fatalf("%s: %v", sql, err)
	}
	return rows
}

// stateOf returns an error's SQLSTATE, its text if it has none, or "" for no error.
func stateOf(err error) string {
	if refusal := new(pgconn.PgError); errors.As(err, &refusal) {
		return refusal.Code
	} else if err != nil {
		return err.Error()
	}
	return ""
}
