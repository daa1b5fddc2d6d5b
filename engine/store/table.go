package store

import (
	"slices"

	"github.com/RoaringBitmap/roaring"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
)

// Table is the rows of one table at one moment.
type Table struct {
	// Parts lists the runs, oldest first.
	Parts []Part

	serial  lazy[uint64]
	members lazy[*roaring.Bitmap]
	flat    lazy[csr.Set]
	deltas  [2]earned[Delta]
	lists   [2]earned[csr.Adjacency]
}

// Part is a run and what has been deleted from it.
type Part struct {
	Run     *Run
	Deleted *Deletions
}

// Ref locates a row within one Table: its part above its position.
type Ref int64

// NewRef returns the reference to a position in a part.
func NewRef(part int, position uint32) Ref { return Ref(part)<<32 | Ref(position) }

// Part returns the index of the row's part.
func (r Ref) Part() int { return int(r >> 32) }

// Position returns the row's position in its run.
func (r Ref) Position() uint32 { return uint32(r) }

// Empty is the table with no rows.
var Empty = &Table{}

// Len returns the number of live rows.
func (p Part) Len() int { return p.Run.rows - p.Deleted.Len() }

// Len returns the number of live rows.
func (t *Table) Len() int { return liveRows(t.Parts) }

func liveRows(parts []Part) (rows int) {
	for _, part := range parts {
		rows += part.Len()
	}
	return rows
}

// ID returns the id of a row.
func (t *Table) ID(row Ref) int64 { return t.Parts[row.Part()].Run.ID(row.Position()) }

// FindKey returns the live row whose key is that of a row of some run.
func (t *Table) FindKey(def *catalog.Table, run *Run, position uint32) (Ref, bool) {
	return t.firstLive(func(candidate *Run) csr.Span { return candidate.findKey(def, run, position) })
}

// FindVertex returns a tag's row for a vertex.
func (t *Table) FindVertex(vertex uint32) (Ref, bool) {
	return t.firstLive(func(candidate *Run) csr.Span { return candidate.Adjacency(csr.Out).Find(vertex) })
}

// FindEdge returns the edge with a key.
func (t *Table) FindEdge(def *catalog.Table, src, dst uint32, rank int64) (Ref, bool) {
	return t.firstLive(func(candidate *Run) csr.Span { return candidate.findEdge(def, src, dst, rank) })
}

func (t *Table) firstLive(find func(*Run) csr.Span) (Ref, bool) {
	for i, part := range t.Parts {
		if span := find(part.Run); span.Len() > 0 && !part.Deleted.Has(span.Start) {
			return NewRef(i, span.Start), true
		}
	}
	return 0, false
}

// Members returns the vertices that have a tag. The bitmap is shared: do not change it.
func (t *Table) Members() *roaring.Bitmap {
	return t.members.get(func() *roaring.Bitmap {
		live := make([]*roaring.Bitmap, len(t.Parts))
		for i, part := range t.Parts {
			vertices := part.Run.ends[0]
			live[i] = part.Run.members.get(func() *roaring.Bitmap { return roaring.BitmapOf(vertices...) })
			if part.Deleted != nil {
				live[i] = roaring.AndNot(live[i], roaring.BitmapOf(pick(vertices, part.Deleted.since(nil))...))
			}
		}
		return roaring.FastOr(live...)
	})
}

// MemberSet is Members as a flat set, for a loop that tests many vertices.
func (t *Table) MemberSet() csr.Set {
	return t.flat.get(func() csr.Set { return t.Members().ToDense() })
}

// HasLoops reports whether an edge type may have an edge from a vertex to itself.
func (t *Table) HasLoops() bool {
	return slices.ContainsFunc(t.Parts, func(part Part) bool { return part.Run.hasLoops() })
}

// RanksInterleave reports whether parallel edges may lie in different runs, so
// that listing them greatest rank first takes a merge.
func (t *Table) RanksInterleave(def *catalog.Table) bool {
	return def.Kind == catalog.Edge && len(t.Parts) > 1 && t.MayHaveParallelEdges(def)
}

// MayHaveParallelEdges reports whether an edge type has more than one rank.
func (t *Table) MayHaveParallelEdges(def *catalog.Table) bool {
	ranks := NoRange
	for _, part := range t.Parts {
		ranks = ranks.Union(part.Run.columns[def.Key[catalog.Rank]].bounds)
	}
	return ranks.Min < ranks.Max
}

// without returns the parts with some rows deleted.
func without(parts []Part, rows []Ref) []Part {
	positions := make([][]uint32, len(parts))
	for _, row := range rows {
		positions[row.Part()] = append(positions[row.Part()], row.Position())
	}
	parts = slices.Clone(parts)
	for i, doomed := range positions {
		if len(doomed) > 0 {
			parts[i].Deleted = parts[i].Deleted.with(doomed)
		}
	}
	return parts
}

// relocate appends the rows of t that have the keys of some rows of a run that
// has been merged into t's. It is how a delete follows its row through a merge.
func (t *Table) relocate(rows []Ref, def *catalog.Table, run *Run, positions []uint32) []Ref {
	for _, position := range positions {
		row, found := t.FindKey(def, run, position)
		if !found {
			panic("store: a row was lost in a merge")
		}
		rows = append(rows, row)
	}
	return rows
}
