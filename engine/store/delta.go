package store

import (
	"sync/atomic"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/limits"
)

// earned is a value that is computed once walks have done about as much work without it as that takes.
type earned[T any] struct {
	lazy[*T]
	walked atomic.Int64
}

// after notes that so many vertices are about to be walked from, and returns nil until there have been price of them.
func (e *earned[T]) after(vertices, price int, compute func() *T) *T {
	if e.walked.Load() < int64(price) && e.walked.Add(int64(vertices)) < int64(price) {
		return nil
	}
	return e.get(compute)
}

// Delta says how an edge type differs from its first run, which has most of its edges, as seen in one direction.
type Delta struct {
	// Changed holds the vertices that have an edge in a later run, or a deleted one in the first.
	Changed csr.RankedSet
	// Added lists the live edges of the later runs, and Removed the deleted ones of the first. Both go by rank in Changed.
	Added, Removed *csr.Adjacency

	first *csr.Adjacency
	lists earned[csr.Adjacency]
}

// bytesPerListEntry is the size of a neighbour or an offset in a copied list.
const bytesPerListEntry = 4

func (t *Table) isOneWholeRun() bool { return len(t.Parts) == 1 && t.Parts[0].Deleted == nil }

func (t *Table) vertexLimit(direction csr.Direction) (limit int) {
	for _, part := range t.Parts {
		limit = max(limit, part.Run.Adjacency(direction).Limit())
	}
	return limit
}

// Delta notes that so many vertices are about to be walked from. It returns nil
// if the table is one whole run, or if too few have been for a Delta to pay.
func (t *Table) Delta(direction csr.Direction, vertices int) *Delta {
	const changesPerWalk, verticesPerWalk = 16, 1024
	if len(t.Parts) == 0 || t.isOneWholeRun() {
		return nil
	}
	first, limit := t.Parts[0], t.vertexLimit(direction)
	changes := first.Deleted.Len() + liveRows(t.Parts[1:])
	return t.deltas[direction].after(vertices, changes/changesPerWalk+limit/verticesPerWalk, func() *Delta {
		var added, removed [2][]uint32 // the near ends and the far ones
		collect := func(ends *[2][]uint32, run *Run, positions []uint32) {
			ends[0] = append(ends[0], pick(run.ends[direction], positions)...)
			ends[1] = append(ends[1], pick(run.ends[direction.Reversed()], positions)...)
		}
		collect(&removed, first.Run, first.Deleted.Positions())
		for _, part := range t.Parts[1:] {
			collect(&added, part.Run, part.Deleted.Filter(Consecutive(nil, 0, part.Run.rows)))
		}
		changed := csr.NewSet(limit)
		changed.AddAll(added[0])
		changed.AddAll(removed[0])
		ranked := changed.Ranked()
		return &Delta{
			Changed: ranked, Added: ranked.Adjacency(added[0], added[1]), Removed: ranked.Adjacency(removed[0], removed[1]),
			first: first.Run.Adjacency(direction),
		}
	})
}

// Lists notes that so many changed vertices are about to be walked from, and returns the live neighbours of all of them, by
// rank in Changed. It returns nil if too few have been for that copy to pay, or if the memory limit has no room for it.
func (d *Delta) Lists(vertices int) *csr.Adjacency {
	const copiesPerWalk = 16 // copying goes in order, where a walk misses the cache in each run
	changed := d.Added.Limit()
	return d.lists.after(vertices, changed/copiesPerWalk, func() *csr.Adjacency {
		entries := len(d.Added.Neighbors) - len(d.Removed.Neighbors)
		for vertex := range d.Changed.All() {
			entries += d.first.Find(vertex).Len()
		}
		if entries > maxRunRows || !limits.HasRoom(int64(entries+changed)*bytesPerListEntry) {
			return nil
		}
		offsets, neighbors := bulk.Make[uint32](changed + 1)[:1], bulk.Make[uint32](entries)[:0]
		for vertex := range d.Changed.All() {
			neighbors = d.AppendNeighbors(neighbors, vertex)
			offsets = append(offsets, uint32(len(neighbors)))
		}
		return csr.FromOffsets(offsets, neighbors)
	})
}

// AppendNeighbors is a quicker Table.AppendNeighbors for a changed vertex.
func (d *Delta) AppendNeighbors(dst []uint32, vertex uint32) []uint32 {
	rank := d.Changed.Rank(vertex)
	start, removed := len(dst), d.Removed.Of(rank)
	for _, neighbor := range d.first.Of(vertex) {
		if len(removed) > 0 && removed[0] == neighbor {
			removed = removed[1:]
		} else {
			dst = append(dst, neighbor)
		}
	}
	return csr.Merge(dst, start, d.Added.Of(rank))
}

// Lists is Delta for a walk that wants one sorted list of each vertex's live neighbours, and no positions.
// A table that has changed copies them from its runs, if the memory limit has room.
func (t *Table) Lists(direction csr.Direction, vertices int) *csr.Adjacency {
	const copiesPerWalk = 32
	if t.isOneWholeRun() {
		return t.Parts[0].Run.Adjacency(direction)
	}
	limit := t.vertexLimit(direction)
	price := (t.Len() + limit) / copiesPerWalk
	return t.lists[direction].after(vertices, price, func() *csr.Adjacency {
		if t.Len() > maxRunRows || !limits.HasRoom(int64(t.Len()+limit)*bytesPerListEntry) {
			return nil
		}
		return t.copyLists(direction, limit)
	})
}

func (t *Table) copyLists(direction csr.Direction, limit int) *csr.Adjacency {
	delta := t.Delta(direction, maxRunRows)
	offsets, neighbors := bulk.Make[uint32](limit+1), bulk.Make[uint32](t.Len())[:0]
	for vertex := range uint32(limit) {
		if delta.Changed.Has(vertex) {
			neighbors = delta.AppendNeighbors(neighbors, vertex)
		} else {
			neighbors = append(neighbors, delta.first.Of(vertex)...)
		}
		offsets[vertex+1] = uint32(len(neighbors))
	}
	return csr.FromOffsets(offsets, neighbors)
}

// AppendNeighbors appends a vertex's live neighbours in all runs, in order. It serves walks that are too short to earn a Delta.
func (t *Table) AppendNeighbors(dst []uint32, direction csr.Direction, vertex uint32) []uint32 {
	var room [128]uint32
	start, live := len(dst), room[:0]
	for _, part := range t.Parts {
		adjacency := part.Run.Adjacency(direction)
		span := adjacency.Find(vertex)
		list := adjacency.Neighbors[span.Start:span.End]
		if live = live[:0]; part.Deleted != nil {
			for i, neighbor := range list {
				if !part.Deleted.Has(adjacency.Position(span.Start + uint32(i))) {
					live = append(live, neighbor)
				}
			}
			list = live
		}
		dst = csr.Merge(dst, start, list)
	}
	return dst
}
