package pgwire_test

import (
	"strings"
	"testing"

	"github.com/jackc/pgproto3/v2"
)

func startCopy(t *testing.T, s server) (p, watcher *peer) {
	p, watcher = s.connect(t), s.connect(t)
	p.query("CREATE TABLE t (a int)")
	p.write(encode(&pgproto3.Query{String: "COPY t FROM STDIN"}))
	p.expect("CopyIn 0000010000")
	return p, watcher
}

func (p *peer) expectNoRows() {
	p.t.Helper()
	if got := p.query("SELECT FROM t LIMIT 1"); !strings.HasSuffix(got, "SELECT 0") {
		p.t.Errorf("got %s", got)
	}
}

var manyLines = &pgproto3.CopyData{Data: []byte(strings.Repeat("1\n", 100_000))}

func TestDisconnectDuringCopyCommitsNothing(t *testing.T) {
	for name, last := range map[string][]byte{
		"between messages": nil,
		"within a header":  []byte("d\x00\x00"),
		"within a message": []byte("d\x00\x00\x01\x002\n"),
		"after the marker": encode(&pgproto3.CopyData{Data: []byte("\\.\n")}),
		"by Terminate":     encode(&pgproto3.Terminate{}),
	} {
		t.Run(name, func(t *testing.T) {
			onBoth(t, func(t *testing.T, s server) {
				p, watcher := startCopy(t, s)
				p.write(append(encode(manyLines), last...))
				p.socket.Close()
				watcher.waitUntil(p, "count(*) = 0")
				watcher.expectNoRows()
			})
		})
	}
}

func TestBadLineEndsALongCopyEarly(t *testing.T) {
	onBoth(t, func(t *testing.T, s server) {
		p, _ := startCopy(t, s)
		p.write(encode(manyLines, &pgproto3.CopyData{Data: []byte("x\n")}, manyLines, manyLines))
		p.expect(`ERROR 22P02 invalid input syntax for type integer: "x" | COPY t, line 100001, column a: "x"`, "Ready I")
		p.write(encode(manyLines, &pgproto3.CopyDone{}))
		p.expectNoRows()
	})
}

func TestDisconnectDuringAResultEndsTheSession(t *testing.T) {
	onBoth(t, func(t *testing.T, s server) {
		p, watcher := s.connect(t), s.connect(t)
		p.write(encode(&pgproto3.Query{String: "COPY (SELECT x FROM generate_series(1, 100000) x, generate_series(1, 100000) y) TO STDOUT"}))
		p.expect("CopyOut 0000010000")
		p.socket.Close()
		watcher.waitUntil(p, "count(*) = 0")
	})
}
