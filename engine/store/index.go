package store

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
	"sort"
	"strings"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Index lists the rows of one run in the order of some columns. A key is what
// types.AppendKey makes of their stored values, one after another. Rows whose
// first column is NULL are left out, since no comparison finds them.
type Index struct {
	places  []int
	columns []*Column
	types   []*types.Type
	// heads holds the first bytes of each entry's key, which settle most
	// comparisons. The rest of a key is read from the columns.
	heads []uint64
	// Positions holds each entry's row. Equal keys are in order of position.
	Positions []uint32
}

// Index returns the run's index on the columns at some places. It builds one
// if need be, for a caller that has made room for it along with the run.
func (r *Run) Index(def *catalog.Table, places []int) *Index {
	index, _ := r.index(def, places, nil, func(*Index) error { return nil })
	return index
}

// IndexIfRoom is Index for one that is added to a stored run. It fails if the memory
// limit has no room to build it, or if pace stops the building.
func (r *Run) IndexIfRoom(def *catalog.Table, places []int, pace *bulk.Pacer) (*Index, error) {
	return r.index(def, places, pace, func(x *Index) error { return limits.Admit(x.buildingBytes(r.rows)) })
}

func (r *Run) index(def *catalog.Table, places []int, pace *bulk.Pacer, admit func(*Index) error) (*Index, error) {
	r.indexMu.Lock()
	defer r.indexMu.Unlock()
	for _, index := range r.indexes {
		if slices.Equal(index.places, places) && index.describes(def, len(r.columns)) {
			return index, nil
		}
	}
	index := newIndex(r, def, places)
	if err := admit(index); err != nil {
		return nil, err
	}
	if err := index.build(r.rows, pace); err != nil {
		return nil, err
	}
	r.indexes = append(r.indexes, index)
	return index, nil
}

// newIndex returns an index that is yet to be built.
func newIndex(r *Run, def *catalog.Table, places []int) *Index {
	index := &Index{places: places}
	for _, place := range places {
		index.columns, index.types = append(index.columns, r.Column(def, place)), append(index.types, def.StoredType(place))
	}
	return index
}

// hasWholeHeads reports whether a head holds all of a key.
func (x *Index) hasWholeHeads() bool { return len(x.types) == 1 && x.types[0].Rep != types.StrRep }

// buildingBytes is the most that build takes, which is if all heads are equal.
func (x *Index) buildingBytes(rows int) int64 {
	const sortBytesPerRow, tieBytesPerRow = 32, 24
	if x.hasWholeHeads() {
		return int64(rows) * sortBytesPerRow
	}
	bytes := rows * (sortBytesPerRow + tieBytesPerRow + headBytes*len(x.columns))
	for i, column := range x.columns {
		for position := 0; position < rows && x.types[i].Rep == types.StrRep; position++ {
			bytes += len(column.Get(uint32(position)).Str)
		}
	}
	return int64(bytes)
}

// describes reports whether the columns that the run does not store are still
// what the index took them for: adding one may be rolled back, and another take its place.
func (x *Index) describes(def *catalog.Table, stored int) bool {
	for i, place := range x.places {
		if place >= stored && (x.types[i] != def.Columns[place].Type || !x.columns[i].constant.Identical(def.Columns[place].Missing)) {
			return false
		}
	}
	return true
}

func (x *Index) build(rows int, pace *bulk.Pacer) error {
	positions := make([]uint32, 0, rows)
	x.heads = make([]uint64, 0, rows)
	var key []byte
	for position := uint32(0); int(position) < rows && pace.Advance(1); position++ {
		if !x.columns[0].Get(position).Null {
			key = x.AppendKey(key[:0], position)
			positions, x.heads = append(positions, position), append(x.heads, headOf(key))
		}
	}
	x.Positions = csr.Sort(x.heads, pace)
	for start, end := range pace.Pieces(len(positions)) {
		for entry := start; entry < end; entry++ {
			x.Positions[entry] = positions[x.Positions[entry]]
		}
	}
	if pace.Err() == nil && !x.hasWholeHeads() {
		x.sortTies(pace)
	}
	return pace.Err()
}

// sortTies orders the entries that share a head by their whole keys.
func (x *Index) sortTies(pace *bulk.Pacer) {
	type entry struct {
		key      string
		position uint32
	}
	var tied []entry
	var key []byte
	forEachTie(x.heads, func(start, end int) {
		tied = slices.Grow(tied[:0], end-start)
		for _, position := range x.Positions[start:end] {
			if !pace.Advance(1) {
				return
			}
			key = x.AppendKey(key[:0], position)
			tied = append(tied, entry{string(key), position})
		}
		slices.SortFunc(tied, func(a, b entry) int {
			if !pace.Advance(1) {
				return 0 // entries that are all equal are soon sorted
			}
			return cmp.Or(strings.Compare(a.key, b.key), cmp.Compare(a.position, b.position))
		})
		for i, e := range tied {
			x.Positions[start+i] = e.position
		}
	})
}

// headBytes is how much of a key a head covers: the byte that says it is not NULL, and eight more.
const headBytes = 9

func headOf(key []byte) uint64 {
	var head [headBytes]byte
	copy(head[:], key)
	return binary.BigEndian.Uint64(head[1:])
}

// AppendKey appends the key of the row at a position.
func (x *Index) AppendKey(dst []byte, position uint32) []byte {
	for i, column := range x.columns {
		dst = x.types[i].AppendKey(dst, column.Get(position))
	}
	return dst
}

// HasNull reports whether the key of the row at a position has a NULL, and so equals no other.
func (x *Index) HasNull(position uint32) bool {
	return slices.ContainsFunc(x.columns, func(c *Column) bool { return c.Get(position).Null })
}

// Seek returns the first entry whose key starts with prefix or is greater; with
// past, the first that is greater. prefix is the key of one or more leading
// columns, the first not NULL.
func (x *Index) Seek(prefix []byte, past bool) uint32 {
	head, mask := headOf(prefix), ^uint64(0)<<(8*max(headBytes-len(prefix), 0))
	var key []byte
	return uint32(sort.Search(len(x.heads), func(entry int) bool {
		order := cmp.Compare(x.heads[entry]&mask, head)
		if order == 0 && len(prefix) > headBytes {
			key = x.AppendKey(key[:0], x.Positions[entry])
			order = bytes.Compare(key[:min(len(key), len(prefix))], prefix)
		}
		return order > 0 || order == 0 && !past
	}))
}

// Find returns the entries whose key starts with prefix.
func (x *Index) Find(prefix []byte) csr.Span {
	return csr.Span{Start: x.Seek(prefix, false), End: x.Seek(prefix, true)}
}

// FindIndexed returns a live row whose key in the index on some places is the given one.
func (t *Table) FindIndexed(def *catalog.Table, places []int, key []byte) (Ref, bool) {
	for i, part := range t.Parts {
		index := part.Run.Index(def, places)
		span := index.Find(key)
		for _, position := range index.Positions[span.Start:span.End] {
			if !part.Deleted.Has(position) {
				return NewRef(i, position), true
			}
		}
	}
	return 0, false
}
