package pgwire

import (
	"bufio"
	"encoding/binary"
	"io"
	"slices"

	"github.com/jackc/pgproto3/v2"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// The longest messages that are read, as in PostgreSQL.
const (
	maxStartupBytes = 10_000
	maxMessageBytes = 1<<30 - 1
)

// bufferBytes is how much is read or written at once, and how much of a buffer is kept between messages.
const bufferBytes = 32 << 10

// reader cuts a client's bytes into messages. The library's own reader is not
// used, since it allocates whatever length a message claims to have.
type reader struct {
	input *bufio.Reader
	// unread is what is left of the current message's body.
	unread int
	body   []byte
}

func newReader(r io.Reader) reader { return reader{input: bufio.NewReaderSize(r, bufferBytes)} }

// nextKind skips what is left of the current message, and returns the type of the next.
func (r *reader) nextKind() (kind byte, err error) {
	if _, err := r.input.Discard(r.unread); err != nil {
		return 0, err
	}
	r.unread = 0
	if kind, err = r.input.ReadByte(); err != nil {
		return 0, err
	}
	return kind, r.readLength(maxMessageBytes)
}

func (r *reader) readLength(limit uint32) error {
	const size = 4
	header, err := r.input.Peek(size)
	if err != nil {
		return err
	}
	length := binary.BigEndian.Uint32(header)
	if length < size || length > limit {
		return sqlerr.New(sqlerr.ProtocolViolation, "invalid message length")
	}
	r.unread = int(length - size)
	_, err = r.input.Discard(size)
	return err
}

// readBody lends the current message's body. The buffer grows only as the bytes arrive.
func (r *reader) readBody() ([]byte, error) {
	if r.body = r.body[:0]; cap(r.body) > bufferBytes {
		r.body = nil
	}
	for r.unread > 0 {
		have := len(r.body)
		more := min(r.unread, max(have, bufferBytes))
		r.body = slices.Grow(r.body, more)[:have+more]
		if _, err := io.ReadFull(r.input, r.body[have:]); err != nil {
			return nil, err
		}
		r.unread -= more
	}
	return r.body, nil
}

// decode fills a message from its body. The library panics on some malformed ones.
func decode(message pgproto3.FrontendMessage, body []byte) (err error) {
	defer func() {
		if recover() != nil || err != nil {
			err = sqlerr.New(sqlerr.ProtocolViolation, "invalid message format")
		}
	}()
	return message.Decode(body)
}
