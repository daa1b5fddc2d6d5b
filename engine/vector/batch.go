package vector

import (
	"bytes"
	"unsafe"

	"github.com/edgewire-db/edgewire/engine/types"
)

// MaxBatch is the most rows in a batch: few enough that an operator's columns
// stay in the processor's cache, and enough to make the cost of a call vanish.
const MaxBatch = 2048

// Batch is a set of rows held by column.
type Batch struct {
	Columns []*Vector
	// Len is the length of every column.
	Len int
	// Sel lists, in ascending order, the rows that count. A filter narrows it
	// instead of copying the columns.
	Sel []int32
}

// NewBatch returns an empty batch that owns a vector for each type.
func NewBatch(columns []*types.Type) *Batch {
	vectors := make([]Vector, len(columns))
	b := &Batch{Columns: make([]*Vector, len(columns))}
	for i, t := range columns {
		vectors[i].Rep = t.Rep
		b.Columns[i] = &vectors[i]
	}
	return b
}

// SetLen declares that the columns hold n rows, all of which count.
func (b *Batch) SetLen(n int) { b.Len, b.Sel = n, All(n) }

// Clear empties a batch that owns its vectors.
func (b *Batch) Clear() {
	for _, column := range b.Columns {
		column.Reset(0)
	}
	b.SetLen(0)
}

var everyRow = func() (rows [MaxBatch]int32) {
	for i := range rows {
		rows[i] = int32(i)
	}
	return rows
}()

// All returns the selection of the first n rows. It is shared: do not write to it.
func All(n int) []int32 { return everyRow[:n:n] }

// IsAll reports whether a list of rows, in which some may repeat, is All(n).
func IsAll(rows []int32, n int) bool {
	asBytes := func(rows []int32) []byte { // which are compared many at a time
		return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(rows))), 4*len(rows))
	}
	return bytes.Equal(asBytes(rows), asBytes(All(n)))
}

// Except returns the rows of sel that are not in drop, a subset of it. The
// result lives in *buffer, which sel may share.
func Except(sel, drop []int32, buffer *[]int32) []int32 {
	kept, n, dropped := Resize(*buffer, len(sel)), 0, 0
	*buffer = kept
	for i, row := range sel {
		if dropped == len(drop) {
			return kept[:n+copy(kept[n:], sel[i:])]
		}
		isDropped := int(types.BoolInt(drop[dropped] == row))
		kept[n], n, dropped = row, n+1-isDropped, dropped+isDropped
	}
	return kept[:n]
}
