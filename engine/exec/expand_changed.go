package exec

import (
	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// An edge type that has changed has several runs, and deletions. Its Delta spares a walker most of them.

// walkChanged walks the first run alone from the vertices that no change touches.
// From the others, a walk that reads only the ends of edges takes one list in place of all runs.
func (w *walker) walkChanged(delta *store.Delta, keys []*vector.Vector, sel []int32) error {
	unchanged, changed := w.split(delta.Changed.Set, keys[0].Ints, sel)
	if err := w.walkPart(0, nil, keys, unchanged); err != nil {
		return err
	}
	if w.readsProperties {
		return w.walkParts(keys, changed)
	}
	lists := delta.Lists(len(changed))
	if lists == nil {
		return w.walkParts(keys, changed)
	}
	w.rank(delta, keys[0], changed)
	w.findIn(lists, w.ranks, keys, changed)
	return w.list(&entryList{neighbors: lists.Neighbors, near: keys[0].Ints}, changed)
}

// readEnds is read for a copy of neighbours.
func (w *walker) readEnds(list *entryList, entries []uint32) {
	for i, place := range w.scan.Places {
		column := w.batch.Columns[i]
		first := column.Grow(len(entries))
		if place == w.scan.Table.Ends()[w.arm.Direction] {
			for k, row := range w.leftRows {
				column.Ints[first+k] = list.near[row]
			}
			continue
		}
		for k, entry := range entries {
			column.Ints[first+k] = int64(list.neighbors[entry])
		}
	}
	w.batch.SetLen(w.batch.Len + len(entries))
}

// countChanged counts all entries of the first run, and then makes up for the changes. That is quicker than testing each.
func (w *walker) countChanged(delta *store.Delta, keys []*vector.Vector, sel []int32) {
	first := w.find(0, keys, sel)
	first.deleted = nil
	w.count(&first, sel, 1)
	_, sel = w.split(delta.Changed.Set, keys[0].Ints, sel)
	w.rank(delta, keys[0], sel)
	correct := func(edges *csr.Adjacency, sign int64) {
		w.findIn(edges, w.ranks, keys, sel)
		w.count(&entryList{neighbors: edges.Neighbors}, sel, sign)
	}
	correct(delta.Added, 1)
	correct(delta.Removed, -1)
}

// split divides the selected rows by whether their vertex is in a set.
func (w *walker) split(set csr.Set, vertices []int64, sel []int32) (outside, inside []int32) {
	w.divided = vector.Resize(w.divided, 2*len(sel))
	outside, inside = w.divided[:len(sel)], w.divided[len(sel):]
	n := 0
	for i, row := range sel {
		outside[i-n], inside[n] = row, row
		n += int(set.Bit(uint32(vertices[row])))
	}
	return outside[:len(sel)-n], inside[:n]
}

// rank fills ranks for some rows whose vertices have changed.
func (w *walker) rank(delta *store.Delta, vertices *vector.Vector, sel []int32) {
	w.ranks = vector.Resize(w.ranks, vertices.Len())
	delta.Changed.RankAll(vertices.Ints, sel, w.ranks)
}
