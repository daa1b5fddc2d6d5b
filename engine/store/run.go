package store

import (
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/RoaringBitmap/roaring"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/catalog"
)

// Run is some rows of a table, at least one, in key order. A row's place in
// the run is its position.
type Run struct {
	rows    int
	ids     *Column
	columns []*Column // by place; columns added to the table later are absent
	// ends holds vid, or src and dst, as views of their columns.
	ends [2][]uint32

	// What follows is derived from the columns when first needed.
	adjacency [2]lazy[*csr.Adjacency]
	endSets   [2]lazy[csr.Set]
	members   lazy[*roaring.Bitmap]
	loops     lazy[bool]
	// taggedBy has the serial numbers of the last tags that were found to have all of an end's vertices.
	taggedBy [2]atomic.Pointer[[]uint64]
	indexMu  sync.Mutex
	indexes  []*Index
}

// lazy is a value that is computed once.
type lazy[T any] struct {
	once  sync.Once
	value T
}

func (l *lazy[T]) get(compute func() T) T {
	l.once.Do(func() { l.value = compute() })
	return l.value
}

func newRun(def *catalog.Table, rows int, ids *Column, columns []*Column) *Run {
	r := &Run{rows: rows, ids: ids, columns: columns}
	for end, place := range def.Ends() {
		r.ends[end] = columns[place].ints.(packed[uint32])
	}
	return r
}

// Len returns the number of rows, deleted ones included.
func (r *Run) Len() int { return r.rows }

// Column returns the column at a place of def, which may be catalog.RowID.
func (r *Run) Column(def *catalog.Table, place int) *Column {
	switch {
	case place == catalog.RowID:
		return r.ids
	case place >= len(r.columns):
		return constantColumn(def.Columns[place].Missing)
	}
	return r.columns[place]
}

// ID returns the row id at a position.
func (r *Run) ID(position uint32) int64 { return r.ids.Get(position).Int }

// Vertices returns, for each position, the vertex from which the row is
// reached in a direction: vid or src going out, and dst going in.
func (r *Run) Vertices(direction csr.Direction) []uint32 { return r.ends[direction] }

// Adjacency returns the CSR of a run of edges. For a tag it has only the
// direction Out and no neighbours, and finds the row of a vertex.
func (r *Run) Adjacency(direction csr.Direction) *csr.Adjacency {
	return r.adjacency[direction].get(func() *csr.Adjacency {
		if direction == csr.Out {
			return csr.Forward(r.ends[0], r.ends[1])
		}
		return csr.Reverse(r.ends[0], r.ends[1])
	})
}

// From returns the first position whose vertex, going out, is at least the given one.
func (r *Run) From(vertex uint32) int {
	position, _ := slices.BinarySearch(r.ends[csr.Out], vertex)
	return position
}

func (r *Run) hasLoops() bool {
	return r.loops.get(func() bool {
		for position, destination := range r.ends[1] {
			if destination == r.ends[0][position] {
				return true
			}
		}
		return false
	})
}

// prepare builds all that readers of a large run would otherwise wait for.
func (r *Run) prepare(def *catalog.Table) {
	r.prepareAdjacency(def)
	r.prepareIndexes(def)
}

func (r *Run) prepareAdjacency(def *catalog.Table) {
	for direction := range def.Ends() {
		r.Adjacency(csr.Direction(direction))
	}
}

func (r *Run) prepareIndexes(def *catalog.Table) {
	for i := range def.Indexes {
		if index := &def.Indexes[i]; !def.IsRowOrder(index) {
			r.Index(def, index.Columns)
		}
	}
}

// findKey returns the positions whose key is that of a row of another run: one or none.
func (r *Run) findKey(def *catalog.Table, other *Run, position uint32) csr.Span {
	switch def.Kind {
	case catalog.Tag:
		return r.Adjacency(csr.Out).Find(other.ends[0][position])
	case catalog.Edge:
		return r.findEdge(def, other.ends[0][position], other.ends[1][position], other.columns[def.Key[catalog.Rank]].Get(position).Int)
	}
	if id := other.ID(position); r.ids.bounds.contains(id) {
		return searchRising(csr.Span{End: uint32(r.rows)}, id, r.ID)
	}
	return csr.Span{}
}

func (r *Run) findEdge(def *catalog.Table, src, dst uint32, rank int64) csr.Span {
	pair := r.Adjacency(csr.Out).Between(src, dst)
	if pair.Len() == 0 {
		return pair
	}
	ranks := r.columns[def.Key[catalog.Rank]]
	// Inverting the bits turns falling ranks into rising numbers.
	return searchRising(pair, ^rank, func(at uint32) int64 { return ^ranks.Get(at).Int })
}

// searchRising finds the position of a value in a span whose values rise.
func searchRising(span csr.Span, wanted int64, value func(position uint32) int64) csr.Span {
	found := span.Start + uint32(sort.Search(span.Len(), func(i int) bool { return value(span.Start+uint32(i)) >= wanted }))
	if found == span.End || value(found) != wanted {
		return csr.Span{}
	}
	return csr.Span{Start: found, End: found + 1}
}

// Consecutive fills buffer with the positions from start up to end.
func Consecutive(buffer []uint32, start, end int) []uint32 {
	if cap(buffer) < end-start {
		buffer = bulk.Make[uint32](end - start)
	}
	buffer = buffer[:end-start]
	for i := range buffer {
		buffer[i] = uint32(start + i)
	}
	return buffer
}
