package copyformat

import (
	"math"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// converter turns records into the rows of a batch. Each block has its own.
type converter struct {
	splitter
	table   string
	style   *types.Style
	batch   *vector.Batch
	targets []target
}

// target is a column and the vector that receives it.
type target struct {
	*column
	values *vector.Vector
	// maxInt is the greatest value of an integer column that can be read in place, or else 0.
	maxInt uint64
}

func newConverter(f *Format, table string, style *types.Style) *converter {
	c := &converter{splitter: splitter{format: f}, table: table, style: style, batch: &vector.Batch{}}
	const numeral = "-0123456789"
	digitsAreData := strings.IndexByte(numeral, f.delimiter) < 0 && (f.null == "" || strings.Trim(f.null, numeral) != "")
	for i := range f.columns {
		t := target{column: &f.columns[i], values: vector.New(f.columns[i].Type)}
		if t.Type.IsInteger() && digitsAreData {
			t.maxInt = math.MaxInt64 >> (64 - 8*t.Type.Size)
		}
		c.targets, c.batch.Columns = append(c.targets, t), append(c.batch.Columns, t.values)
	}
	return c
}

// convert fills the batch with the records, up to the first that is bad.
func (c *converter) convert(records []record) (err error) {
	for _, values := range c.batch.Columns {
		values.Reset(len(records))
	}
	var row int32
	defer func() {
		for _, values := range c.batch.Columns {
			if values.Len() > int(row) {
				*values = values.Slice(0, int(row))
			}
		}
		c.batch.SetLen(int(row))
	}()
	defer sqlerr.Recover(&err)
	for ; int(row) < len(records); row++ {
		switch r := &records[row]; {
		case r.plain && c.plainLine(r.data, row):
		case c.format.IsBinary():
			err = c.binaryRow(r, row)
		default:
			err = c.line(r, row)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// plainLine converts a line without quotes or escapes in one pass. It gives up
// on a bad one, for line to find out which fault comes first.
func (c *converter) plainLine(line string, row int32) bool {
	delimiter, start := c.format.delimiter, 0
	for i := range c.targets {
		if start > len(line) {
			return false
		}
		t, rest := &c.targets[i], line[start:]
		if t.maxInt != 0 {
			value, size := leadingInt(rest, t.maxInt)
			if size > 0 && (size == len(rest) || rest[size] == delimiter) {
				t.values.Ints[row] = value
				start += size + 1
				continue
			}
		}
		text := rest[:indexOrEnd(rest, delimiter)]
		if c.store(t, field{text, text == c.format.null}, row) != nil {
			return false
		}
		start += len(text) + 1
	}
	return start > len(line)
}

// leadingInt reads the integer that s begins with. The size is 0 if there is
// none, or if its magnitude exceeds limit.
func leadingInt(s string, limit uint64) (value int64, size int) {
	const maxDigits = 19 // which cannot overflow a uint64
	sign := 0
	if s != "" && s[0] == '-' {
		sign = 1
	}
	var magnitude uint64
	for size = sign; size < len(s) && s[size]-'0' <= 9; size++ {
		magnitude = magnitude*10 + uint64(s[size]-'0')
	}
	switch {
	case size == sign || size-sign > maxDigits || magnitude > limit:
		return 0, 0
	case sign == 1:
		return -int64(magnitude), size
	}
	return int64(magnitude), size
}

// line converts any line of text or CSV.
func (c *converter) line(r *record, row int32) error {
	count, err := c.split(r.data)
	if count > len(c.targets) && (err == nil || len(c.targets) == 0) {
		err = errFormat("extra data after last expected column")
	}
	if err != nil {
		return c.inLine(err, r)
	}
	for i := range c.targets {
		t := &c.targets[i]
		if i == count {
			return c.inLine(errFormat(`missing data for column "%s"`, t.Name), r)
		}
		if err := c.store(t, c.fields[i], row); err != nil {
			return within(err, `%s, column %s: "%s"`, lineContext(c.table, r.line), t.Name, clip(c.fields[i].text))
		}
	}
	return nil
}

func (c *converter) store(t *target, f field, row int32) error {
	if f.null && !t.forceNotNull || !f.null && t.forceNull && f.text == c.format.null {
		t.values.SetNull(row)
		return nil
	}
	value, err := t.Type.Parse(c.style, f.text)
	if err == nil && t.Mod != types.NoMod {
		value, err = t.Type.Fit(value, t.Mod)
	}
	t.values.Set(row, value)
	return err
}

// matchHeader checks that a line names the columns.
func (c *converter) matchHeader(r *record) error {
	const mismatch = "column name mismatch in header line field"
	count, err := c.split(r.data)
	if err != nil {
		return c.inLine(err, r)
	}
	if count != len(c.targets) {
		return c.inLine(errFormat("wrong number of fields in header line: got %d, expected %d", count, len(c.targets)), r)
	}
	for i, f := range c.fields {
		switch name := c.targets[i].Name; {
		case f.null:
			return c.inLine(errFormat(`%s %d: got null value ("%s"), expected "%s"`, mismatch, i+1, c.format.null, name), r)
		case f.text != name:
			return c.inLine(errFormat(`%s %d: got "%s", expected "%s"`, mismatch, i+1, f.text, name), r)
		}
	}
	return nil
}

func (c *converter) inLine(err error, r *record) error {
	return within(err, `%s: "%s"`, lineContext(c.table, r.line), clip(r.data))
}
