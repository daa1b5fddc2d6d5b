package copyformat

import (
	"bytes"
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

	// special holds the bytes besides LF that bear on where a record ends.
	special []byte
	matters [256]bool // those, and LF
	// From the window's start up to the offset plainEnd, none of special occurs.
	// It is found once for each read; surveyEnd is where the window ended then.
	plainEnd, surveyEnd int
}

func newLineCutter(in *input) *lineCutter {
	f := in.format
	c := &lineCutter{in: in, csv: f.layout == csvLayout, special: []byte{'\r', '\\'}}
	if c.csv {
		c.quote, c.special = f.quote, append(c.special, f.quote)
		if f.escape != f.quote {
			c.escape, c.special = f.escape, append(c.special, f.escape)
		}
	}
	for _, b := range append(c.special, '\n') {
		c.matters[b] = true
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
	if c.cutSimple(r) {
		return nil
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
	if window := in.window(); in.offset+len(window) > c.surveyEnd {
		c.surveyEnd = in.offset + len(window)
		for _, b := range c.special {
			window = window[:indexOrEnd(window, b)]
		}
		c.plainEnd = in.offset + len(window)
	}
	return nil
}

// cutSimple cuts a record if a few searches show that it ends at the next LF,
// which is far quicker than scan.
func (c *lineCutter) cutSimple(r *record) bool {
	if c.ending != lfEnd && c.ending != crlfEnd || c.quote == '\n' || c.quote == '\r' {
		return false
	}
	window := c.in.window()
	end := strings.IndexByte(window, '\n')
	if end < 0 {
		return false
	}
	line, plain := window[:end], true
	if c.ending == crlfEnd {
		if line = strings.TrimSuffix(line, "\r"); len(line) == end {
			return false
		}
	}
	switch {
	case c.in.offset+end <= c.plainEnd:
	case strings.IndexByte(line, '\r') >= 0:
		return false
	case c.csv:
		quotes := bytes.Count(c.in.buffer[c.in.start:][:len(line)], []byte{c.quote})
		plain = quotes == 0
		escapes := !plain && c.escape != 0 && strings.IndexByte(line, c.escape) >= 0
		if quotes%2 == 1 || escapes || window[0] == '\\' {
			return false
		}
	case strings.IndexByte(line, '\\') >= 0:
		if plain = false; line[len(line)-1] == '\\' || strings.Contains(line, `\.`) {
			return false
		}
	}
	*r = record{line, c.line, plain}
	c.in.consume(end + 1)
	return true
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
		window := in.window()
		for pos < len(window)-1 && !c.matters[window[pos]] {
			pos, escaped = pos+1, false
		}
		b := window[pos]
		if c.csv {
			// PostgreSQL looks beyond these, so a bad byte there counts against this line.
			if (b == '\r' || b == '\\') && !in.has(pos+2) && in.failure() != nil {
				return 0, 0, false, in.failure()
			}
			if b == c.quote && !escaped {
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
