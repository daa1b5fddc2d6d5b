package pgwire

import (
	"io"
	"slices"
	"strings"

	"github.com/jackc/pgproto3/v2"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func copyFormats(binary bool, columns int) (overall byte, each []uint16) {
	code := types.BoolInt(binary)
	return byte(code), slices.Repeat([]uint16{uint16(code)}, columns)
}

// CopyOut implements sqlmap.Client.
func (w *writer) CopyOut(binary bool, columns int) {
	overall, each := copyFormats(binary, columns)
	w.send(&pgproto3.CopyOutResponse{OverallFormat: overall, ColumnFormatCodes: each})
}

// CopyData implements sqlmap.Client.
func (w *writer) CopyData(row []byte) error {
	w.send(&pgproto3.CopyData{Data: row})
	return w.flushIfFull()
}

// CopyDone implements sqlmap.Client.
func (w *writer) CopyDone() { w.send(&pgproto3.CopyDone{}) }

// CopyIn implements sqlmap.Client.
func (c *conn) CopyIn(binary bool, columns int) (io.Reader, error) {
	overall, each := copyFormats(binary, columns)
	c.send(&pgproto3.CopyInResponse{OverallFormat: overall, ColumnFormatCodes: each})
	return &copyStream{reader: &c.reader}, c.flush()
}

// copyStream reads CopyData messages as one stream, since clients cut it anywhere.
type copyStream struct {
	*reader
	end error
}

func (s *copyStream) Read(p []byte) (n int, err error) {
	for s.end == nil && s.unread == 0 {
		s.end = s.advance()
	}
	if s.end != nil {
		return 0, s.end
	}
	n, err = s.input.Read(p[:min(len(p), s.unread)])
	if s.unread -= n; err != nil {
		s.end = lostDuringCopy(err)
	}
	return n, s.end
}

// advance moves to the next message, and returns what ends the stream, if it does.
func (s *copyStream) advance() error {
	kind, err := s.nextKind()
	if err == nil && kind != 'd' {
		_, err = s.readBody()
	}
	switch {
	case err != nil:
		return lostDuringCopy(err)
	case kind == 'd', kind == 'H', kind == 'S': // a driver may send the last two before it knows that this is a COPY
		return nil
	case kind == 'c':
		return io.EOF
	case kind == 'f':
		return sqlerr.New(sqlerr.QueryCanceled, "COPY from stdin failed: %s", strings.TrimSuffix(string(s.body), "\x00"))
	}
	s.isOutOfStep = true
	return sqlerr.New(sqlerr.ProtocolViolation, "unexpected message type 0x%02X during COPY from stdin", kind)
}

// lostDuringCopy never wraps io.EOF, which would pass for the end of the data.
func lostDuringCopy(cause error) error {
	return sqlerr.New(sqlerr.ConnectionFailure, "could not receive data from client: %v", cause)
}
