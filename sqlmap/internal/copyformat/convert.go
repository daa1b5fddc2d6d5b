package copyformat

import (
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
	values   *vector.Vector
	shortcut shortcut
}

func newConverter(f *Format, table string, style *types.Style) *converter {
	c := &converter{splitter: splitter{format: f}, table: table, style: style, batch: &vector.Batch{}}
	// A shortcut must not take a delimiter, a quote or a NULL for a value.
	unambiguous := !strings.ContainsAny(string([]byte{f.delimiter, f.quote}), shortcutBytes) &&
		(f.null == "" || strings.Trim(f.null, shortcutBytes) != "")
	for i := range f.columns {
		t := target{column: &f.columns[i], values: vector.New(f.columns[i].Type)}
		if unambiguous {
			t.shortcut = shortcutFor(t.Type)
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
		if err != nil && sqlerr.From(err).Where == "" {
			err = within(err, "%s", lineContext(c.table, records[row].line))
		}
	}()
	defer sqlerr.Recover(&err)
	for ; int(row) < len(records); row++ {
		switch r := &records[row]; {
		case c.format.IsBinary():
			err = c.binaryRow(r, row)
		case !c.goodLine(r, row):
			err = c.line(r, row)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// goodLine converts a line in one pass. It gives up on a bad one.
func (c *converter) goodLine(r *record, row int32) bool {
	line, delimiter, start := r.data, c.format.delimiter, 0
	for i := range c.targets {
		if start > len(line) {
			return false
		}
		t, rest := &c.targets[i], line[start:]
		value, end := t.shortcut.parse(rest)
		if end > 0 && (end == len(rest) || rest[end] == delimiter) {
			t.values.Ints[row] = value
		} else {
			var f field
			var err error
			if r.plain {
				end = indexOrEnd(rest, delimiter)
				f = c.bareField(rest[:end])
			} else {
				f, end, err = c.firstField(rest)
			}
			if err != nil || c.store(t, f, row) != nil {
				return false
			}
		}
		start += end + 1
	}
	return start > len(line)
}

// line converts a line in the steps that decide which of its faults is reported.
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
	if value, used := t.shortcut.parse(f.text); used > 0 && used == len(f.text) {
		t.values.Ints[row] = value
		return nil
	}
	value, err := t.Type.ParseAs(c.style, f.text, t.Mod)
	if err != nil {
		return err
	}
	return t.set(row, &value)
}

// set stores a value that is not NULL. It takes a pointer since copying a Value
// costs more than all else that it does.
func (t *target) set(row int32, value *types.Value) (err error) {
	if t.Mod != types.NoMod {
		*value, err = t.Type.Fit(*value, t.Mod)
	}
	switch t.values.Rep {
	case types.IntRep:
		t.values.Ints[row] = value.Int
	case types.FloatRep:
		t.values.Floats[row] = value.Float
	default:
		t.values.Strs[row] = value.Str
	}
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
