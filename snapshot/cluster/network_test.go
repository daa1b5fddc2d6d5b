package cluster

import (
	"errors"
	"net"
	"testing"
)

func TestBothEndsProveTheSecret(t *testing.T) {
	right, wrong := must(tlsFromSecret("one secret")), must(tlsFromSecret("another"))
	server := &network{id: "server", tls: right, listener: must(net.Listen("tcp", "127.0.0.1:0"))}
	defer server.listener.Close()
	defer server.listen(7).Close()
	go server.serve()
	dial := func(client *network, to nodeID) error {
		conn, err := client.dial(t.Context(), server.listener.Addr().String(), newHello(7, to))
		if err == nil {
			abort(conn)
		}
		return err
	}
	if err := dial(&network{tls: right}, "server"); err != nil {
		t.Errorf("with the secret: %v", err)
	}
	if dial(&network{tls: right}, "its predecessor") == nil {
		t.Error("a node answered for another")
	}
	if err := dial(&network{tls: wrong}, "server"); !errors.Is(err, errWrongSecret) {
		t.Errorf("a caller took a server with another secret: %v", err)
	}
	wrong.RootCAs = right.RootCAs // so that only the server can object
	if dial(&network{tls: wrong}, "server") == nil {
		t.Error("a server took a caller with another secret")
	}
}
