// Package pgwire serves PostgreSQL's wire protocol, version 3.0: it turns a
// socket's bytes into calls of a session, and the results back into bytes.
//
// It is not part of Edgewire's Go API. That is package pgtest.
package pgwire

import (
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
	// RequireTLS refuses those that do not.
	RequireTLS bool
}

// Serve is Options.Serve without TLS.
func Serve(ctx context.Context, listener net.Listener, db *sqlmap.Database) error {
	return Options{}.Serve(ctx, listener, db)
}

// Serve accepts connections until ctx ends. It then closes the listener, ends
// every session, and returns once they have all gone.
func (o Options) Serve(ctx context.Context, listener net.Listener, db *sqlmap.Database) error {
	var latest atomic.Pointer[promptConn]
	var connections sync.WaitGroup
	defer connections.Wait()
	sessions, terminate := context.WithCancelCause(context.WithoutCancel(ctx))
	defer terminate(errShutdown)
	defer context.AfterFunc(ctx, func() { listener.Close() })()
	for {
		switch socket, err := listener.Accept(); {
		case err == nil:
			connections.Go(func() { o.serveSocket(sessions, prompt(socket, &latest), db) })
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

func (o Options) serveSocket(ctx context.Context, socket net.Conn, db *sqlmap.Database) {
	defer socket.Close()
	ctx, terminate := context.WithCancelCause(ctx)
	defer terminate(nil)
	defer context.AfterFunc(ctx, func() {
		_ = socket.SetReadDeadline(time.Now())
		_ = socket.SetWriteDeadline(time.Now().Add(farewellTime))
	})()
	c := &conn{reader: newReader(socket), writer: writer{socket: socket}, transport: socket, terminate: terminate}
	err := c.serve(ctx, db, o)
	if ctx.Err() != nil && !sqlerr.Is(err, sqlerr.CompletionUnknown) {
		err = context.Cause(ctx)
	}
	if fatal := new(sqlerr.Error); errors.As(err, &fatal) {
		c.sendError("FATAL", fatal)
		_ = c.flush() // the client may have gone
	}
	_ = c.transport.Close() // TLS says goodbye
}
