package exec

import (
	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) intersect(n *plan.Intersect, out *output) error {
	left, right, result := n.Input.Columns(), []*expr.Column{n.Vertex}, n.Columns()
	from := make([]*expr.Expr, len(n.Legs))
	for i, leg := range n.Legs {
		from[i] = leg.From
	}
	return q.run(n.Input, out.fanningOut(func(next sink) sink {
		x := &intersector{
			matcher: q.newMatcher(&n.Matching, left, right, result, next),
			keys:    q.newKeyReader(from, left), found: newBatch(right), markedVertex: types.NoVertex,
		}
		for _, leg := range n.Legs {
			x.legs = append(x.legs, q.newNeighborReader(leg))
		}
		return x.consume
	}))
}

// intersector is one worker of an Intersect.
type intersector struct {
	*matcher
	keys *keyReader
	legs []*neighborReader

	// Rows mostly arrive grouped by one leg's vertex. That leg's neighbours are
	// then marked once in a bitset, and each row only tests its other list.
	marks         csr.Set
	marked        []uint32
	markedLeg     int
	markedVertex  int64
	marksAreWhole bool // no parallel edges, which a bitset could not count
	rowsSeen      int

	lists    [][]uint32
	common   []csr.Common
	leftRows []int32
	found    *vector.Batch
}

const (
	// verticesPerMarkedRow says when a bitset is worth allocating: once there has been a row for so many vertices.
	verticesPerMarkedRow = 4096
	// gallopRatio is how many times longer than the marked list another may be before galloping through it is quicker.
	gallopRatio = 32
)

func (x *intersector) consume(b *vector.Batch) error {
	sel, err := x.keys.read(b)
	if err != nil {
		return err
	}
	x.begin(b)
	for l, leg := range x.legs {
		leg.locate(x.keys.values[l].Ints, sel)
	}
	steady := x.steadyLeg(sel)
	for i, row := range sel {
		if steady >= 0 && x.mark(steady, i, row) {
			if other := x.legs[1-steady].neighbors(i); len(other) <= gallopRatio*(len(x.marked)+1) {
				if err := x.giveMarked(row, other); err != nil {
					return err
				}
				continue
			}
		}
		if err := x.giveCommon(i, row); err != nil {
			return err
		}
	}
	if err := x.flush(); err != nil {
		return err
	}
	return x.end()
}

// steadyLeg returns which of two legs changes its vertex less often, or -1 if marking would not pay.
func (x *intersector) steadyLeg(sel []int32) int {
	limit := x.query.snapshot.Vertices().Limit()
	if x.rowsSeen += len(sel); len(x.legs) != 2 || x.rowsSeen*verticesPerMarkedRow < limit {
		return -1
	}
	if x.marks == nil {
		x.marks = csr.NewSet(limit)
	}
	return int(types.BoolInt(countChanges(x.keys.values[0].Ints, sel) > countChanges(x.keys.values[1].Ints, sel)))
}

// mark makes marks the neighbours of one row in one leg, and reports whether they can be used.
func (x *intersector) mark(leg, i int, row int32) bool {
	if vertex := x.keys.values[leg].Ints[row]; vertex != x.markedVertex || leg != x.markedLeg {
		x.marks.RemoveAll(x.marked)
		x.marked = append(x.marked[:0], x.legs[leg].neighbors(i)...)
		x.markedLeg, x.markedVertex, x.marksAreWhole = leg, vertex, true
		for _, neighbor := range x.marked {
			x.marksAreWhole = x.marksAreWhole && !x.marks.Has(neighbor)
			x.marks.Add(neighbor)
		}
	}
	return x.marksAreWhole
}

func (x *intersector) giveMarked(row int32, other []uint32) error {
	if x.onlyCounts {
		x.counts[row] = x.marks.CountAmong(other)
		return nil
	}
	for _, vertex := range other {
		if x.marks.Has(vertex) {
			if err := x.give(row, vertex); err != nil {
				return err
			}
		}
	}
	return nil
}

// giveCommon intersects one row's lists, starting from the shortest.
func (x *intersector) giveCommon(i int, row int32) error {
	x.lists = x.lists[:0]
	for _, leg := range x.legs {
		x.lists = append(x.lists, leg.neighbors(i))
		if last := len(x.lists) - 1; len(x.lists[last]) < len(x.lists[0]) {
			x.lists[0], x.lists[last] = x.lists[last], x.lists[0]
		}
	}
	x.common = csr.Tally(x.common[:0], x.lists[0])
	for _, list := range x.lists[1:] {
		x.common = csr.Intersect(x.common, list)
	}
	for _, common := range x.common {
		if x.onlyCounts {
			x.counts[row] += common.Ways
			continue
		}
		for range common.Ways {
			if err := x.give(row, common.Vertex); err != nil {
				return err
			}
		}
	}
	return nil
}

func (x *intersector) give(row int32, vertex uint32) error {
	found := x.found.Columns[0]
	x.leftRows, found.Ints = append(x.leftRows, row), append(found.Ints, int64(vertex))
	if len(x.leftRows) < x.query.BatchSize {
		return nil
	}
	return x.flush()
}

func (x *intersector) flush() error {
	if len(x.leftRows) == 0 {
		return x.query.cancelled()
	}
	x.found.SetLen(len(x.leftRows))
	_, err := x.match(x.leftRows, x.found)
	x.leftRows = x.leftRows[:0]
	x.found.Clear()
	return err
}
