package pgwire

import (
	"context"
	"net"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// hangupInterval is how often the sockets of busy connections are looked at.
const hangupInterval = 200 * time.Millisecond

var errHangup = sqlerr.New(sqlerr.ConnectionFailure, "connection to client lost")

// hangupWatch ends the sessions whose clients have gone while a statement runs.
//
// It asks the system for the state of a socket and reads nothing, so neither TLS nor
// messages that wait their turn get in its way. A short query costs it nothing but a count.
type hangupWatch struct {
	mu      sync.Mutex
	watched map[*watchedSocket]struct{}
}

type watchedSocket struct {
	raw       syscall.RawConn
	terminate context.CancelCauseFunc
	// steps grows when work on a message starts and when it ends, so it is odd in between.
	steps *atomic.Uint64
	// seen is steps at the last look.
	seen uint64
}

// add watches a socket until the returned function is called.
func (w *hangupWatch) add(socket net.Conn, steps *atomic.Uint64, terminate context.CancelCauseFunc) (remove func()) {
	raw := rawConnOf(socket)
	if raw == nil {
		return func() {}
	}
	s := &watchedSocket{raw: raw, terminate: terminate, steps: steps}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.watched[s] = struct{}{}
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		delete(w.watched, s)
	}
}

func (w *hangupWatch) run(ctx context.Context) {
	for ticks := time.Tick(hangupInterval); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
			w.look()
		}
	}
}

func (w *hangupWatch) look() {
	w.mu.Lock()
	defer w.mu.Unlock()
	for s := range w.watched {
		steps := s.steps.Load()
		if steps%2 == 1 && steps == s.seen && hasHungUp(s.raw) {
			s.terminate(errHangup)
		}
		s.seen = steps
	}
}

func hasHungUp(raw syscall.RawConn) (has bool) {
	_ = raw.Control(func(fd uintptr) { // it fails only for a socket that is closed already
		state := []unix.PollFd{{Fd: int32(fd), Events: peerClosed}}
		_, err := unix.Poll(state, 0)
		has = err == nil && state[0].Revents&(peerClosed|unix.POLLHUP|unix.POLLERR) != 0
	})
	return has
}

// rawConnOf returns nil for a connection that is not a socket of the system.
func rawConnOf(socket net.Conn) syscall.RawConn {
	if system, ok := socket.(syscall.Conn); ok {
		if raw, err := system.SyscallConn(); err == nil {
			return raw
		}
	}
	return nil
}
