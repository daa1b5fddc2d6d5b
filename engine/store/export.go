package store

import (
	"fmt"

	"github.com/apache/arrow/go/v15/arrow"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Stored is a column as it goes to and from the disk. It shares the column's memory.
type Stored struct {
	// Array is nil if every row has Value or, with Counts, if the rows count up from it.
	Array  arrow.Array
	Value  types.Value
	Counts bool
}

func (c *Column) export() Stored {
	if first, counts := c.ints.(counting); counts {
		return Stored{Value: types.IntValue(int64(first)), Counts: true}
	}
	return Stored{Array: c.array, Value: c.constant}
}

func (s Stored) column(rows int) *Column {
	switch {
	case s.Array != nil:
		return arrayColumn(s.Array)
	case s.Counts:
		return countingColumn(s.Value.Int, rows)
	}
	return constantColumn(s.Value)
}

// Spelled returns a computed column of type t, which is not all NULL, as an array.
func (s Stored) Spelled(t *types.Type, rows int) arrow.Array {
	values := vector.New(t)
	s.column(rows).AppendTo(values, Consecutive(nil, 0, rows))
	switch t.Rep {
	case types.IntRep:
		return integerArray(values.Ints, nil)
	case types.FloatRep:
		return numberArray(arrow.PrimitiveTypes.Float64, values.Floats, nil)
	}
	return bytesArray(t, values.Strs, nil)
}

// fits reports whether the column can hold that many values of type t.
func (s Stored) fits(t *types.Type, rows int) bool {
	if s.Array == nil {
		return t != types.Vertex && (!s.Counts || t.Rep == types.IntRep)
	}
	if s.Array.Len() != rows {
		return false
	}
	switch s.Array.DataType().ID() {
	case arrow.UINT32:
		return t == types.Vertex && s.Array.NullN() == 0
	case arrow.INT8, arrow.INT16, arrow.INT32, arrow.INT64:
		return t != types.Vertex && t.Rep == types.IntRep
	case arrow.FLOAT64:
		return t.Rep == types.FloatRep
	case arrow.LARGE_STRING, arrow.LARGE_BINARY, arrow.DICTIONARY:
		return t.Rep == types.StrRep
	}
	return false
}

// Export returns the run's row ids, and then its column at each place. Vertices are dense ids.
func (r *Run) Export() []Stored {
	stored := append(make([]Stored, 0, 1+len(r.columns)), r.ids.export())
	for _, column := range r.columns {
		stored = append(stored, column.export())
	}
	return stored
}

// ImportRun is the inverse of Run.Export. It copies nothing, and takes the rows' order on trust.
func ImportRun(def *catalog.Table, rows int, stored []Stored) (*Run, error) {
	if rows < 1 || rows > maxRunRows || len(stored) <= keyWidth(def) || len(stored) > 1+len(def.Columns) {
		return nil, fmt.Errorf("table %q cannot have a run of %d rows and %d columns", def.Name, rows, len(stored))
	}
	columns := make([]*Column, len(stored))
	for i, s := range stored {
		switch place := i + catalog.RowID; {
		case place >= 0 && def.Columns[place].Dropped:
			columns[i] = nullColumn
		case s.fits(def.StoredType(place), rows):
			columns[i] = s.column(rows)
		default:
			return nil, fmt.Errorf("column %d of table %q does not match its type", place, def.Name)
		}
	}
	return newRun(def, rows, columns[0], columns[1:]), nil
}

// keyWidth returns how many leading columns it takes to cover a table's key.
func keyWidth(def *catalog.Table) (width int) {
	for _, place := range def.Key {
		width = max(width, place+1)
	}
	return width
}

// Positions lists the deleted positions in ascending order.
func (d *Deletions) Positions() []uint32 { return d.since(nil) }

// NewDeletions returns the set of some positions.
func NewDeletions(positions []uint32) *Deletions { return (*Deletions)(nil).with(positions) }

// Prepare builds the indexes of the table's large runs, for which their first readers would otherwise wait.
func (t *Table) Prepare(def *catalog.Table) {
	for _, part := range t.Parts {
		if !part.isSealed() {
			continue
		}
		if def.Kind == catalog.Edge { // the slowest comes first, while a reader may be building the rest
			part.Run.Adjacency(csr.In)
		}
		part.Run.prepare(def)
	}
}
