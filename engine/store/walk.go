package store

import (
	"iter"

	"github.com/edgewire-db/edgewire/csr"
)

// Except yields the live rows that another state of the table lacks, taking
// a row that has been merged into another run for a different one.
func (t *Table) Except(other *Table) iter.Seq2[*Run, uint32] {
	return func(yield func(*Run, uint32) bool) {
		for _, part := range t.Parts {
			if at := other.indexOf(part.Run); at >= 0 {
				for _, position := range other.Parts[at].Deleted.since(part.Deleted) {
					if !yield(part.Run, position) {
						return
					}
				}
				continue
			}
			for position := range uint32(part.Run.rows) {
				if !part.Deleted.Has(position) && !yield(part.Run, position) {
					return
				}
			}
		}
	}
}

// EdgesAt yields the live edges that start or end at a vertex. A self-loop comes twice.
func (t *Table) EdgesAt(vertex uint32) iter.Seq[Ref] {
	return func(yield func(Ref) bool) {
		for i, part := range t.Parts {
			for _, direction := range [...]csr.Direction{csr.Out, csr.In} {
				adjacency := part.Run.Adjacency(direction)
				span := adjacency.Find(vertex)
				for entry := span.Start; entry < span.End; entry++ {
					if position := adjacency.Position(entry); !part.Deleted.Has(position) && !yield(NewRef(i, position)) {
						return
					}
				}
			}
		}
	}
}

// SplitLinked appends to linked those of some vertices that have a live edge
// into a set, going in a direction. It narrows vertices, in place, to the others.
func (t *Table) SplitLinked(direction csr.Direction, vertices []uint32, set csr.Set, linked []int64) ([]uint32, []int64) {
	delta := t.Delta(direction, len(vertices))
	for number, part := range t.Parts {
		adjacency, others := part.Run.Adjacency(direction), vertices[:0]
	each:
		for _, vertex := range vertices {
			deleted := part.Deleted
			if delta != nil && !delta.Changed.Has(vertex) {
				if deleted = nil; number > 0 {
					others = append(others, vertex)
					continue
				}
			}
			span := adjacency.Find(vertex)
			for i, neighbor := range adjacency.Neighbors[span.Start:span.End] {
				if set.Has(neighbor) && (deleted == nil || !deleted.Has(adjacency.Position(span.Start+uint32(i)))) {
					linked = append(linked, int64(vertex))
					continue each
				}
			}
			others = append(others, vertex)
		}
		vertices = others
	}
	return vertices, linked
}

// HasIDs reports whether every row has an id already, as rows that replace others do.
func (r *Run) HasIDs() bool {
	return r.ids.validity == nil && (!r.ids.isConstant() || !r.ids.constant.Null)
}
