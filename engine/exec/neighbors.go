package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// neighborReader gives each row of a batch one sorted list of neighbours, from all runs of some arms.
type neighborReader struct {
	arms []neighborArm
	// compacts says that a list may repeat a vertex, and must not.
	compacts bool

	vertices []int64
	sel      []int32
	merged   []uint32
	touched  uint32
}

type neighborArm struct {
	table     *store.Table
	direction csr.Direction
	// lists is nil while a changed table has none. Its runs are then merged for each vertex, unless delta says that there is no need.
	lists  *csr.Adjacency
	spans  []csr.Span // in lists
	delta  *store.Delta
	merged []uint32
}

func (q *query) newNeighborReader(leg plan.Leg) *neighborReader {
	r := &neighborReader{}
	for _, arm := range leg.Arms {
		if table := q.snapshot.Table(arm.Scan.Table); table.Len() > 0 {
			r.arms = append(r.arms, neighborArm{table: table, direction: arm.Direction})
			r.compacts = leg.Once && (len(r.arms) > 1 || table.MayHaveParallelEdges(arm.Scan.Table))
		}
	}
	return r
}

func (r *neighborReader) locate(vertices []int64, sel []int32) {
	r.vertices, r.sel = vertices, sel
	for i := range r.arms {
		arm := &r.arms[i]
		if arm.lists = arm.table.Lists(arm.direction, len(sel)); arm.lists == nil {
			arm.delta = arm.table.Delta(arm.direction, len(sel))
			continue
		}
		arm.spans = vector.Resize(arm.spans, len(sel))
		arm.lists.FindAll(vertices, sel, arm.spans)
		// Go has no prefetch. Loads that depend on nothing do its job: their cache misses overlap.
		neighbors, touched := arm.lists.Neighbors, r.touched
		last := uint32(len(neighbors) - 1)
		for _, span := range arm.spans {
			touched += neighbors[min(span.Start, last)] + neighbors[min(span.End, last)]
		}
		r.touched = touched
	}
}

// neighbors lends the list of the i-th located row, until the next call.
func (r *neighborReader) neighbors(i int) []uint32 {
	vertex := uint32(r.vertices[r.sel[i]])
	if len(r.arms) == 1 && !r.compacts {
		return r.arms[0].neighbors(i, vertex)
	}
	r.merged = r.merged[:0]
	for k := range r.arms {
		r.merged = csr.Merge(r.merged, 0, r.arms[k].neighbors(i, vertex))
	}
	if r.compacts {
		return slices.Compact(r.merged)
	}
	return r.merged
}

func (a *neighborArm) neighbors(i int, vertex uint32) []uint32 {
	switch {
	case a.lists != nil:
		return a.lists.Neighbors[a.spans[i].Start:a.spans[i].End]
	case a.delta == nil:
		a.merged = a.table.AppendNeighbors(a.merged[:0], a.direction, vertex)
	case a.delta.Changed.Has(vertex):
		a.merged = a.delta.AppendNeighbors(a.merged[:0], vertex)
	default:
		return a.table.Parts[0].Run.Adjacency(a.direction).Of(vertex)
	}
	return a.merged
}
