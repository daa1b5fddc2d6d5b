package cluster

import (
	"context"
	"crypto/tls"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"sync"
	"time"

	"github.com/edgewire-db/edgewire/engine/types"
)

// network shares a node's one port among its groups. After TLS's handshake the
// caller sends a hello, and gets a byte back if it has reached what it wants.
type network struct {
	id       nodeID
	tls      *tls.Config
	listener net.Listener
	inboxes  sync.Map // of *inbox, by channel
}

// controlChannel carries HTTP. Any other is a space's OID, and carries its group's Raft.
const controlChannel types.OID = 0

type hello struct {
	Channel types.OID
	// To keeps a group from taking a new node at an old address for the one that it knew.
	To [32]byte
}

func newHello(channel types.OID, to nodeID) (h hello) {
	if h.Channel = channel; channel != controlChannel {
		copy(h.To[:], to)
	}
	return h
}

const helloTimeout = 2 * time.Second

var errWrongSecret = errors.New("it has another EDGEWIRE_CLUSTER_SECRET")

func (n *network) dial(ctx context.Context, address string, h hello) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, helloTimeout)
	defer cancel()
	conn, err := (&tls.Dialer{Config: n.tls}).DialContext(ctx, "tcp", address)
	if untrusted := new(tls.CertificateVerificationError); errors.As(err, &untrusted) {
		return nil, errWrongSecret
	} else if err != nil {
		return nil, err
	}
	keep := context.AfterFunc(ctx, func() { abort(conn) })
	if err = binary.Write(conn, binary.LittleEndian, h); err == nil {
		_, err = io.ReadFull(conn, make([]byte, 1))
	}
	if !keep() || err != nil {
		abort(conn)
		return nil, errors.Join(err, ctx.Err())
	}
	return conn, nil
}

// abort closes a connection without TLS's farewell, which can wait for a peer that does not read.
func abort(conn net.Conn) { conn.(*tls.Conn).NetConn().Close() }

// serve accepts connections until the listener is closed.
func (n *network) serve() {
	for {
		switch conn, err := n.listener.Accept(); {
		case err == nil:
			go n.welcome(tls.Server(conn, n.tls))
		case errors.Is(err, net.ErrClosed):
			return
		default: // such as too many open files, which passes
			time.Sleep(hastyInterval)
		}
	}
}

func (n *network) welcome(conn net.Conn) {
	var h hello
	timeout := time.AfterFunc(helloTimeout, func() { abort(conn) })
	err := binary.Read(conn, binary.LittleEndian, &h)
	in, found := n.inboxes.Load(h.Channel)
	if !timeout.Stop() || err != nil || !found || h != newHello(h.Channel, n.id) {
		abort(conn)
		return
	}
	_, _ = conn.Write([]byte{1}) // the next use fails too
	select {
	case in.(*inbox).conns <- conn:
	case <-in.(*inbox).closed:
		abort(conn)
	}
}

// inbox is the net.Listener of one channel.
type inbox struct {
	net.Listener
	conns  chan net.Conn
	closed chan struct{}
	close  func()
}

func (n *network) listen(channel types.OID) *inbox {
	in := &inbox{Listener: n.listener, conns: make(chan net.Conn), closed: make(chan struct{})}
	in.close = sync.OnceFunc(func() {
		n.inboxes.CompareAndDelete(channel, in)
		close(in.closed)
	})
	n.inboxes.Store(channel, in)
	return in
}

func (in *inbox) Accept() (net.Conn, error) {
	select {
	case conn := <-in.conns:
		return conn, nil
	case <-in.closed:
		return nil, net.ErrClosed
	}
}

func (in *inbox) Close() error {
	in.close()
	return nil
}
