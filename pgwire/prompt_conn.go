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
	// lastRead is when the last Read returned.
	lastRead time.Time

	// The state of one Read, and the function that acts on it, bound once.
	buffer  []byte
	n       int
	err     error
	polls   bool
	attempt func(fd uintptr) (done bool)
}

const (
	pollTime                    = 100 * time.Microsecond
	longWork                    = 200 * time.Microsecond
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
	workedLong := time.Since(c.lastRead) > longWork
	defer c.noteRead(workedLong)
	if c.streak++; c.streak < c.patience || len(p) == 0 {
		return c.Conn.Read(p)
	}
	c.buffer, c.polls = p, true
	switch err := c.raw.Read(c.attempt); {
	case err != nil:
		return 0, err
	case c.err != nil:
		return 0, c.err
	case c.n == 0:
		return 0, io.EOF
	}
	return c.n, nil
}

// noteRead is told whether the work on the last bytes took long, as that on the next may then too.
func (c *promptConn) noteRead(workedLong bool) {
	if c.lastRead = time.Now(); c.latest.Load() == c {
		return
	}
	c.latest.Store(c)
	if c.streak = 0; workedLong {
		// The thread that watched the network for all connections is now running this one, and
		// for up to 10 ms no other may take its place. Starting a goroutine wakes one that does.
		go func() {}()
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
