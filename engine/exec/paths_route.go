package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/plan"
)

// route is a path under construction, which refuses the moves that its modes forbid.
type route struct {
	searcher *searcher
	moves    []move
	guards   []guard
}

// guard holds the edges or vertices that the route has used within one restriction.
type guard struct {
	plan.Restriction
	// mayClose allows a step back to the first vertex, which must then be the last step.
	mayClose bool
	used     []int64
	// deep holds those of used that are too far down to be searched in order.
	deep map[int64]struct{}
	// marks holds the length of used before each move.
	marks []int
}

const shallowItems = 24

// closedMark stands in used for the first vertex, reached again.
const closedMark = -1

// reset empties the route, for a search to a target.
func (r *route) reset(s *searcher, target int64) {
	for len(r.moves) > 0 {
		r.pop()
	}
	if r.searcher == nil {
		r.searcher = s
		for _, restriction := range s.node.Restrictions {
			r.guards = append(r.guards, guard{Restriction: restriction, deep: map[int64]struct{}{}})
		}
	}
	for i := range r.guards {
		g := &r.guards[i]
		isWhole := g.First == 0 && g.Last == len(s.tables)
		if g.used = g.used[:0]; isWhole && g.Mode != plan.TrailMode {
			g.used = append(g.used, s.origin)
		}
		g.mayClose = g.Mode == plan.SimpleMode && (!isWhole || target == anyVertex || target == s.origin)
	}
}

// push adds a move, if it is allowed.
func (r *route) push(m move) bool {
	r.moves = append(r.moves, m)
	allowed := true
	for i := range r.guards {
		g := &r.guards[i]
		g.marks = append(g.marks, len(g.used))
		if segment := r.searcher.segmentAt(m.stage); allowed && m.row != nextStage && g.First <= segment && segment < g.Last {
			allowed = g.admit(r.searcher.tables[segment], m.row, r.searcher.side)
		}
	}
	if !allowed {
		r.pop()
	}
	return allowed
}

func (r *route) pop() {
	r.moves = r.moves[:len(r.moves)-1]
	for i := range r.guards {
		g := &r.guards[i]
		mark := g.marks[len(r.moves)]
		for at := max(mark, shallowItems); at < len(g.used); at++ {
			delete(g.deep, g.used[at])
		}
		g.used, g.marks = g.used[:mark], g.marks[:len(r.moves)]
	}
}

// allows reports whether a move could be part of some continuation of the route.
func (r *route) allows(m move) bool {
	allowed := r.push(m)
	if allowed {
		r.pop()
	}
	return allowed
}

// follow makes the route as much of some moves as is allowed, and reports whether that is all of them.
func (r *route) follow(moves []move, target int64) bool {
	r.reset(r.searcher, target)
	return !slices.ContainsFunc(moves, func(m move) bool { return !r.push(m) })
}

// use records an edge or vertex, unless it has been used already.
func (g *guard) use(item int64) bool {
	if slices.Contains(g.used[:min(len(g.used), shallowItems)], item) {
		return false
	}
	if len(g.used) >= shallowItems {
		if _, found := g.deep[item]; found {
			return false
		}
		g.deep[item] = struct{}{}
	}
	g.used = append(g.used, item)
	return true
}

func (g *guard) admit(table *stepTable, row int32, side int) bool {
	switch {
	case table.Edges == 0:
		return true
	case g.Mode == plan.TrailMode:
		for i := range table.Edges {
			if !g.use(table.edge(row, i)) {
				return false
			}
		}
		return true
	case len(g.used) == 0:
		g.use(table.end(row, side))
	case g.used[len(g.used)-1] == closedMark:
		return false
	}
	for i := range table.Edges - 1 {
		if !g.use(table.between(row, i)) {
			return false
		}
	}
	far := table.end(row, 1-side)
	if g.mayClose && far == g.used[0] {
		far = closedMark
	}
	return g.use(far)
}
