package sql

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/jackc/pgx/v5/pgtype"
)

// patience bounds one statement, so that a hang fails at its record.
const patience = 2 * time.Minute

// client is one connection. It handles the messages itself, because pgconn must
// be told beforehand that a statement is a COPY, and runs none by the extended
// protocol.
type client struct {
	conn     net.Conn
	wire     *pgproto3.Frontend
	types    *pgtype.Map
	space    string
	extended bool
	// restyled is set once a setting may have changed how values are printed.
	restyled bool
	// pending delivers the outcome of a statement that blocked.
	pending chan outcome
	broken  bool
	sessionState
}

// outcome is all that the server answered to one statement.
type outcome struct {
	columns []column
	rows    [][][]byte // a NULL is nil
	tag     string
	notices []string
	failure *pgconn.PgError
	// broken is a fault of the connection or the protocol, which no record expects.
	broken error
	// translated says that the server ran another text than the record's.
	translated bool
}

func (out outcome) err() error {
	if out.broken == nil && out.failure != nil {
		return out.failure
	}
	return out.broken
}

type column struct {
	name string
	oid  uint32
}

func dial(ctx context.Context, url, space string, m mode) (*client, error) {
	config, err := pgconn.ParseConfig(url)
	if err != nil {
		return nil, err
	}
	config.RuntimeParams["TimeZone"] = "UTC"
	maps.Copy(config.RuntimeParams, m.settings)
	conn, err := pgconn.ConnectConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	// After a slow write pgconn reads in the background, and would take the first answer.
	if err := conn.SyncConn(ctx); err != nil {
		return nil, err
	}
	raw, err := conn.Hijack()
	if err != nil {
		return nil, err
	}
	wire := pgproto3.NewFrontend(raw.Conn, raw.Conn)
	return &client{conn: raw.Conn, wire: wire, types: pgtype.NewMap(), space: space, extended: m.extended}, nil
}

// close waits for the server to hang up, by when it has released the session.
func (c *client) close() {
	if c.pending == nil && !c.broken {
		c.exchange(nil, &pgproto3.Terminate{})
	}
	_ = c.conn.Close()
}

// run executes one statement, and gives its rows in text form.
func (c *client) run(sql string, input []byte) outcome {
	c.restyled = c.restyled || strings.HasPrefix(strings.ToUpper(sql), "SET ") || strings.Contains(sql, "set_config")
	c.remember(sql)
	if !c.extended {
		return c.exchange(input, &pgproto3.Query{String: sql})
	}
	described := c.exchange(nil, &pgproto3.Parse{Query: sql}, &pgproto3.Describe{ObjectType: 'S'}, &pgproto3.Sync{})
	if described.err() != nil {
		return described
	}
	formats := c.resultFormats(described.columns)
	out := c.exchange(input, &pgproto3.Bind{ResultFormatCodes: formats},
		&pgproto3.Describe{ObjectType: 'P'}, &pgproto3.Execute{}, &pgproto3.Sync{})
	out.notices = append(described.notices, out.notices...)
	switch {
	case out.err() != nil:
	case !slices.Equal(out.columns, described.columns):
		out.broken = fmt.Errorf("the statement has columns %v, but its portal %v", described.columns, out.columns)
	default:
		out.broken = c.binaryToText(out.columns, formats, out.rows)
	}
	return out
}

// exchange sends messages and reads the answers up to ReadyForQuery. The input
// goes to the server if it asks for COPY data.
func (c *client) exchange(input []byte, messages ...pgproto3.FrontendMessage) (out outcome) {
	out.broken = errors.Join(c.conn.SetDeadline(time.Now().Add(patience)), c.send(messages...))
	for out.broken == nil {
		var message pgproto3.BackendMessage
		message, out.broken = c.wire.Receive()
		switch m := message.(type) {
		case *pgproto3.RowDescription:
			for _, field := range m.Fields {
				out.columns = append(out.columns, column{string(field.Name), field.DataTypeOID})
			}
		case *pgproto3.DataRow:
			row := make([][]byte, len(m.Values))
			for i, value := range m.Values {
				row[i] = slices.Clone(value)
			}
			out.rows = append(out.rows, row)
		case *pgproto3.CopyInResponse:
			out.broken = c.sendInput(input)
		case *pgproto3.CopyData:
			out.rows = append(out.rows, [][]byte{[]byte(strings.TrimSuffix(string(m.Data), "\n"))})
		case *pgproto3.CommandComplete:
			out.tag = string(m.CommandTag)
			c.wrote = c.wrote || isWrite(out.tag)
		case *pgproto3.NoticeResponse:
			out.notices = append(out.notices, m.Severity+": "+m.Message)
		case *pgproto3.ErrorResponse:
			out.failure = pgconn.ErrorResponseToPgError(m)
		case *pgproto3.ReadyForQuery:
			c.inTransaction = m.TxStatus != 'I'
			return out
		}
	}
	if out.failure != nil {
		out.broken = fmt.Errorf("%w, after %w", out.broken, out.failure)
	}
	return out
}

// sendInput feeds a COPY. The extended mode cuts the data into small messages,
// since their boundaries must not matter.
func (c *client) sendInput(input []byte) error {
	if !c.extended {
		return c.send(&pgproto3.CopyData{Data: input}, &pgproto3.CopyDone{})
	}
	for piece := range slices.Chunk(input, 3) {
		c.wire.Send(&pgproto3.CopyData{Data: piece})
	}
	// The server ignored the Sync that came after Execute.
	return c.send(&pgproto3.CopyDone{}, &pgproto3.Sync{})
}

func (c *client) send(messages ...pgproto3.FrontendMessage) error {
	for _, message := range messages {
		c.wire.Send(message)
	}
	return c.wire.Flush()
}
