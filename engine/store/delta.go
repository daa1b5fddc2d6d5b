package store

import (
	"sync/atomic"

	"github.com/edgewire-db/edgewire/csr"
)

// Delta says how an edge type differs from its first run, which has most of its edges, as seen in one direction.
type Delta struct {
	// Changed holds the vertices that have an edge in a later run, or a deleted one in the first.
	Changed csr.Set
	// Removed lists the first run's deleted edges.
	Removed *csr.Adjacency
}

// lazyDelta is built once walks have done about as much work as that takes.
type lazyDelta struct {
	lazy[*Delta]
	walked atomic.Int64
}

// Delta notes that so many vertices are about to be walked from. It returns nil
// if the table is one whole run, or if too few have been for a Delta to pay.
func (t *Table) Delta(direction csr.Direction, vertices int) *Delta {
	const changesPerWalk, verticesPerWalk = 4, 1024
	if len(t.Parts) == 0 || len(t.Parts) == 1 && t.Parts[0].Deleted == nil {
		return nil
	}
	first, d := t.Parts[0], &t.deltas[direction]
	limit, changes := int64(0), first.Deleted.Len()-first.Run.rows
	for _, part := range t.Parts {
		limit, changes = max(limit, int64(part.Run.greatest[direction])+1), changes+part.Run.rows
	}
	if price := int64(changes)/changesPerWalk + limit/verticesPerWalk; d.walked.Load() < price && d.walked.Add(int64(vertices)) < price {
		return nil
	}
	return d.get(func() *Delta {
		deleted := first.Deleted.Positions()
		removed := csr.SortPairs(pick(first.Run.ends[direction], deleted), pick(first.Run.ends[direction.Reversed()], deleted))
		delta := &Delta{Changed: csr.NewSet(int(limit)), Removed: csr.Forward(removed.Near, removed.Far)}
		delta.Changed.AddAll(removed.Near)
		for _, part := range t.Parts[1:] {
			delta.Changed.AddAll(part.Run.ends[direction])
		}
		return delta
	})
}
