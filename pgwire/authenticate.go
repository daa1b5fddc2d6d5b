package pgwire

import (
	"encoding/binary"
	"log/slog"
	"net"
	"slices"
	"strings"

	"github.com/jackc/pgproto3/v2"
	"github.com/xdg-go/scram"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap"
)

const (
	plainMechanism = "SCRAM-SHA-256"
	// boundMechanism also proves that both ends see the same certificate.
	boundMechanism = plainMechanism + "-PLUS"
)

func isLoopback(address net.Addr) bool {
	tcp, ok := address.(*net.TCPAddr)
	return ok && tcp.IP.IsLoopback() || isUnix(address)
}

// authenticate returns nil once the client has shown that it is the user, or need not.
func (c *conn) authenticate(db *sqlmap.Database, user string) error {
	if err := db.CheckStarted(); err != nil {
		return err
	}
	secret := db.Challenge(user, isLoopback(c.transport.RemoteAddr()))
	if secret == nil {
		return nil
	}
	server, err := scram.SHA256.NewServer(func(string) (scram.StoredCredentials, error) { return *secret, nil })
	if err != nil {
		return err
	}
	first, err := c.chooseMechanism()
	if err != nil {
		return err
	}
	conversation := server.NewConversationWithChannelBinding(c.binding)
	challenge, err := conversation.Step(first)
	if err != nil {
		return errMalformedSASL()
	}
	final, err := c.ask(&pgproto3.AuthenticationSASLContinue{Data: []byte(challenge)})
	if err != nil {
		return err
	}
	signature, err := conversation.Step(string(final))
	if err != nil || !conversation.Valid() {
		slog.Warn("password authentication failed", "user", user, "client", c.transport.RemoteAddr().String())
		return sqlerr.New(sqlerr.InvalidPassword, `password authentication failed for user "%s"`, user)
	}
	c.send(&pgproto3.AuthenticationSASLFinal{Data: []byte(signature)})
	return nil
}

func errMalformedSASL() error { return sqlerr.New(sqlerr.ProtocolViolation, "malformed SCRAM message") }

// chooseMechanism offers the mechanisms, and returns the client's first message.
func (c *conn) chooseMechanism() (string, error) {
	offered := []string{plainMechanism}
	if c.binding.IsSupported() {
		offered = []string{boundMechanism, plainMechanism}
	}
	body, err := c.ask(&pgproto3.AuthenticationSASL{AuthMechanisms: offered})
	if err != nil {
		return "", err
	}
	mechanism, rest, _ := strings.Cut(string(body), "\x00")
	switch {
	case !slices.Contains(offered, mechanism):
		return "", sqlerr.New(sqlerr.ProtocolViolation, "client selected an invalid SASL authentication mechanism")
	case len(rest) < 4 || int(binary.BigEndian.Uint32([]byte(rest[:4]))) != len(rest)-4:
		return "", errMalformedSASL()
	case strings.HasPrefix(rest[4:], "p=") != (mechanism == boundMechanism):
		return "", errMalformedSASL()
	}
	return rest[4:], nil
}

// ask sends a request for authentication, and lends the body of the answer.
func (c *conn) ask(request pgproto3.BackendMessage) ([]byte, error) {
	if c.send(request); c.flush() != nil {
		return nil, c.failed
	}
	kind, err := c.input.ReadByte()
	if err != nil {
		return nil, err
	}
	if kind != 'p' {
		return nil, sqlerr.New(sqlerr.ProtocolViolation, "expected SASL response, got message type %d", kind)
	}
	if err := c.readLength(maxShortBytes); err != nil {
		return nil, err
	}
	return c.readBody()
}
