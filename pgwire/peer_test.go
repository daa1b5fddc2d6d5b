package pgwire_test

import (
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgproto3/v2"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/pgwire/pgtest"
)

// server is an empty database to send messages to.
type server struct {
	address string
	// startup is the names and values that open a session on it.
	startup    []string
	isPostgres bool
}

func serverAt(t *testing.T, url string) server {
	config, err := pgconn.ParseConfig(url)
	must(t, err)
	return server{
		address: net.JoinHostPort(config.Host, strconv.Itoa(int(config.Port))),
		startup: []string{"user", config.User, "database", config.Database},
	}
}

func edgewire(t *testing.T) server { return serverAt(t, pgtest.Start(t).URL) }

// postgres gives a test its own schema of a server that asks for no password.
func postgres(t *testing.T) server {
	url := os.Getenv("EDGEWIRE_POSTGRES")
	if url == "" {
		t.Skip("EDGEWIRE_POSTGRES does not name a PostgreSQL server")
	}
	s := serverAt(t, url)
	schema, admin := "edgewire_"+strings.ToLower(rand.Text()), s.connect(t)
	admin.query("CREATE SCHEMA " + schema)
	t.Cleanup(func() { admin.query("DROP SCHEMA " + schema + " CASCADE") })
	s.startup, s.isPostgres = append(s.startup, "search_path", schema), true
	return s
}

// onBoth runs a test on Edgewire, and on PostgreSQL to show that it expects the right thing.
func onBoth(t *testing.T, test func(*testing.T, server)) {
	t.Run("edgewire", func(t *testing.T) { test(t, edgewire(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, postgres(t)) })
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// peer is a client that sends whatever it is told to.
type peer struct {
	t      *testing.T
	socket net.Conn
	key    pgproto3.BackendKeyData
}

// patience is how long a reply that must come is waited for.
const patience = 30 * time.Second

func (s server) dial(t *testing.T) *peer {
	socket, err := net.Dial("tcp", s.address)
	must(t, err)
	t.Cleanup(func() { socket.Close() })
	return &peer{t: t, socket: socket}
}

func (s server) connect(t *testing.T) *peer {
	p := s.dial(t)
	p.write(startupPacket(pgproto3.ProtocolVersionNumber, s.startup))
	p.untilReady()
	return p
}

func withLength(body []byte) []byte {
	return append(binary.BigEndian.AppendUint32(nil, uint32(4+len(body))), body...)
}

func startupPacket(version uint32, pairs []string) []byte {
	body := binary.BigEndian.AppendUint32(nil, version)
	for _, word := range pairs {
		body = append(append(body, word...), 0)
	}
	return withLength(append(body, 0))
}

func encode(messages ...pgproto3.FrontendMessage) (data []byte) {
	for _, message := range messages {
		data, _ = message.Encode(data) // it fails only for a gigabyte
	}
	return data
}

func (p *peer) write(data []byte) {
	_, err := p.socket.Write(data)
	must(p.t, err)
}

// The lines that stand for no message.
const (
	closed  = "closed"
	silence = "silence"
)

// receive returns the next message as a line of text.
func (p *peer) receive(wait time.Duration) string {
	must(p.t, p.socket.SetReadDeadline(time.Now().Add(wait)))
	var header [5]byte
	if _, err := io.ReadFull(p.socket, header[:1]); os.IsTimeout(err) {
		return silence
	} else if err != nil {
		return closed
	}
	_, err := io.ReadFull(p.socket, header[1:])
	must(p.t, err)
	body := make([]byte, binary.BigEndian.Uint32(header[1:])-4)
	_, err = io.ReadFull(p.socket, body)
	must(p.t, err)
	if header[0] == 'K' {
		must(p.t, p.key.Decode(body))
	}
	line, err := render(header[0], body)
	must(p.t, err)
	return line
}

// untilReady returns the replies before the next ReadyForQuery.
func (p *peer) untilReady() (lines []string) {
	p.t.Helper()
	for {
		line := p.receive(patience)
		if strings.HasPrefix(line, "Ready") {
			return lines
		}
		if lines = append(lines, line); line == closed || line == silence {
			p.t.Fatalf("got %q", lines)
		}
	}
}

// query returns the replies to a simple query, which must succeed.
func (p *peer) query(sql string) string {
	p.t.Helper()
	p.write(encode(&pgproto3.Query{String: sql}))
	replies := strings.Join(p.untilReady(), "\n")
	if strings.Contains(replies, "ERROR") {
		p.t.Fatalf("%s: %s", sql, replies)
	}
	return replies
}

// waitUntil asks until the session of another peer meets a condition on pg_stat_activity.
func (p *peer) waitUntil(other *peer, condition string) {
	p.t.Helper()
	sql := fmt.Sprintf("SELECT FROM pg_stat_activity WHERE pid = %d HAVING %s", other.key.ProcessID, condition)
	for deadline := time.Now().Add(patience); !strings.HasSuffix(p.query(sql), "SELECT 1"); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("never true: %s", condition)
		}
	}
}
