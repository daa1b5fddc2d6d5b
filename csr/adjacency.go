package csr

import (
	"fmt"
	"slices"
)

// Direction says from which end edges are followed.
type Direction uint8

// The directions.
const (
	Out Direction = iota // from source to destination
	In                   // from destination to source
)

// Reversed returns the other direction.
func (d Direction) Reversed() Direction { return d ^ 1 }

// Adjacency lists each vertex's edges in one direction.
type Adjacency struct {
	Directory
	// Neighbors holds the far end of each entry.
	Neighbors []uint32
	// Positions holds each entry's position among the edges. It is nil going
	// out, where an entry's number is its position.
	Positions []uint32
}

// Forward indexes edges that are sorted by source and destination. It keeps both slices.
func Forward(sources, destinations []uint32) *Adjacency {
	return &Adjacency{Directory: NewDirectory(sources), Neighbors: destinations}
}

// Reverse indexes the same edges by destination. Parallel edges keep their order.
func Reverse(sources, destinations []uint32) *Adjacency {
	sorted := SortPairs(destinations, sources)
	return &Adjacency{Directory: NewDirectory(sorted.Near), Neighbors: sorted.Far, Positions: sorted.Origins}
}

// FromOffsets indexes the neighbours of the vertices from 0 on, each one's ending
// where the next one's start. It keeps both slices, and has no positions or statistics.
func FromOffsets(offsets, neighbors []uint32) *Adjacency {
	return &Adjacency{Directory: Directory{buckets: uint32(len(offsets) - 1), offsets: offsets}, Neighbors: neighbors}
}

// Of returns the sorted neighbours of a vertex.
func (a *Adjacency) Of(vertex uint32) []uint32 {
	span := a.Find(vertex)
	return a.Neighbors[span.Start:span.End]
}

// Between returns the entries that lead from one vertex to another.
func (a *Adjacency) Between(from, to uint32) Span { return Narrow(a.Neighbors, a.Find(from), to) }

// Position returns an entry's position among the edges.
func (a *Adjacency) Position(entry uint32) uint32 {
	if a.Positions == nil {
		return entry
	}
	return a.Positions[entry]
}

// Check verifies that a lists exactly the edges from near[i] to far[i].
func (a *Adjacency) Check(near, far []uint32) error {
	if len(a.Neighbors) != len(near) {
		return fmt.Errorf("csr: %d entries for %d edges", len(a.Neighbors), len(near))
	}
	seen := NewSet(len(near))
	for entry := uint32(0); int(entry) < len(near); {
		vertex := near[a.Position(entry)]
		span := a.Find(vertex)
		if span.Start != entry || span.Len() == 0 || !slices.IsSorted(a.Neighbors[span.Start:span.End]) {
			return fmt.Errorf("csr: the list of vertex %d is misplaced or out of order", vertex)
		}
		for ; entry < span.End; entry++ {
			position := a.Position(entry)
			if seen.Has(position) || near[position] != vertex || far[position] != a.Neighbors[entry] {
				return fmt.Errorf("csr: entry %d is not edge %d", entry, position)
			}
			seen.Add(position)
		}
	}
	return nil
}
