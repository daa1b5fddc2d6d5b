package exec

import (
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Result keeps the rows of a statement after it has run. The zero value is empty, and one that has rows must be Released.
type Result struct {
	columns []*vector.Vector
	rows    int
	memory  reservation
}

// Add appends the rows of a batch.
func (r *Result) Add(b *vector.Batch) error {
	var bytes int64
	for i, column := range b.Columns {
		if i == len(r.columns) {
			r.columns = append(r.columns, &vector.Vector{Rep: column.Rep})
		}
		r.columns[i].AppendRows(column, b.Sel)
		bytes += column.Size(b.Sel)
	}
	r.rows += len(b.Sel)
	return r.memory.Grow(bytes)
}

// Len returns the number of rows.
func (r *Result) Len() int { return r.rows }

// Slice lends at most vector.MaxBatch consecutive rows.
func (r *Result) Slice(start, end int) *vector.Batch {
	b := lentBatch(len(r.columns))
	for i, column := range r.columns {
		view := column.Slice(start, end)
		b.Columns[i] = &view
	}
	b.SetLen(end - start)
	return b
}

// Release gives the memory back.
func (r *Result) Release() {
	r.columns, r.rows = nil, 0
	r.memory.Release()
}
