package algo

import "sync/atomic"

// LabelPropagation returns each vertex's label, which starts as the vertex
// itself. In each iteration all vertices at once take the commonest label among
// their neighbours, or the least of those. An edge votes at both of its ends.
func LabelPropagation(j Job, g *Graph, iterations int64) (labels []uint32, err error) {
	defer catchHalt(&err)
	labels = identity(j, g)
	next, votes := allocate[uint32](j, g.limit), newScratch[uint32](j, g.limit)
	for range iterations {
		var changed atomic.Bool
		j.share(g.vertices, func(w *worker, chunk []uint32) {
			tally, differs := votes.of(w), false
			for _, v := range chunk {
				next[v] = g.commonestLabel(w, v, labels, tally)
				differs = differs || next[v] != labels[v]
			}
			if differs {
				changed.Store(true)
			}
		})
		if labels, next = next, labels; !changed.Load() {
			break
		}
	}
	return labels, nil
}

func (g *Graph) commonestLabel(w *worker, v uint32, labels, tally []uint32) uint32 {
	sides := [...][]uint32{g.edges[0].of(v), g.edges[1].of(v)}
	var most uint32
	for _, neighbors := range sides {
		for _, u := range neighbors {
			w.Advance(1)
			tally[labels[u]]++
			most = max(most, tally[labels[u]])
		}
	}
	best, found := labels[v], false
	for _, neighbors := range sides {
		for _, u := range neighbors {
			w.Advance(1)
			label := labels[u]
			if tally[label] == most && (!found || g.compare(label, best) < 0) {
				best, found = label, true
			}
			tally[label] = 0
		}
	}
	return best
}
