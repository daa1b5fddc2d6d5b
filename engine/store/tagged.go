package store

import (
	"slices"
	"sync/atomic"

	"github.com/edgewire-db/edgewire/csr"
)

// lastSerial numbers the tables that ask for it, so that a run can remember one without keeping it alive.
var lastSerial atomic.Uint64

// EndsAreTagged reports whether each vertex from which an edge is reached in a direction
// is in one of some tags. Deleted edges count until their run is merged.
func (t *Table) EndsAreTagged(direction csr.Direction, tags []*Table) bool {
	serials := make([]uint64, len(tags))
	for i, tag := range tags {
		serials[i] = tag.serial.get(func() uint64 { return lastSerial.Add(1) })
	}
	for _, part := range t.Parts {
		known := &part.Run.taggedBy[direction]
		if last := known.Load(); last != nil && slices.Equal(*last, serials) {
			continue
		}
		if !part.Run.endsAreTagged(direction, tags) {
			return false
		}
		known.Store(&serials)
	}
	return true
}

func (r *Run) endsAreTagged(direction csr.Direction, tags []*Table) bool {
	const verticesPerWord = 64
	members := make([]csr.Set, len(tags))
	for i, tag := range tags {
		members[i] = tag.MemberSet()
	}
	if adjacency := r.Adjacency(direction); r.rows*verticesPerWord >= adjacency.Limit() {
		return r.endSets[direction].get(adjacency.Vertices).IsWithin(members)
	}
	return !slices.ContainsFunc(r.ends[direction], func(vertex uint32) bool {
		return !slices.ContainsFunc(members, func(set csr.Set) bool { return set.Has(vertex) })
	})
}
