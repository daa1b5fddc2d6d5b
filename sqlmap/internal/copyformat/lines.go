package copyformat

import (
	"io"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// record is the bytes of one row, without its line end.
type record struct {
	data string
	// line is the number that errors give. For CSV with quoted line ends it is the last line's.
	line int64
	// plain says that every delimiter ends a field, and every other byte stands for itself.
	plain bool
}

type lineEnd uint8

// The first line decides how all must end.
const (
	unknownEnd lineEnd = iota
	lfEnd
	crEnd
	crlfEnd
)

// lineCutter cuts text or CSV into records.
type lineCutter struct {
	in            *input
	csv           bool
	quote, escape byte // escape is 0 if it is the quote, which then needs no care here
	ending        lineEnd
	line          int64
	finished      bool

	// Most lines hold no byte that matters but their LF. Remembering how far the
	// others are absent makes such a line cost one search.
	rare     []sighting
	nextRare int // the least of their offsets
}

// sighting says that a byte does not occur before an offset in the stream.
type sighting struct {
	b      byte
	offset int
}

func newLineCutter(in *input) *lineCutter {
	f := in.format
	c := &lineCutter{in: in, csv: f.layout == csvLayout, rare: []sighting{{b: '\r'}, {b: '\\'}}}
	if c.csv {
		c.quote = f.quote
		c.rare = append(c.rare, sighting{b: f.quote})
		if f.escape != f.quote {
			c.escape = f.escape
			c.rare = append(c.rare, sighting{b: f.escape})
		}
	}
	return c
}

func (c *lineCutter) lineNumber() int64 { return c.line }

func (c *lineCutter) cut(r *record) error {
	if c.finished {
		return io.EOF
	}
	c.line++
	in := c.in
	if clean := c.nextRare - in.offset; clean > 0 && c.ending == lfEnd {
		window := in.window()
		if end := strings.IndexByte(window[:clean], '\n'); end >= 0 {
			*r = record{window[:end], c.line, true}
			in.consume(end + 1)
			return nil
		}
	}
	end, next, plain, err := c.scan()
	switch {
	case err != nil:
		return err
	case end > in.limit:
		return errTooLong(in.limit)
	case c.finished && end == 0:
		return io.EOF
	}
	*r = record{in.window()[:end], c.line, plain}
	in.consume(next)
	return nil
}

// scan finds where the record at the start of the window ends, and where the next begins.
func (c *lineCutter) scan() (end, next int, plain bool, err error) {
	in := c.in
	var quoted, escaped bool
	plain = true
	for pos := 0; ; pos++ {
		if !in.has(pos + 1) {
			c.finished = true
			return pos, pos, plain, in.failure()
		}
		if stop := c.skip(pos); stop > pos {
			pos, escaped = stop, false
		}
		b := in.window()[pos]
		if c.csv {
			// PostgreSQL looks beyond these, so a bad byte there counts against this line.
			if (b == '\r' || b == '\\') && !in.has(pos+2) && in.failure() != nil {
				return 0, 0, false, in.failure()
			}
			if b == c.quote && (!escaped || b == c.escape) {
				quoted, plain = !quoted, false
			}
			escaped = quoted && b == c.escape && !escaped
			if quoted && (b == '\n' && c.ending == lfEnd || b == '\r' && c.ending != lfEnd) {
				c.line++
			}
		}
		switch {
		case (b == '\n' || b == '\r') && !quoted:
			size, err := c.endLine(pos)
			return pos, pos + size, plain, err
		case b == '\\' && (!c.csv || pos == 0):
			if c.finished, err = c.isEndMarker(pos); c.finished || err != nil {
				return pos, pos, plain, err
			}
			if !c.csv {
				plain = false
				if in.has(pos + 2) {
					pos++
				}
			}
		}
	}
}

// skip returns a position in the window such that no byte from pos up to it matters.
func (c *lineCutter) skip(pos int) int {
	window, base := c.in.window(), c.in.offset
	if c.nextRare <= base+pos {
		c.nextRare = base + len(window)
		for i := range c.rare {
			s := &c.rare[i]
			if s.offset <= base+pos {
				s.offset = base + pos + indexOrEnd(window[pos:], s.b)
			}
			c.nextRare = min(c.nextRare, s.offset)
		}
	}
	return min(pos+indexOrEnd(window[pos:c.nextRare-base], '\n'), len(window)-1)
}

func indexOrEnd(s string, b byte) int {
	if i := strings.IndexByte(s, b); i >= 0 {
		return i
	}
	return len(s)
}

// peek returns a byte of the stream, or 0 beyond its end.
func (c *lineCutter) peek(pos int) (byte, error) {
	if !c.in.has(pos + 1) {
		return 0, c.in.failure()
	}
	return c.in.window()[pos], nil
}

// endLine checks the line end at pos against the earlier ones, and returns its size.
func (c *lineCutter) endLine(pos int) (size int, err error) {
	found, size := lfEnd, 1
	if c.in.window()[pos] == '\r' {
		found = crEnd
		if c.ending == unknownEnd || c.ending == crlfEnd {
			following, err := c.peek(pos + 1)
			if err != nil {
				return 0, err
			}
			if following == '\n' {
				found, size = crlfEnd, 2
			}
		}
	}
	switch {
	case c.ending == found || c.ending == unknownEnd:
		c.ending = found
		return size, nil
	case found == lfEnd:
		return 0, c.errStray("newline", `\n`)
	}
	return 0, c.errStray("carriage return", `\r`)
}

func (c *lineCutter) errStray(name, escape string) *sqlerr.Error {
	if c.csv {
		return errFormat("unquoted %s found in data", name).WithHint("Use quoted CSV field to represent %s.", name)
	}
	return errFormat("literal %s found in data", name).WithHint(`Use "%s" to represent %s.`, escape, name)
}

// isEndMarker reports whether the backslash at pos begins \. and a line end.
// Without the line end it is data in CSV, and an error in text.
func (c *lineCutter) isEndMarker(pos int) (bool, error) {
	const corrupt, mismatch = "end-of-copy marker corrupt", "end-of-copy marker does not match previous newline style"
	notMarker := func(message string) (bool, error) {
		if c.csv {
			return false, nil
		}
		return false, errFormat("%s", message)
	}
	if b, err := c.peek(pos + 1); b != '.' {
		return false, err
	}
	b, err := c.peek(pos + 2)
	if c.ending == crlfEnd && err == nil {
		switch b {
		case '\r':
			b, err = c.peek(pos + 3)
		case '\n':
			return notMarker(mismatch)
		}
	}
	switch {
	case err != nil:
		return false, err
	case b != '\r' && b != '\n':
		return notMarker(corrupt)
	case c.ending != unknownEnd && (b == '\r') != (c.ending == crEnd):
		return false, errFormat(mismatch)
	}
	return true, nil
}
