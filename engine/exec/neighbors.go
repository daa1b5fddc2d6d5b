package exec

import (
	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// neighborReader gives each row of a batch one sorted list of neighbours, from all runs of some arms.
type neighborReader struct {
	arms     []neighborArm
	vertices []int64
	sel      []int32
	// The lists are merged back and forth between two of scratch. The third takes one that has deleted edges.
	scratch [3][]uint32
	touched uint32
}

type neighborArm struct {
	table     *store.Table
	direction csr.Direction
	first     *csr.Adjacency
	spans     []csr.Span // in first
	// isWhole says that the first run has all edges and no others. If not, delta may tell for which vertices it does.
	isWhole bool
	delta   *store.Delta
}

func (q *query) newNeighborReader(arms []plan.Arm) *neighborReader {
	r := &neighborReader{}
	for _, arm := range arms {
		if table := q.snapshot.Table(arm.Scan.Table); len(table.Parts) > 0 {
			r.arms = append(r.arms, neighborArm{
				table: table, direction: arm.Direction, first: table.Parts[0].Run.Adjacency(arm.Direction),
				isWhole: len(table.Parts) == 1 && table.Parts[0].Deleted == nil,
			})
		}
	}
	return r
}

func (r *neighborReader) locate(vertices []int64, sel []int32) {
	r.vertices, r.sel = vertices, sel
	for i := range r.arms {
		arm := &r.arms[i]
		arm.spans, arm.delta = vector.Resize(arm.spans, len(sel)), arm.table.Delta(arm.direction, len(sel))
		arm.first.FindAll(vertices, sel, arm.spans)
		// Go has no prefetch. Loads that depend on nothing do its job: their cache misses overlap.
		neighbors, touched := arm.first.Neighbors, r.touched
		last := uint32(len(neighbors) - 1)
		for _, span := range arm.spans {
			touched += neighbors[min(span.Start, last)] + neighbors[min(span.End, last)]
		}
		r.touched = touched
	}
}

// neighbors lends the list of the i-th located row, until the next call.
func (r *neighborReader) neighbors(i int) (all []uint32) {
	vertex := uint32(r.vertices[r.sel[i]])
	for k := range r.arms {
		arm := &r.arms[k]
		if span := arm.spans[i]; arm.isWhole || arm.delta != nil && !arm.delta.Changed.Has(vertex) {
			all = r.merge(all, arm.first.Neighbors[span.Start:span.End])
			continue
		}
		for _, part := range arm.table.Parts {
			adjacency := part.Run.Adjacency(arm.direction)
			span := adjacency.Find(vertex)
			if part.Deleted == nil || span.Len() == 0 {
				all = r.merge(all, adjacency.Neighbors[span.Start:span.End])
				continue
			}
			live := r.scratch[2][:0]
			for entry := span.Start; entry < span.End; entry++ {
				if !part.Deleted.Has(adjacency.Position(entry)) {
					live = append(live, adjacency.Neighbors[entry])
				}
			}
			r.scratch[2], all = live, r.mergeCopying(all, live)
		}
	}
	return all
}

func (r *neighborReader) merge(all, list []uint32) []uint32 {
	switch {
	case len(all) == 0:
		return list
	case len(list) == 0:
		return all
	}
	return r.mergeCopying(all, list)
}

func (r *neighborReader) mergeCopying(all, list []uint32) []uint32 {
	all = csr.Merge(r.scratch[0][:0], all, list)
	r.scratch[0], r.scratch[1] = r.scratch[1], all
	return all
}
