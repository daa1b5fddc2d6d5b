package exec

import (
	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// A walker whose matcher wants only the number of partners lists none.

func (w *walker) onlyCounts() bool { return w.matcher.onlyCounts && w.scan.Filter == nil }

// countChanged counts all entries of the first run, and then makes up for the changes. That is quicker than testing each.
func (w *walker) countChanged(delta *store.Delta, keys []*vector.Vector, sel []int32) {
	first := w.find(0, keys, sel)
	first.deleted = nil
	w.count(&first, sel, 1)
	w.ranks = vector.Resize(w.ranks, keys[0].Len())
	_, sel = w.split(delta.Changed.Set, keys[0].Ints, sel)
	delta.Changed.RankAll(keys[0].Ints, sel, w.ranks)
	correct := func(edges *csr.Adjacency, sign int64) {
		w.findIn(edges, w.ranks, keys, sel)
		w.count(&entryList{neighbors: edges.Neighbors}, sel, sign)
	}
	correct(delta.Added, 1)
	correct(delta.Removed, -1)
}

// count adds each row's number of entries, with a sign, to its matches. Mostly that is its degree.
func (w *walker) count(list *entryList, sel []int32, sign int64) {
	counts := w.matcher.counts
	switch sel = sel[:len(w.spans)]; {
	case list.deleted != nil:
		for i, span := range w.spans {
			for entry := span.Start; entry < span.End; entry++ {
				counts[sel[i]] += sign * types.BoolInt(w.accepts(list, entry))
			}
		}
	case w.hasTargets:
		for i, span := range w.spans {
			counts[sel[i]] += sign * w.targets.CountAmong(list.neighbors[span.Start:span.End])
		}
	default:
		for i, span := range w.spans {
			counts[sel[i]] += sign * int64(span.Len())
		}
	}
}
