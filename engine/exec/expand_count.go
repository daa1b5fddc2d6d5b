package exec

import (
	"github.com/edgewire-db/edgewire/engine/types"
)

// A walker whose matcher wants only the number of partners lists none.

func (w *walker) onlyCounts() bool { return w.matcher.onlyCounts && w.scan.Filter == nil }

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
