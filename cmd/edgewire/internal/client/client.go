// Package client connects the commands to a running server.
package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// Server is where and how to connect.
type Server struct{ config *pgconn.Config }

// Locate reads a URL as libpq does. Without one, the PG* variables come first, and then Edgewire's own defaults.
func Locate(url string) (Server, error) {
	if url == "" && os.Getenv("PGSERVICE") == "" {
		for variable, setting := range map[string]string{
			"PGHOST": "host=127.0.0.1", "PGPORT": "port=5433", "PGUSER": "user=" + engine.Superuser, "PGDATABASE": "dbname=" + engine.DefaultSpace,
		} {
			if os.Getenv(variable) == "" {
				url += " " + setting
			}
		}
	}
	config, err := pgconn.ParseConfig(url)
	if err != nil {
		return Server{}, err
	}
	config.RuntimeParams["client_encoding"] = "UTF8"
	return Server{config}, nil
}

// Space names the space that Connect reaches.
func (s Server) Space() string { return cmp.Or(s.config.Database, s.config.User) }

// In returns the same server, for another space.
func (s Server) In(space string) Server {
	config := s.config.Copy()
	config.Database = space
	return Server{config}
}

// Connect opens a connection, which the caller must close.
func (s Server) Connect(ctx context.Context) (*Conn, error) {
	conn, err := pgconn.ConnectConfig(ctx, s.config)
	if err != nil {
		return nil, Explain(err)
	}
	return &Conn{conn}, nil
}

// administer runs a statement about whole spaces, such as CREATE SPACE, from the one that always exists.
func (s Server) administer(ctx context.Context, sql string) error {
	conn, err := s.In(engine.DefaultSpace).Connect(ctx)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	return conn.Run(ctx, sql)
}

// Create creates the space. If the server cannot keep as many copies as are asked for, it keeps one, and Create says so.
func (s Server) Create(ctx context.Context, options Options) (note string, err error) {
	create := func() error { return s.administer(ctx, "CREATE SPACE "+Name(s.Space())+" ("+options.String()+")") }
	if err = create(); Is(err, sqlerr.InvalidParameterValue) && options.ReplicaFactor > 1 {
		note = fmt.Sprintf(", with replica_factor 1 since the server cannot keep %d copies", options.ReplicaFactor)
		options.ReplicaFactor = 1
		err = create()
	}
	return "Created space " + Readable(s.Space()) + note + ".", err
}

// Drop takes back the creation of the space, after a failure that may be a cancellation.
func (s Server) Drop(ctx context.Context) error {
	return s.administer(context.WithoutCancel(ctx), "DROP SPACE "+Name(s.Space())+" WITH (FORCE)")
}

// Conn is a connection.
type Conn struct{ *pgconn.PgConn }

// Run runs statements.
func (c *Conn) Run(ctx context.Context, sql string) error {
	_, err := c.Count(ctx, sql)
	return err
}

// Count runs statements, and returns how many rows the last one affected.
func (c *Conn) Count(ctx context.Context, sql string) (int64, error) {
	results, err := c.Exec(ctx, sql).ReadAll()
	if err != nil || len(results) == 0 {
		return 0, Explain(err)
	}
	return results[len(results)-1].CommandTag.RowsAffected(), nil
}

// Rows returns a query's rows as text, with NULL as the empty string.
func (c *Conn) Rows(ctx context.Context, sql string) (rows [][]string, err error) {
	result := c.ExecParams(ctx, sql, nil, nil, nil, nil)
	for result.NextRow() {
		row := make([]string, len(result.Values()))
		for i, value := range result.Values() {
			row[i] = string(value)
		}
		rows = append(rows, row)
	}
	_, err = result.Close()
	return rows, Explain(err)
}

// Name quotes an identifier, or a qualified one.
func Name(parts ...string) string {
	quoted := make([]string, len(parts))
	for i, part := range parts {
		quoted[i] = `"` + strings.ReplaceAll(part, `"`, `""`) + `"`
	}
	return strings.Join(quoted, ".")
}

// Names quotes identifiers as a list.
func Names(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = Name(name)
	}
	return strings.Join(quoted, ", ")
}

// Literal quotes a string, so that it reads alike whatever standard_conforming_strings is.
func Literal(text string) string {
	quoted := "'" + strings.ReplaceAll(text, "'", "''") + "'"
	if strings.Contains(text, `\`) {
		return "E" + strings.ReplaceAll(quoted, `\`, `\\`)
	}
	return quoted
}

// Readable gives a name for a message: as it is if it is plain, and else quoted and with its control characters escaped.
func Readable(name string) string {
	if builtin.QuoteIdent(name) == name {
		return name
	}
	return fmt.Sprintf("%q", name)
}

// ServerError is an error of the server's, worded for a person at a terminal.
type ServerError struct{ *pgconn.PgError }

func (e ServerError) Error() string {
	return strings.Join(strings.Fields(fmt.Sprintf("%s (%s). %s %s", e.Message, e.Code, e.Detail, e.Hint)), " ")
}

func (e ServerError) Unwrap() error { return e.PgError }

// Explain turns an error that the server sent into a ServerError.
func Explain(err error) error {
	if sent := Sent(err); sent != nil {
		return ServerError{sent}
	}
	return err
}

// Sent returns the server's part of an error, or nil.
func Sent(err error) (sent *pgconn.PgError) {
	errors.As(err, &sent)
	return sent
}

// Is reports whether the server sent an error with that code.
func Is(err error, code sqlerr.Code) bool {
	sent := Sent(err)
	return sent != nil && sent.Code == string(code)
}

// Meter shows how far a transfer is. It counts the bytes written to it.
type Meter interface {
	io.Writer
	// Start begins a step of so many bytes, or of an unknown number if that is negative.
	Start(label string, total int64)
}

// Count writes a number with its noun, as in "1,200 edges".
func Count(n int64, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return message.NewPrinter(language.English).Sprintf("%d %s", n, many)
}
