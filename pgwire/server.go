// Package pgwire serves PostgreSQL's wire protocol, version 3.0: it turns a
// socket's bytes into calls of a session, and the results back into bytes.
//
// It is not part of Edgewire's Go API. That is package pgtest.
package pgwire

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap"
)

// Options says how connections are protected.
type Options struct {
	// Certificate, if not nil, lets clients ask for TLS.
	Certificate *tls.Certificate
	// RequireTLS refuses those that do not, but for those on a Unix socket.
	RequireTLS bool
	// Limits is DefaultLimits if it is zero.
	Limits Limits
	// OnError, if not nil, is told of each error that a client is sent.
	OnError func(sqlerr.Code)
}

// Limits bounds what a client may send.
type Limits struct {
	// MessageSize applies to all but COPY's data, which is streamed, and StatementSize also to a message with SQL.
	MessageSize, StatementSize int
	LoginTime                  time.Duration
}

// DefaultLimits returns limits that no ordinary client meets.
func DefaultLimits() Limits {
	return Limits{MessageSize: 1 << 30, StatementSize: 256 << 20, LoginTime: time.Minute}
}

// Serve is Options.Serve without TLS.
func Serve(ctx context.Context, listener net.Listener, db *sqlmap.Database) error {
	return Options{}.Serve(ctx, listener, db)
}

// server is what the connections of one listener share.
type server struct {
	Options
	db      *sqlmap.Database
	latest  atomic.Pointer[promptConn]
	hangups hangupWatch
	// sockets counts the connections, logged in or not.
	sockets atomic.Int64
}

// spareSockets is how many connections beyond the limit on sessions may be logging in, or bring a cancel request.
const spareSockets = 1000

// Serve accepts connections until ctx ends. It then closes the listener, ends
// every session, and returns once they have all gone.
func (o Options) Serve(ctx context.Context, listener net.Listener, db *sqlmap.Database) error {
	o.Limits = cmp.Or(o.Limits, DefaultLimits())
	s := &server{Options: o, db: db, hangups: hangupWatch{watched: map[*watchedSocket]struct{}{}}}
	var connections sync.WaitGroup
	defer connections.Wait()
	sessions, terminate := context.WithCancelCause(context.WithoutCancel(ctx))
	defer terminate(errShutdown)
	defer context.AfterFunc(ctx, func() { listener.Close() })()
	connections.Go(func() { s.hangups.run(sessions) })
	for {
		switch socket, err := listener.Accept(); {
		case err == nil && s.sockets.Load() >= int64(db.Limits().Connections+spareSockets):
			s.turnAway(socket)
		case err == nil:
			s.sockets.Add(1)
			connections.Go(func() {
				defer s.sockets.Add(-1)
				s.serveSocket(sessions, socket)
			})
		case ctx.Err() != nil:
			return nil
		case errors.Is(err, net.ErrClosed):
			return err
		default: // such as too many open files, which passes
			slog.Warn("could not accept a connection", "error", err)
			time.Sleep(100 * time.Millisecond)
		}
	}
}

var errShutdown = sqlerr.New(sqlerr.AdminShutdown, "terminating connection due to administrator command")

// farewellTime is how long a client that is being disconnected has to take the reason.
const farewellTime = time.Second

// turnAway refuses a connection unread. The reason fits in a new socket's buffer, so that does not wait.
func (s *server) turnAway(socket net.Conn) {
	defer socket.Close()
	w := writer{socket: socket, onError: s.OnError}
	w.sendError("FATAL", sqlerr.From(sqlmap.ErrTooManyConnections))
	_ = w.flush() // the client may have gone
}

func (s *server) serveSocket(ctx context.Context, socket net.Conn) {
	defer socket.Close()
	ctx, terminate := context.WithCancelCause(ctx)
	defer terminate(nil)
	defer context.AfterFunc(ctx, func() {
		_ = socket.SetReadDeadline(time.Now())
		_ = socket.SetWriteDeadline(time.Now().Add(farewellTime))
	})()
	transport := prompt(socket, &s.latest)
	c := &conn{reader: newReader(transport), writer: writer{socket: transport, onError: s.OnError}, transport: transport, limits: s.Limits, terminate: terminate}
	defer s.hangups.add(socket, &c.steps, terminate)()
	err := c.serve(ctx, s.db, s.Options)
	if ctx.Err() != nil && !sqlerr.Is(err, sqlerr.CompletionUnknown) {
		err = context.Cause(ctx)
	}
	if fatal := new(sqlerr.Error); errors.As(err, &fatal) {
		logEnd(socket, fatal)
		c.sendError("FATAL", fatal)
		_ = c.flush() // the client may have gone
	}
	_ = c.transport.Close() // TLS says goodbye
}

// logEnd leaves out the error's message, which may quote what the client sent.
func logEnd(socket net.Conn, reason *sqlerr.Error) {
	level := slog.LevelInfo
	if reason.Code == sqlerr.AdminShutdown || reason.Code == sqlerr.InvalidPassword { // someone knows of these already
		level = slog.LevelDebug
	}
	slog.Log(context.Background(), level, "ended a connection", "client", socket.RemoteAddr().String(), "sqlstate", reason.Code)
}
