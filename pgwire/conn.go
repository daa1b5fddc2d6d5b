package pgwire

import (
	"context"
	"net"
	"sync/atomic"

	"github.com/jackc/pgproto3/v2"
	"github.com/xdg-go/scram"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap"
)

// conn is one client's connection.
type conn struct {
	reader
	writer
	// transport is the socket, or TLS over it.
	transport net.Conn
	binding   scram.ChannelBinding
	session   *sqlmap.Session
	limits    Limits
	terminate context.CancelCauseFunc
	// steps is odd while a message is being acted on.
	steps atomic.Uint64
	// skipping drops all up to the next Sync, after an error in the extended protocol.
	skipping bool
	// isIdle says that nothing has been asked since ReadyForQuery.
	isIdle bool
}

// serve returns the reason that the connection ends.
func (c *conn) serve(ctx context.Context, db *sqlmap.Database, options Options) (err error) {
	defer sqlerr.Recover(&err)
	err = c.start(ctx, db, options)
	if c.session != nil {
		defer c.session.Close()
	}
	for err == nil {
		if err := c.relayNotifications(); err != nil {
			return err
		}
		var kind byte
		if kind, err = c.nextKind(); err != nil || kind == 'X' {
			return err
		}
		err = c.dispatch(ctx, kind)
	}
	return err
}

// dispatch acts on one message. It returns only errors that end the connection.
func (c *conn) dispatch(ctx context.Context, kind byte) error {
	switch kind {
	case 'd', 'c', 'f': // the rest of a COPY that has failed
		return nil
	case 'S':
		c.skipping = false
	}
	if c.isIdle = false; c.skipping {
		return nil
	}
	err := c.checkSize(kind)
	if err == nil {
		var body []byte
		if body, err = c.readBody(); err == nil {
			c.steps.Add(1)
			err = c.handle(kind, body)
			c.steps.Add(1)
		} else if !sqlerr.Is(err, sqlerr.OutOfMemory) {
			return err
		}
	}
	endsCycle := kind == 'S' || kind == 'Q' || kind == 'F'
	switch {
	case c.failed != nil:
		return c.failed
	case ctx.Err() != nil && err != nil, sqlerr.Is(err, sqlerr.ConnectionFailure):
		return err
	case err != nil:
		c.session.Abort()
		if c.sendError("ERROR", sqlerr.From(err)); c.isOutOfStep {
			return sqlerr.New(sqlerr.ProtocolViolation, "terminating connection because protocol synchronization was lost")
		}
		if c.skipping = !endsCycle; c.skipping {
			return c.flush()
		}
	}
	if endsCycle {
		return c.ready()
	}
	return c.flushIfFull()
}

// checkSize refuses the current message unread if it is too long. The session goes on with the next.
func (c *conn) checkSize(kind byte) error {
	what, most := "message", c.limits.MessageSize
	if (kind == 'Q' || kind == 'P') && c.limits.StatementSize < most {
		what, most = "statement", c.limits.StatementSize
	}
	if c.unread > most {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "%s is too long", what).
			WithDetail("It has %d bytes, and may have %d (--max-%s-size).", c.unread, most, what)
	}
	const copies = 4 // the body, its text or values, and what is made of those
	return limits.Admit(copies * int64(c.unread))
}

func (c *conn) handle(kind byte, body []byte) error {
	if kind == 'F' {
		return sqlerr.Unsupported("the function call message")
	}
	if err := checkLayout(kind, body); err != nil {
		return err
	}
	switch kind {
	case 'Q':
		return handleAs(body, func(m *pgproto3.Query) error { return c.session.Query(m.String) })
	case 'P':
		return handleAs(body, c.parse)
	case 'B':
		return handleAs(body, c.bind)
	case 'D':
		return handleAs(body, c.describe)
	case 'E':
		return handleAs(body, func(m *pgproto3.Execute) error { return c.session.Execute(m.Portal, int64(int32(m.MaxRows))) })
	case 'C':
		return handleAs(body, c.close)
	case 'H':
		return c.flush()
	}
	return c.session.Sync()
}

func handleAs[M any, P interface {
	*M
	pgproto3.FrontendMessage
}](body []byte, handle func(P) error) error {
	message := P(new(M))
	if err := message.Decode(body); err != nil {
		return sqlerr.New(sqlerr.ProtocolViolation, "invalid message format")
	}
	return handle(message)
}

func (c *conn) reportSettings() {
	for _, setting := range c.session.ChangedSettings() {
		c.send(&pgproto3.ParameterStatus{Name: setting.Name, Value: setting.Value})
	}
}

func (c *conn) ready() error {
	c.sendNotifications()
	c.reportSettings()
	c.send(&pgproto3.ReadyForQuery{TxStatus: byte(c.session.Ready())})
	c.isIdle = true
	return c.flush()
}

func (c *conn) sendNotifications() {
	for _, n := range c.session.Notifications() {
		c.send(&pgproto3.NotificationResponse{PID: uint32(n.Sender), Channel: n.Channel, Payload: n.Payload})
	}
}

// relayNotifications sends those that come while a listening client is idle, until it sends something.
func (c *conn) relayNotifications() error {
	notified := c.session.Notified()
	if notified == nil || !c.isIdle {
		return nil
	}
	arrived := make(chan error, 1)
	go func() { arrived <- c.await() }()
	for {
		select {
		case err := <-arrived:
			return err
		case <-notified:
			if c.sendNotifications(); c.flush() != nil {
				return c.failed
			}
		}
	}
}
