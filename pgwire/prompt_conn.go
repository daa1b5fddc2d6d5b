package pgwire

import (
	"io"
	"net"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/edgewire-db/edgewire/csr/bulk"
)

// promptConn is a socket that, before sleeping, polls briefly for the next message
// of a client that has the server to itself and has been answering at once.
// Going to sleep and being woken takes longer than a short query does.
type promptConn struct {
	net.Conn
	raw syscall.RawConn
	// latest is shared by a server's connections, and holds the last one to have read.
	latest *atomic.Pointer[promptConn]
	// streak counts the reads since another connection's. Polling starts at patience, which a poll in vain doubles.
	streak, patience int

	// The state of one Read, and the function that acts on it, bound once.
	buffer  []byte
	n       int
	err     error
	polls   bool
	attempt func(fd uintptr) (done bool)
}

const (
	pollTime                    = 100 * time.Microsecond
	leastPatience, mostPatience = 8, 4096
)

// prompt wraps a socket, unless there is no core to spare.
func prompt(socket net.Conn, latest *atomic.Pointer[promptConn]) net.Conn {
	raw := rawConnOf(socket)
	if raw == nil || bulk.Cores() < 2 {
		return socket
	}
	c := &promptConn{Conn: socket, raw: raw, latest: latest, patience: leastPatience}
	c.attempt = c.read
	return c
}

func (c *promptConn) Read(p []byte) (int, error) {
	if c.streak++; c.streak < c.patience || len(p) == 0 {
		defer c.noteRead()
		return c.Conn.Read(p)
	}
	c.buffer, c.polls = p, true
	err := c.raw.Read(c.attempt)
	switch c.noteRead(); {
	case err != nil:
		return 0, err
	case c.err != nil:
		return 0, c.err
	case c.n == 0:
		return 0, io.EOF
	}
	return c.n, nil
}

func (c *promptConn) noteRead() {
	if c.latest.Load() != c {
		c.latest.Store(c)
		c.streak = 0
	}
}

func (c *promptConn) read(fd uintptr) (done bool) {
	for start := time.Now(); ; {
		c.n, c.err = syscall.Read(int(fd), c.buffer)
		switch {
		case c.err == syscall.EINTR:
		case c.err != syscall.EAGAIN:
			if c.polls {
				c.patience = max(c.patience-1, leastPatience)
			}
			return true
		case !c.polls:
			return false
		case time.Since(start) > pollTime:
			c.polls, c.streak, c.patience = false, 0, min(2*c.patience, mostPatience)
			return false
		}
	}
}
