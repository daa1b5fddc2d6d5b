package cluster

import (
	"context"
	"net"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"

	"github.com/edgewire-db/edgewire/engine/types"
)

// transport carries one group's Raft. A node's Raft address is its identity, so it can move.
type transport struct {
	*raft.NetworkTransport
}

const (
	rpcTimeout = 5 * time.Second
	// pooledConns is one for entries and one for heartbeats.
	pooledConns = 2
)

func newTransport(ctx context.Context, n *Node, space types.OID, logger hclog.Logger) *transport {
	s := &stream{inbox: n.network.listen(space), ctx: ctx, node: n, space: space}
	return &transport{raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
		Stream: s, Logger: logger, Timeout: rpcTimeout, MaxPool: pooledConns, MsgpackUseNewTimeFormat: true,
		MaxRPCsInFlight: 1, // a reign has one proposal at a time, so there is nothing to pipeline
	})}
}

// RequestPreVote implements raft.WithPreVote.
func (t *transport) RequestPreVote(id raft.ServerID, to raft.ServerAddress, request *raft.RequestPreVoteRequest, response *raft.RequestPreVoteResponse) error {
	return pastStaleConns(func() error { return t.NetworkTransport.RequestPreVote(id, to, request, response) })
}

// RequestVote implements raft.Transport.
func (t *transport) RequestVote(id raft.ServerID, to raft.ServerAddress, request *raft.RequestVoteRequest, response *raft.RequestVoteResponse) error {
	return pastStaleConns(func() error { return t.NetworkTransport.RequestVote(id, to, request, response) })
}

// pastStaleConns repeats a call, or each pooled connection to a node that has since restarted would cost an election.
func pastStaleConns(call func() error) error {
	err := call()
	for i := 0; err != nil && i < pooledConns; i++ {
		err = call()
	}
	return err
}

// stream is a group's raft.StreamLayer. Its connections end with its context.
type stream struct {
	*inbox
	ctx   context.Context
	node  *Node
	space types.OID
}

func (s *stream) Addr() net.Addr { return nodeAddr(s.node.id) }

type nodeAddr nodeID

func (nodeAddr) Network() string  { return "edgewire" }
func (a nodeAddr) String() string { return string(a) }

// Dial keeps trying, since after each failure Raft would wait twice as long, even once the node is back.
func (s *stream) Dial(to raft.ServerAddress, timeout time.Duration) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(s.ctx, timeout)
	defer cancel()
	for delay := hastyInterval; ; delay = min(2*delay, surveyInterval) {
		conn, err := s.node.network.dial(ctx, s.node.routes.to(nodeID(to)), newHello(s.space, nodeID(to)))
		if err == nil {
			return bind(s.ctx, conn), nil
		}
		if !pause(ctx, delay) {
			return nil, err
		}
	}
}

func (s *stream) Accept() (net.Conn, error) {
	conn, err := s.inbox.Accept()
	if err != nil {
		return nil, err
	}
	return &servedConn{Conn: bind(s.ctx, conn)}, nil
}

// stallTimeout is how long a caller may leave a request half sent.
const stallTimeout = 3 * time.Second

// servedConn gives up on a caller that stalls, since a node cannot vote while it waits for the rest of a checkpoint.
type servedConn struct {
	net.Conn
	owesAnswer bool
}

func (c *servedConn) Read(data []byte) (int, error) {
	if c.owesAnswer {
		defer time.AfterFunc(stallTimeout, func() { c.Close() }).Stop()
	}
	c.owesAnswer = true
	return c.Conn.Read(data)
}

func (c *servedConn) Write(data []byte) (int, error) {
	c.owesAnswer = false
	return c.Conn.Write(data)
}

// boundConn is a connection that ends with a context.
type boundConn struct {
	net.Conn
	unbind func() bool
}

func bind(ctx context.Context, conn net.Conn) net.Conn {
	return boundConn{conn, context.AfterFunc(ctx, func() { abort(conn) })}
}

func (c boundConn) Close() error {
	c.unbind()
	abort(c.Conn)
	return nil
}
