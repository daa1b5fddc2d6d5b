package pgwire

import (
	"context"
	"crypto/tls"
	"crypto/x509"

	"github.com/xdg-go/scram"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

func (c *conn) isEncrypted() bool {
	_, is := c.transport.(*tls.Conn)
	return is
}

// encrypt accepts a request for TLS. The handshake reads the socket itself, and
// what came before it is refused, since anyone on the way could have put it there.
func (c *conn) encrypt(ctx context.Context, certificate *tls.Certificate) error {
	if c.input.Buffered() > 0 {
		return sqlerr.New(sqlerr.ProtocolViolation, "received unencrypted data after SSL request")
	}
	if c.buffer = append(c.buffer, 'S'); c.flush() != nil {
		return c.failed
	}
	secure := tls.Server(c.transport, &tls.Config{Certificates: []tls.Certificate{*certificate}, MinVersion: tls.VersionTLS12, NextProtos: []string{"postgresql"}})
	c.transport, c.socket = secure, secure
	c.input.Reset(secure)
	if certificate.Leaf != nil {
		// A certificate whose signature has no hash, as with Ed25519, has no binding.
		c.binding, _ = scram.NewTLSServerEndpointBinding(&tls.ConnectionState{PeerCertificates: []*x509.Certificate{certificate.Leaf}})
	}
	return secure.HandshakeContext(ctx)
}
