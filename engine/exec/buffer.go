package exec

import (
	"math"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// buffer holds any number of rows by column.
type buffer struct {
	columns []*vector.Vector
	rows    int
	memory  *reservation
	bytes   int64
}

func newBuffer(columns []*types.Type, memory *reservation) *buffer {
	return &buffer{columns: vector.NewBatch(columns).Columns, memory: memory}
}

// add copies the given rows.
func (b *buffer) add(columns []*vector.Vector, rows []int32) error {
	bytes := int64(len(rows))
	for i, column := range b.columns {
		column.AppendRows(columns[i], rows)
		bytes += columns[i].Size(rows)
	}
	return b.account(len(rows), bytes)
}

// fill is add for an empty buffer, and for so many rows that it must be possible to stop.
func (b *buffer) fill(pace *bulk.Pacer, columns []*vector.Vector, rows []int32) error {
	bytes := int64(len(rows))
	for i, column := range b.columns {
		column.Reset(len(rows)) // makes room for all at once
		column.Reset(0)
		for start, end := range pace.Pieces(len(rows)) {
			column.AppendRows(columns[i], rows[start:end])
			bytes += columns[i].Size(rows[start:end])
		}
		if err := pace.Err(); err != nil {
			return err
		}
	}
	return b.account(len(rows), bytes)
}

// absorb adds all rows of another buffer.
func (b *buffer) absorb(other *buffer) error {
	for i, column := range b.columns {
		column.AppendAll(other.columns[i])
	}
	return b.account(other.rows, 0)
}

func (b *buffer) account(rows int, bytes int64) error {
	b.rows, b.bytes = b.rows+rows, b.bytes+bytes
	if b.rows > math.MaxInt32-vector.MaxBatch {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "an intermediate result has too many rows")
	}
	return b.memory.Grow(bytes)
}

// discard gives up the buffer's part of its reservation.
func (b *buffer) discard() { _ = b.memory.Grow(-b.bytes) }

// viewer returns a function that lends a range of rows as a batch.
func (b *buffer) viewer() func(start, end int) *vector.Batch {
	views, batch := make([]vector.Vector, len(b.columns)), lentBatch(len(b.columns))
	return func(start, end int) *vector.Batch {
		for i, column := range b.columns {
			views[i] = column.Slice(start, end)
			batch.Columns[i] = &views[i]
		}
		batch.SetLen(end - start)
		return batch
	}
}

// emit sends a buffer's rows to out.
func (q *query) emit(b *buffer, out *output) error {
	return q.morsels(b.rows, out, func(next sink) func(start, end int) error {
		view := b.viewer()
		return func(start, end int) error { return next(view(start, end)) }
	})
}

// emitRows sends some of a buffer's rows to out, in the order given.
func (q *query) emitRows(b *buffer, rows []int32, out *output) error {
	return q.morsels(len(rows), out, func(next sink) func(start, end int) error {
		batch := lentBatch(len(b.columns))
		for i, column := range b.columns {
			batch.Columns[i] = &vector.Vector{Rep: column.Rep}
		}
		return func(start, end int) error {
			for i, column := range b.columns {
				batch.Columns[i].Gather(column, rows[start:end])
			}
			batch.SetLen(end - start)
			return next(batch)
		}
	})
}

// collect returns all rows that produce sends to its output.
func collect(columns []*types.Type, memory *reservation, serial bool, produce func(*output) error) (*buffer, error) {
	var parts []*buffer
	out := perWorker(&parts, serial, func() (*buffer, sink) {
		part := newBuffer(columns, memory)
		return part, func(b *vector.Batch) error { return part.add(b.Columns, b.Sel) }
	})
	out.sink(0)
	if err := produce(out); err != nil {
		return nil, err
	}
	for _, part := range parts[1:] {
		if err := parts[0].absorb(part); err != nil {
			return nil, err
		}
	}
	return parts[0], nil
}

// runner returns the function that runs a node, for collect.
func (q *query) runner(node plan.Node) func(*output) error {
	return func(out *output) error { return q.run(node, out) }
}
