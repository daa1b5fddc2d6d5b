package store

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
)

// EndsAreTagged reports whether each vertex from which an edge is reached in a direction
// is in one of some tags. Deleted edges count until their run is merged.
func (t *Table) EndsAreTagged(direction csr.Direction, tags []*Table) bool {
	members := make([]csr.Set, len(tags))
	for i, tag := range tags {
		members[i] = tag.MemberSet()
	}
	isUntagged := func(vertex uint32) bool {
		return !slices.ContainsFunc(members, func(set csr.Set) bool { return set.Has(vertex) })
	}
	return !slices.ContainsFunc(t.Parts, func(part Part) bool {
		const verticesPerWord = 64
		run, adjacency := part.Run, part.Run.Adjacency(direction)
		if run.rows*verticesPerWord < adjacency.Limit() {
			return slices.ContainsFunc(run.ends[direction], isUntagged)
		}
		return !run.endSets[direction].get(adjacency.Vertices).IsWithin(members)
	})
}
