package store

import (
	"math"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// maxRunRows keeps positions within the int32 that numbers a vector's rows.
const maxRunRows = math.MaxInt32

// Builder collects the rows that one statement adds to a table.
type Builder struct {
	def    *catalog.Table
	rows   int
	memory *limits.Reservation
	// pending holds the latest rows at full width: their ids, then a vector
	// for each place. Earlier rows are encoded in chunks, in order of arrival.
	pending []vector.Vector
	chunks  []Part
	// encoding holds the rows before the pending ones, which another goroutine makes a chunk. await waits for it.
	encoding []vector.Vector
	await    func()
}

const chunkRows = 1 << 16

// NewBuilder returns a builder of rows for def, which charges them to memory.
func NewBuilder(def *catalog.Table, memory *limits.Reservation) *Builder {
	return &Builder{def: def, memory: memory, pending: newPending(def)}
}

func newPending(def *catalog.Table) []vector.Vector {
	vectors := make([]vector.Vector, 1+len(def.Columns))
	for i := range vectors {
		vectors[i].Rep = def.StoredType(i + catalog.RowID).Rep
	}
	return vectors
}

// Len returns the number of rows added.
func (b *Builder) Len() int { return b.rows }

// Add copies the selected rows. columns has a vector of the stored type for
// each place, or nil if the column is dropped. ids holds the ids of rows that
// replace older ones, and is nil, or NULL, for rows that are new.
func (b *Builder) Add(columns []*vector.Vector, ids *vector.Vector, sel []int32) error {
	if b.rows+len(sel) > maxRunRows {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "a statement can write at most %d rows to a table", maxRunRows)
	}
	if err := b.admit(columns, sel); err != nil {
		return err
	}
	b.rows += len(sel)
	for i := range b.pending {
		values := ids
		if i > 0 {
			values = columns[i-1]
		}
		if values == nil {
			b.pending[i].AppendCopies(types.Null, len(sel))
		} else {
			b.pending[i].AppendRows(values, sel)
		}
	}
	if b.pending[0].Len() >= chunkRows {
		b.encodePending()
	}
	return nil
}

// admit holds some rows to the limits on memory and on the size of a value.
func (b *Builder) admit(columns []*vector.Vector, sel []int32) error {
	const sortBytesPerRow = 12 // for each order in which the rows are kept
	bytes := int64(len(sel) * sortBytesPerRow * (len(b.def.Ends()) + len(b.def.Indexes)))
	for _, values := range columns {
		if values == nil {
			continue
		}
		size := values.Size(sel)
		if bytes += size; size <= int64(limits.ValueSize.Get()) {
			continue
		}
		for _, row := range sel {
			if err := types.CheckValueLength(len(values.Get(row).Str)); err != nil {
				return err
			}
		}
	}
	return b.memory.Grow(bytes)
}

func (b *Builder) encodePending() {
	if b.await == nil {
		b.encoding = newPending(b.def)
	} else {
		b.await()
	}
	b.pending, b.encoding = b.encoding, b.pending
	b.await = bulk.Start(func() {
		rows, encoded := b.encoding[0].Len(), make([]*Column, len(b.encoding))
		for i := range b.encoding {
			encoded[i] = encode(b.def.StoredType(i+catalog.RowID), &b.encoding[i])
			b.encoding[i].Reset(0)
		}
		b.chunks = append(b.chunks, Part{Run: newRun(b.def, rows, encoded[0], encoded[1:])})
	})
}

// Finish sorts the rows, of which there must be some, into a run. origins
// gives each position's number in order of arrival; of two rows with one key,
// the earlier comes first. New rows have no id until Identify gives them one.
func (b *Builder) Finish() (run *Run, origins []uint32) {
	if b.await != nil {
		if b.pending[0].Len() > 0 {
			b.encodePending()
		}
		b.await()
	}
	run, origins = assembly{b.def, b.rows, b.chunks, b.pending}.run()
	b.pending, b.encoding, b.chunks = nil, nil, nil
	return run, origins
}

// Identify returns the run with an id in every row. A row without one takes
// what known, if not nil, finds for its position, or else a fresh one: reserve
// returns the first of count unused ids.
func (r *Run) Identify(def *catalog.Table, known func(position uint32) (int64, bool), reserve func(count int) int64) *Run {
	allNew := r.ids.isConstant() && r.ids.constant.Null
	switch {
	case !allNew && r.ids.validity == nil:
		return r
	case allNew && known == nil:
		return newRun(def, r.rows, countingColumn(reserve(r.rows), r.rows), r.columns)
	}
	ids := assembly{def: def, rows: r.rows, parts: []Part{{Run: r}}}.values(catalog.RowID)
	var fresh []int32
	for position, isNew := range ids.Nulls {
		if isNew && known != nil {
			var found bool
			ids.Ints[position], found = known(uint32(position))
			isNew = !found
		}
		if isNew {
			fresh = append(fresh, int32(position))
		}
	}
	first := reserve(len(fresh))
	for i, position := range fresh {
		ids.Ints[position] = first + int64(i)
	}
	ids.Nulls = nil
	return newRun(def, r.rows, encode(types.Int8, ids), r.columns)
}
