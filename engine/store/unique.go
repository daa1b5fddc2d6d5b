package store

import (
	"bytes"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
)

// UniqueKey compares the rows of a new run with other rows by one unique index.
type UniqueKey struct {
	def   *catalog.Table
	run   *Run
	index *Index // nil if the key is the order of the rows
	key   []byte
}

// UniqueKey returns the comparison of the run's rows by an index of def.
func (r *Run) UniqueKey(def *catalog.Table, index *catalog.Index) *UniqueKey {
	u := &UniqueKey{def: def, run: r}
	if !def.IsRowOrder(index) {
		u.index = r.Index(def, index.Columns)
	}
	return u
}

// Repeats calls visit for each pair of the run's rows that are neighbours in key order and have the same key.
func (u *UniqueKey) Repeats(visit func(a, b uint32)) {
	if u.index == nil {
		// Of neighbouring edges, far fewer have the same destination than the same source.
		last := u.run.ends[len(u.def.Ends())-1]
		for position := uint32(1); int(position) < len(last); position++ {
			if last[position] == last[position-1] && u.run.repeatsKey(u.def, position) {
				visit(position-1, position)
			}
		}
		return
	}
	var previous []byte
	forEachTie(u.index.heads, func(start, end int) {
		for entry := start; entry < end; entry++ {
			position := u.index.Positions[entry]
			u.key = u.index.AppendKey(u.key[:0], position)
			if entry > start && bytes.Equal(u.key, previous) && !u.index.HasNull(position) {
				visit(u.index.Positions[entry-1], position)
			}
			previous, u.key = u.key, previous
		}
	})
}

// repeatsKey reports whether a row of a tag or edge type has the key of the one before it.
func (r *Run) repeatsKey(def *catalog.Table, position uint32) bool {
	if r.ends[0][position] != r.ends[0][position-1] {
		return false
	}
	if def.Kind == catalog.Tag {
		return true
	}
	ranks := r.columns[def.Key[catalog.Rank]]
	return r.ends[1][position] == r.ends[1][position-1] && ranks.Get(position).Int == ranks.Get(position-1).Int
}

// FindIn returns the live row of t that has the key of the run's row at a position.
func (u *UniqueKey) FindIn(t *Table, position uint32) (Ref, bool) {
	switch {
	case u.index == nil:
		return t.FindKey(u.def, u.run, position)
	case u.index.HasNull(position):
		return 0, false
	}
	u.key = u.index.AppendKey(u.key[:0], position)
	return t.FindIndexed(u.def, u.index.places, u.key)
}

// forEachTie visits each stretch of two or more equal keys.
func forEachTie(sorted []uint64, visit func(start, end int)) {
	for start, end := range csr.Stretches(sorted) {
		if end-start > 1 {
			visit(start, end)
		}
	}
}
