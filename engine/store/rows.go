package store

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Rows is a run that does not depend on dense ids, which differ from one
// process to the next. It lists its own VIDs, and a vertex is an index into them.
type Rows struct {
	Len int
	// Columns is as from Run.Export.
	Columns []Stored
	// VIDs has Vertices values, in the order in which the rows are sorted.
	VIDs     Stored
	Vertices int
}

// Changes returns what a draft does to its table: the keys of the committed
// rows that it removes, and the rows that it then adds.
func (d *Draft) Changes(def *catalog.Table, vertices *Vertices) (removed, added []Rows) {
	d.Removed(func(run *Run, positions []uint32) {
		if len(positions) > 0 {
			removed = append(removed, run.keys(def, positions).detach(def, vertices))
		}
	})
	for _, part := range d.Added() {
		live := []Part{part}
		if part.Deleted != nil {
			live = merge(def, live)
		}
		for _, part := range live {
			added = append(added, part.Run.detach(def, vertices))
		}
	}
	return removed, added
}

// keys returns the keys alone of the rows at some ascending positions.
func (r *Run) keys(def *catalog.Table, positions []uint32) *Run {
	column := func(place int) *Column {
		if isKey := slices.Contains(def.Key, place) || def.Kind == catalog.Plain; !isKey {
			return nullColumn
		}
		values := vector.New(def.StoredType(place))
		r.Column(def, place).AppendTo(values, positions)
		return encode(def.StoredType(place), values)
	}
	columns := make([]*Column, keyWidth(def))
	for place := range columns {
		columns[place] = column(place)
	}
	return newRun(def, len(positions), column(catalog.RowID), columns)
}

func (r *Run) detach(def *catalog.Table, vertices *Vertices) Rows {
	rows := Rows{Len: r.rows, Columns: r.Export()}
	if def.Kind == catalog.Plain {
		return rows
	}
	ids, indexOf := r.distinctVertices(vertices.Limit())
	for end, place := range def.Ends() {
		if len(ids) == int(ids[len(ids)-1])+1 { // as after a first load, each is its own index
			break
		}
		indexes := bulk.Make[uint32](r.rows)
		for position, id := range r.ends[end] {
			indexes[position] = indexOf(id)
		}
		rows.Columns[place-catalog.RowID].Array = numberArray(arrow.PrimitiveTypes.Uint32, indexes, nil)
	}
	rows.VIDs, rows.Vertices = encode(vertices.vidType(), vertices.vidsOf(ids)).export(), len(ids)
	return rows
}

// distinctVertices lists the run's vertices, which are below limit, in order, and says where each is in the list.
func (r *Run) distinctVertices(limit int) (ids []uint32, indexOf func(id uint32) uint32) {
	if r.rows < limit/1024+16 { // a set of all the space's vertices would cost more than sorting
		ids = slices.Concat(r.ends[0], r.ends[1])
		slices.Sort(ids)
		ids = slices.Compact(ids)
		return ids, func(id uint32) uint32 {
			index, _ := slices.BinarySearch(ids, id)
			return uint32(index)
		}
	}
	set := csr.NewSet(limit)
	set.AddAll(r.ends[0])
	set.AddAll(r.ends[1])
	before, count := make([]uint32, len(set)), 0
	for i, word := range set {
		before[i], count = uint32(count), count+bits.OnesCount64(word)
	}
	return slices.AppendSeq(make([]uint32, 0, count), set.All()), func(id uint32) uint32 {
		return before[id/64] + uint32(bits.OnesCount64(set[id/64]&(1<<(id%64)-1)))
	}
}

var errBadVIDs = errors.New("the rows do not match their VIDs")

// attach gives the rows' vertices dense ids. The rows are still in order if those rise as the old ones did.
func (rows Rows) attach(def *catalog.Table, vertices *Vertices) (run *Run, inOrder bool, err error) {
	if def.Kind == catalog.Plain {
		run, err = ImportRun(def, rows.Len, rows.Columns)
		return run, true, err
	}
	if len(rows.Columns) <= keyWidth(def) || rows.Vertices > 2*rows.Len || !rows.VIDs.fits(vertices.vidType(), rows.Vertices) {
		return nil, false, errBadVIDs
	}
	ids := make([]int64, rows.Vertices)
	column, vids := rows.VIDs.column(rows.Vertices), vector.New(vertices.vidType())
	var positions []uint32
	for start := 0; start < len(ids); start += vector.MaxBatch {
		positions = Consecutive(positions, start, min(start+vector.MaxBatch, len(ids)))
		vids.Reset(0)
		column.AppendTo(vids, positions)
		if err := vertices.Intern(vids, vector.All(len(positions)), ids[start:]); err != nil {
			return nil, false, err
		}
	}
	columns := slices.Clone(rows.Columns)
	for _, place := range def.Ends() {
		indexes, ok := columns[place-catalog.RowID].Array.(*array.Uint32)
		if !ok {
			return nil, false, errBadVIDs
		}
		dense := bulk.Make[uint32](indexes.Len())
		for position, index := range indexes.Uint32Values() {
			if int(index) >= len(ids) {
				return nil, false, errBadVIDs
			}
			dense[position] = uint32(ids[index])
		}
		columns[place-catalog.RowID].Array = numberArray(arrow.PrimitiveTypes.Uint32, dense, nil)
	}
	run, err = ImportRun(def, rows.Len, columns)
	return run, slices.IsSorted(ids), err
}
