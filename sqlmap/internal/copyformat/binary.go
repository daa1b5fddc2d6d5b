package copyformat

import (
	"io"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// The binary format, in which all integers are big-endian:
//
//	header    signature, int32 flags, int32 size of an extension, the extension
//	row       int16 number of fields; for each an int32 size (-1 for NULL) and the bytes
//	trailer   int16 -1
const (
	signature = "PGCOPY\n\xFF\r\n\x00"
	trailer   = "\xFF\xFF"
	oidsFlag  = 1 << 16
	nullSize  = -1
)

func int16At(s string) int { return int(int16(s[0])<<8 | int16(s[1])) }

func int32At(s string) int {
	_ = s[3]
	return int(int32(s[0])<<24 | int32(s[1])<<16 | int32(s[2])<<8 | int32(s[3]))
}

// rowCutter cuts the binary format into records, each the fields of a row.
type rowCutter struct {
	in       *input
	line     int64
	finished bool
}

func (c *rowCutter) lineNumber() int64 { return c.line }

func (c *rowCutter) readHeader() error {
	in := c.in
	refuse := func(message string) error {
		if err := in.failure(); err != nil {
			return err
		}
		return errFormat("%s", message)
	}
	if !in.has(len(signature)) || !strings.HasPrefix(in.window(), signature) {
		return refuse("COPY file signature not recognized")
	}
	in.consume(len(signature))
	if !in.has(4) {
		return refuse("invalid COPY file header (missing flags)")
	}
	switch flags := int32At(in.window()); {
	case flags&oidsFlag != 0:
		return refuse("invalid COPY file header (WITH OIDS)")
	case flags>>16 != 0:
		return refuse("unrecognized critical flags in COPY file header")
	}
	if !in.has(8) || int32At(in.window()[4:]) < 0 {
		return refuse("invalid COPY file header (missing length)")
	}
	for left := 8 + int32At(in.window()[4:]); left > 0; {
		if !in.has(1) {
			return refuse("invalid COPY file header (wrong length)")
		}
		skipped := min(left, len(in.window()))
		in.consume(skipped)
		left -= skipped
	}
	return nil
}

// cut passes on a row that breaks off, or has an impossible size in it, as the
// last record: a bad value in an earlier field is the error to report.
func (c *rowCutter) cut(r *record) error {
	in := c.in
	if c.finished {
		return io.EOF
	}
	c.line++
	if !in.has(2) {
		return c.end()
	}
	count := int16At(in.window())
	in.consume(2)
	switch expected := len(in.format.columns); {
	case count == -1 && in.has(1):
		return errFormat("received copy data after EOF marker")
	case count == -1:
		return c.end()
	case count != expected:
		return errFormat("row field count is %d, expected %d", count, expected)
	}
	end := 0
	for ; count > 0 && in.has(end+4); count-- {
		size := int32At(in.window()[end:])
		if end += 4; size < nullSize || size > maxRecord {
			break
		}
		if end += max(size, 0); end > in.limit {
			return errTooLong(in.limit)
		}
	}
	if !in.has(end) || count > 0 {
		if err := in.failure(); err != nil {
			return err
		}
		c.finished, end = true, len(in.window())
	}
	*r = record{data: in.window()[:end], line: c.line}
	in.consume(end)
	return nil
}

func (c *rowCutter) end() error {
	if err := c.in.failure(); err != nil {
		return err
	}
	return io.EOF
}

func (c *converter) binaryRow(r *record, row int32) error {
	data := r.data
	for i := range c.targets {
		t := &c.targets[i]
		used, err := t.decode(data, row)
		if err != nil {
			return within(err, "%s, column %s", lineContext(c.table, r.line), t.Name)
		}
		data = data[used:]
	}
	return nil
}

// decode stores the first field of data, and says how many bytes it takes.
func (t *target) decode(data string, row int32) (used int, _ error) {
	const truncated = "unexpected EOF in COPY data"
	if len(data) < 4 {
		return 0, errFormat(truncated)
	}
	size := int32At(data)
	switch {
	case size == nullSize:
		t.values.SetNull(row)
		return 4, nil
	case size < 0:
		return 0, errFormat("invalid field size")
	case size > maxRecord:
		return 0, sqlerr.New(sqlerr.ProgramLimitExceeded, "out of memory").
			WithDetail("Cannot enlarge string buffer containing 0 bytes by %d more bytes.", size)
	case size > len(data)-4:
		return 0, errFormat(truncated)
	}
	used = 4 + size
	if size > 0 && size == t.shortcut.size {
		if value, ok := t.shortcut.decode(data[4:used]); ok {
			t.values.Ints[row] = value
			return used, nil
		}
	}
	value, err := t.Type.Decode(data[4:used])
	if err != nil {
		return 0, err
	}
	return used, t.set(row, &value)
}
