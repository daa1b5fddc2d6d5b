package pgwire_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"net"
	"strings"
	"testing"
	"time"
)

// FuzzMessages sends any bytes to a session. The server must answer in whole
// messages, report no internal error, and go on serving.
func FuzzMessages(f *testing.F) {
	for _, scripts := range readScripts(f) {
		for _, script := range scripts {
			var seed []byte
			for _, line := range script {
				if sql, ok := strings.CutPrefix(line, "$ "); ok {
					line = "> Query " + sql
				}
				if text, ok := strings.CutPrefix(line, "> "); ok && !strings.Contains(text, "pg_sleep") {
					seed = append(seed, compose(text, nil)...)
				}
			}
			f.Add(seed)
		}
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		s := edgewire(t)
		p := s.connect(t)
		go func() {
			_, _ = p.socket.Write(input) // the server may hang up first
			_ = p.socket.(*net.TCPConn).CloseWrite()
		}()
		// The input may be a statement that rightly takes long.
		must(t, p.socket.SetReadDeadline(time.Now().Add(time.Second)))
		output, err := io.ReadAll(io.LimitReader(p.socket, 1<<20))
		if bytes.Contains(output, []byte("\x00CXX000\x00")) {
			t.Errorf("internal error in %q", output)
		}
		for isWhole := err == nil && len(output) < 1<<20; isWhole && len(output) > 0; {
			end := 1 + binary.BigEndian.Uint32(output[1:])
			_, err := render(output[0], output[5:end])
			must(t, err)
			output = output[end:]
		}
		s.connect(t).query("SELECT")
	})
}
