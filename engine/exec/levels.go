package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// levelSearch is a breadth-first search whose step is a plan, run once for each level on all cores.
//
// A level is mostly found by following the edges of the one before. Once that holds much of
// the graph, it is quicker to turn round: each vertex not yet seen looks for one edge from it.
type levelSearch struct {
	query   *query
	feed    *plan.Feed
	step    plan.Node
	reached *expr.Expr
	// hop is the step's first node, if the search may turn it round.
	hop *plan.Expand

	seen      csr.Set
	seenCount int
	// listed holds all of seen, while that is quicker to undo one by one.
	listed []uint32
}

// unseenPerFollowed is how many vertices can look for one edge in the time that it takes to follow all of one's.
const unseenPerFollowed = 4

func (q *query) newLevelSearch(feed *plan.Feed, step plan.Node, reached *expr.Expr) *levelSearch {
	return &levelSearch{query: q, feed: feed, step: step, reached: reached, hop: turnableHop(feed, step, reached)}
}

// turnableHop returns the unfiltered hop from a feed to the vertex that a step reaches, if all after it only test that vertex.
func turnableHop(feed *plan.Feed, step plan.Node, reached *expr.Expr) *plan.Expand {
	var read []*expr.Column
	for {
		switch n := step.(type) {
		case *plan.Expand:
			if n.Input == feed {
				readsMore := slices.ContainsFunc(n.Columns(), func(c *expr.Column) bool { return c != reached.Column && slices.Contains(read, c) })
				if readsMore || !isBareHop(n, reached.Column) || n.Keys[0].Column != feed.Cols[0] {
					return nil
				}
				return n
			}
		case *plan.Filter:
		case *plan.Join:
			if n.Kind < plan.Semi || n.Lateral {
				return nil
			}
		default:
			return nil
		}
		for _, e := range step.Exprs() {
			if read = append(read, (*e).Columns()...); (*e).IsVolatile() {
				return nil
			}
		}
		step = *step.Inputs()[0]
	}
}

// isBareHop reports whether an Expand follows every edge of one vertex, to a column.
func isBareHop(n *plan.Expand, far *expr.Column) bool {
	at := slices.Index(n.Reached, far)
	return at >= 0 && n.WalksEdges() && len(n.Keys) == 1 && n.Kind == plan.Inner && n.Condition == nil && n.IsUnfiltered() && plan.IsFarEnd(n.Arms, at)
}

// visit narrows a level to the vertices that are new, and lists it in ascending order.
func (s *levelSearch) visit(level *vertexSet) *vector.Vector {
	s.seen = vector.Extend(s.seen, level.limit/64+1) // writers may raise the limit from one level to the next
	level.list = slices.DeleteFunc(level.list, s.seen.Has)
	level.bits.Subtract(s.seen)
	s.seen.AddAll(level.list)
	s.seen.Union(level.bits)
	vertices := level.sorted()
	if s.seenCount += vertices.Len(); s.seenCount < len(s.seen) {
		s.listed = slices.AppendSeq(append(s.listed, level.list...), level.bits.All())
	}
	return vertices
}

// reset forgets the vertices seen.
func (s *levelSearch) reset() {
	if len(s.listed) == s.seenCount {
		s.seen.RemoveAll(s.listed)
	} else {
		clear(s.seen)
	}
	s.seenCount, s.listed = 0, s.listed[:0]
}

// stepFrom returns what a level, as a set and as a list, leads to. It may leave out vertices that have been seen.
func (s *levelSearch) stepFrom(level *vertexSet, vertices *vector.Vector) (*vertexSet, error) {
	round := s.query.feeding(s.feed, &buffer{columns: []*vector.Vector{vertices}, rows: vertices.Len()})
	if s.hop != nil && level.bits != nil && vertices.Len()*unseenPerFollowed > level.limit-s.seenCount {
		round.pull = &pull{s, level}
	}
	return round.collectVertices(s.step, s.reached)
}

// pull is a round of a search that has turned round.
type pull struct {
	*levelSearch
	level *vertexSet
}

// pullLevel stands in for the hop. It gives each unseen vertex with an edge from the level once, and NULL in all other columns.
func (q *query) pullLevel(targets csr.Set, out *output) error {
	p := q.pull
	values := expr.Refs(p.hop.Columns())
	for i, value := range values {
		if value.Column != p.reached.Column {
			values[i] = expr.NewConstant(value.Type, types.Null)
		}
	}
	return q.morsels(p.level.limit, out, func(next sink) func(start, end int) error {
		columns := []*expr.Column{p.reached.Column}
		batch, send := newBatch(columns), q.projecting(values, columns, next)
		var unseen []uint32
		return func(start, end int) error {
			unseen = p.seen.AppendAbsent(unseen[:0], uint32(start), uint32(end))
			if p.hop.Targets != nil {
				unseen = slices.DeleteFunc(unseen, func(vertex uint32) bool { return !targets.Has(vertex) })
			}
			found := batch.Columns[0].Ints[:0]
			for _, arm := range p.hop.Arms {
				unseen, found = q.snapshot.Table(arm.Scan.Table).SplitLinked(arm.Direction.Reversed(), unseen, p.level.bits, found)
			}
			if batch.Columns[0].Ints = found; len(found) == 0 {
				return nil
			}
			batch.SetLen(len(found))
			return send(batch)
		}
	})
}
