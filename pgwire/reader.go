package pgwire

import (
	"bufio"
	"encoding/binary"
	"io"
	"slices"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// The longest messages that are read, as in PostgreSQL.
const (
	maxShortBytes   = 10_000 // of a kind that holds no SQL or data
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
	// isOutOfStep says that a message came in the midst of a COPY, and was lost.
	isOutOfStep bool
}

func newReader(r io.Reader) reader { return reader{input: bufio.NewReaderSize(r, bufferBytes)} }

// await skips what is left of the current message, and waits for the next to start.
func (r *reader) await() error {
	if _, err := r.input.Discard(r.unread); err != nil {
		return err
	}
	if r.unread = 0; cap(r.body) > bufferBytes {
		r.body = nil
	}
	_, err := r.input.Peek(1)
	return err
}

// nextKind moves to the next message, and returns its type.
func (r *reader) nextKind() (byte, error) {
	if err := r.await(); err != nil {
		return 0, err
	}
	kind, _ := r.input.ReadByte() // await has seen it
	switch kind {
	case 'Q', 'F', 'P', 'B', 'd':
		return kind, r.readLength(maxMessageBytes)
	case 'D', 'E', 'C', 'H', 'S', 'X', 'c', 'f':
		return kind, r.readLength(maxShortBytes)
	}
	return kind, sqlerr.New(sqlerr.ProtocolViolation, "invalid frontend message type %d", kind)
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
	for r.body = r.body[:0]; r.unread > 0; {
		have := len(r.body)
		more := min(r.unread, max(have, bufferBytes))
		if err := limits.Admit(2 * int64(have+more)); err != nil {
			return nil, err
		}
		r.body = slices.Grow(r.body, more)[:have+more]
		if _, err := io.ReadFull(r.input, r.body[have:]); err != nil {
			return nil, err
		}
		r.unread -= more
	}
	return r.body, nil
}
