package pgwire_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"testing"

	"github.com/jackc/pgproto3/v2"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/pgwire"
	"github.com/edgewire-db/edgewire/sqlmap"
	"github.com/edgewire-db/edgewire/test/testcert"
)

func TestHangingUpStopsTheQuery(t *testing.T) {
	certificate, err := tls.LoadX509KeyPair(testcert.Write(t))
	must(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	e, stopped := engine.New(), make(chan error)
	ctx, stop := context.WithCancel(t.Context())
	go func() { stopped <- pgwire.Options{Certificate: &certificate}.Serve(ctx, listener, sqlmap.New(e)) }()
	defer func() {
		stop()
		must(t, <-stopped)
		e.Close()
	}()
	s, roots := server{address: listener.Addr().String(), startup: []string{"user", "postgres"}}, x509.NewCertPool()
	roots.AddCert(certificate.Leaf)
	observer := s.connect(t)
	observer.query("SELECT pg_advisory_lock(1)")

	for _, sql := range []string{"SELECT count(*) FROM generate_series(1, 1000000000000)", "SELECT pg_advisory_lock(1)"} {
		for _, isEncrypted := range []bool{false, true} {
			p := s.dial(t)
			if isEncrypted {
				p.write(encode(&pgproto3.SSLRequest{}))
				_, err := io.ReadFull(p.socket, make([]byte, 1))
				must(t, err)
				p.socket = tls.Client(p.socket, &tls.Config{RootCAs: roots, ServerName: "127.0.0.1"})
			}
			p.write(startupPacket(pgproto3.ProtocolVersionNumber, s.startup))
			p.untilReady()
			p.write(encode(&pgproto3.Query{String: sql}))
			observer.waitUntil(p, "min(state) = 'active'")
			p.write(encode(&pgproto3.Query{String: "SELECT 'this waits in the socket'"}))
			must(t, p.socket.Close())
			observer.waitUntil(p, "count(*) = 0")
		}
	}
}

func TestWaitingMessagesAreNoHangup(t *testing.T) {
	s := edgewire(t)
	p, observer := s.connect(t), s.connect(t)
	p.write(encode(&pgproto3.Query{String: "SELECT pg_sleep(0.7)"}))
	observer.waitUntil(p, "min(query) LIKE '%sleep%'")
	p.write(encode(&pgproto3.Query{String: "SELECT 1"}))
	for range 2 {
		if replies := p.untilReady(); len(replies) != 3 {
			t.Errorf("got %q", replies)
		}
	}
}
