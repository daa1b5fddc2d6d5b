package copyformat

import (
	"io"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

const (
	// maxRecord is the most bytes in a line or a binary row.
	maxRecord = 1<<30 - 2
	// Buffers start small, so that a short COPY pays for little.
	minBuffer, maxBuffer = 4 << 10, 256 << 10
)

// input is a window on the stream. Fields can be views into it, since it writes
// each byte of a buffer only once, unless it is told that nothing reads that any more.
type input struct {
	source io.Reader
	format *Format
	limit  int // maxRecord, except in tests

	buffer     []byte
	start, end int // the window: checked, and not yet consumed
	offset     int // of start, in the stream as converted to UTF-8

	// retired holds the earlier buffers, if they are to be used again, and freed the offset up to which they may be.
	retired []retiredBuffer
	reuses  bool
	freed   int

	raw  []byte // where bytes in another encoding wait for conversion
	head []byte // the first bytes of the stream, for hints

	// Either of these lies just beyond the window. A fault is in the data, and
	// sourceErr is what source returned, io.EOF included.
	fault     *sqlerr.Error
	sourceErr error
}

type retiredBuffer struct {
	bytes []byte
	end   int // the offset that follows its last record
}

func (in *input) window() string { return view(in.buffer[in.start:in.end]) }

func (in *input) consume(n int) { in.start, in.offset = in.start+n, in.offset+n }

// has reads until the window holds n bytes, and reports whether it does.
func (in *input) has(n int) bool { return n <= in.end-in.start || in.extend(n) }

func (in *input) extend(n int) bool {
	for n > in.end-in.start && in.fault == nil && in.sourceErr == nil {
		in.read()
	}
	return n <= in.end-in.start
}

// failure says why has returned false. It is nil at a clean end of the stream.
func (in *input) failure() error {
	switch {
	case in.fault != nil:
		return in.fault
	case in.sourceErr != nil && in.sourceErr != io.EOF:
		return sourceError{in.sourceErr}
	}
	return nil
}

// sourceError marks an error of the source, which is passed on as it is.
type sourceError struct{ error }

// drain discards the rest of the stream, and returns io.EOF if all goes well.
func (in *input) drain() error {
	if in.sourceErr == nil {
		if _, in.sourceErr = io.Copy(io.Discard, in.source); in.sourceErr == nil {
			in.sourceErr = io.EOF
		}
	}
	if in.sourceErr != io.EOF {
		return sourceError{in.sourceErr}
	}
	return io.EOF
}

// read takes at least a byte from the source, and at first the whole head.
func (in *input) read() {
	if in.end-in.start > in.limit {
		in.fault = errTooLong(in.limit)
		return
	}
	if err := in.makeRoom(); err != nil {
		in.fault = sqlerr.From(err)
		return
	}
	filled := len(in.buffer)
	space := in.buffer[filled:cap(in.buffer)]
	charset := in.format.charset
	if charset != nil {
		if in.raw == nil {
			in.raw = make([]byte, 32<<10)
		}
		space = in.raw[:min(len(in.raw), len(space)/utf8.UTFMax)]
	}
	n := 0
	for in.sourceErr == nil && n < max(1, headSize-len(in.head)) {
		var more int
		more, in.sourceErr = in.source.Read(space[n:])
		n += more
	}
	in.head = append(in.head, space[:min(n, headSize-len(in.head))]...)

	if charset != nil {
		in.buffer, in.fault = charset.decode(in.buffer, space[:n])
	} else {
		in.buffer = in.buffer[:filled+n]
	}
	if charset != nil || in.format.IsBinary() {
		in.end = len(in.buffer)
	} else {
		in.checkUTF8()
	}
}

// makeRoom moves what is not consumed to a new buffer if this one is nearly full.
func (in *input) makeRoom() error {
	const leastRead = 512
	if cap(in.buffer)-len(in.buffer) >= leastRead {
		return nil
	}
	kept := in.buffer[in.start:]
	size := max(minBuffer, min(4*cap(in.buffer), maxBuffer), min(2*len(kept), in.limit+minBuffer))
	var next []byte
	for len(in.retired) > 0 && in.retired[0].end <= in.freed && cap(next) < size {
		next, in.retired = in.retired[0].bytes, in.retired[1:]
	}
	if cap(next) < size {
		if size > maxBuffer { // for one long record, whose values will be copied too
			if err := limits.Admit(3 * int64(size)); err != nil {
				return err
			}
		}
		next = make([]byte, 0, size)
	}
	if in.reuses && in.start > 0 {
		in.retired = append(in.retired, retiredBuffer{in.buffer[:0], in.offset})
	}
	in.buffer = append(next, kept...)
	in.start, in.end = 0, in.end-in.start
	return nil
}

// checkUTF8 extends the window over the valid characters that have arrived.
func (in *input) checkUTF8() {
	fresh := view(in.buffer[in.end:])
	// The last character may be incomplete, so the check in bulk leaves it out.
	valid := max(0, len(fresh)-1)
	for valid > 0 && !utf8.RuneStart(fresh[valid]) {
		valid--
	}
	if !utf8.ValidString(fresh[:valid]) || strings.IndexByte(fresh[:valid], 0) >= 0 {
		valid = 0
	}
	for valid < len(fresh) {
		r, size := utf8.DecodeRuneInString(fresh[valid:])
		if r == 0 || r == utf8.RuneError && size == 1 {
			break
		}
		valid += size
	}
	in.end += valid
	if rest := fresh[valid:]; len(rest) >= utf8.UTFMax || rest != "" && in.sourceErr == io.EOF {
		in.fault = sqlerr.From(types.CheckEncoding(rest))
	}
}

// view returns b as a string, which is valid while b does not change.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
