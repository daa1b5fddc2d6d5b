package optimize

import (
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// step is the joining of one more relation to those of the steps before it.
type step struct {
	plan.Estimate
	graph    *joinGraph
	previous *step
	relation *relation
	joined   relationSet
	// flowing is how many rows the next step will see, which is fewer than Rows if they can be merged.
	flowing float64

	// conditions decide which rows match. For a dependent relation, after holds those that filter the result.
	conditions, after []*expr.Expr

	// The relation is reached by way, if that is not nil; or else by walk; or else by
	// computing groups for each row; or else it is computed by itself, as source says, and joined.
	way     *access
	walk    *walk
	groups  *plan.Aggregate
	source  source
	swapped bool // the steps before are the side that is hashed
}

// source is the best way to compute one relation under the conditions that read nothing else.
type source struct {
	plan.Estimate
	conditions []*expr.Expr
	// way, if not nil, starts from constants, or from list.
	way  *access
	list plan.Node
}

// walk is a plan for the right side of an outer, semi or anti join that starts from the keys of the left.
type walk struct {
	feed     *plan.Feed
	keys     []*expr.Expr
	used     []*expr.Expr
	solution *step
}

// extend returns the cheapest way to add a relation.
func (p *joinPlanner) extend(previous *step, r *relation, need multiplicity) *step {
	g, in := previous.graph, previous.flowing
	s := &step{graph: g, previous: previous, relation: r, joined: previous.joined | r.bit, conditions: previous.conditionsFor(r)}
	if r.isDependent() {
		s.conditions, s.after = r.conditions, s.conditions
	}
	local, linking := partition(s.conditions, func(c *expr.Expr) bool { return r.bit.covers(g.ownersOf(c.Columns())) })
	whole := p.estimate(r.node)
	s.source = p.bestSource(r, whole, local)
	if previous.joined == 0 {
		s.Estimate = s.source.Estimate
		return p.merge(s, need)
	}

	matches := s.source.Rows * p.selectivityOfAll(linking)
	isCounted := r.kind >= plan.Semi ||
		need != exactly && !slices.ContainsFunc(p.liveAfter(s), func(c *expr.Column) bool { return g.owners[c] == r.bit })
	cost := p.hashJoinCost(s, linking, matches)
	for _, way := range p.accesses(r, s.conditions) {
		perRow := way.seek
		if way.isBetweenVertices() {
			// A cycle is closed from the vertex that was known before, whose list stays at hand. One of a hub takes longer to search.
			if previous.reached(way.keys[0]) && !previous.reached(way.keys[1]) {
				continue
			}
			perRow += searchCost * math.Log2(1+whole.Rows*p.selectivity(way.used[0]))
		}
		if rest := len(s.conditions) - len(way.used); rest > 0 || !isCounted {
			perRow += whole.Rows * way.share * (pairCost + conditionCost*float64(rest))
		}
		// A tag is never worth hashing: if there are many lookups, filterByBitmap does better than both.
		if len(way.arms) > 0 && way.arms[0].Index == nil && way.arms[0].Scan.Table.Kind == catalog.Tag {
			if cost = max(cost, in*perRow); isCounted {
				perRow = min(perRow, s.source.Cost/in+bitCost)
			}
		}
		// Between equals, and on tables too small to tell, a walk wins: it stays good as they grow.
		if in*perRow <= cost+startCost {
			s.way, cost = &way, min(cost, in*perRow-startCost)
		}
	}
	if s.way != nil {
		cost += startCost
	} else if w := p.walkInto(r, g); w != nil && in*w.solution.Cost/feedRows < cost {
		s.walk, cost = w, in*w.solution.Cost/feedRows
	} else if groups := p.probeGroups(r, s.conditions); groups != nil && in*(startCost+p.estimate(groups).Cost) < cost {
		s.groups, cost = groups, in*(startCost+p.estimate(groups).Cost)
	}

	switch {
	case r.kind == plan.Anti:
		matches = max(1-matches, 0.1)
	case r.kind == plan.Left && isCounted:
		matches = 1
	case r.kind == plan.Left:
		matches = max(matches, 1)
	case isCounted:
		matches = min(matches, 1)
	}
	s.Rows, s.Cost = max(in*matches*p.selectivityOfAll(s.after), 1), previous.Cost+max(cost, 0)
	return p.merge(s, need)
}

// reached reports whether a value comes from the relation that a step joins.
func (s *step) reached(value *expr.Expr) bool {
	return s.graph.ownersOf(value.Columns())&s.relation.bit != 0
}

// merge allows for foldPaths, which keeps one row for each vertex before a hop if only that vertex is still needed.
func (p *joinPlanner) merge(s *step, need multiplicity) *step {
	mayHop := func(r *relation) bool {
		scan, isScan := r.node.(*plan.Scan)
		return r.bit&s.joined == 0 && (!isScan || scan.Table.Kind == catalog.Edge)
	}
	if s.flowing = s.Rows; need != exactly && slices.ContainsFunc(s.graph.relations, mayHop) {
		if live := p.liveAfter(s); len(live) == 1 && live[0].Type == types.Vertex && p.distinct(live[0].Ref()) < s.Rows {
			s.flowing, s.Cost = p.distinct(live[0].Ref()), s.Cost+s.Rows*pairCost
		}
	}
	return s
}

func (p *joinPlanner) hashJoinCost(s *step, linking []*expr.Expr, matches float64) float64 {
	r, in, rows := s.relation, s.previous.flowing, s.source.Rows
	if r.lateral {
		return in * (startCost + s.source.Cost)
	}
	pairs := in * matches
	if !slices.ContainsFunc(linking, func(c *expr.Expr) bool { return c.Op == expr.Equal }) {
		pairs = in * rows
	}
	if s.swapped = r.kind == plan.Inner && in < rows; s.swapped {
		in, rows = rows, in
	}
	return startCost + s.source.Cost + rows*buildCost + in*probeCost + pairs*pairCost
}

func (p *joinPlanner) bestSource(r *relation, whole plan.Estimate, conditions []*expr.Expr) source {
	best := source{conditions: conditions, Estimate: plan.Estimate{
		Rows: max(whole.Rows*p.selectivityOfAll(conditions), 1),
		Cost: p.filteringCost(r.node, whole, conditions) + startCost,
	}}
	if !r.isSeekable() {
		return best
	}
	consider := func(list plan.Node, seeks float64, conditions []*expr.Expr) {
		for _, way := range p.accesses(r, conditions) {
			if list != nil && !slices.Contains(way.used, conditions[0]) {
				continue
			}
			if cost := seeks * (way.seek + whole.Rows*way.share*pairCost); cost < best.Cost {
				best.Cost, best.way, best.list, best.conditions = cost, &way, list, conditions
			}
		}
	}
	consider(nil, 1, conditions)
	for i, condition := range conditions {
		if list, equality := p.listedValues(condition, r.columns); list != nil {
			consider(list, p.estimate(*list.Inputs()[0]).Rows, slices.Concat([]*expr.Expr{equality}, conditions[:i], conditions[i+1:]))
		}
	}
	return best
}

// walkInto plans a dependent relation that is a join itself as one that starts from the left rows.
func (p *joinPlanner) walkInto(r *relation, g *joinGraph) *walk {
	if _, isJoin := r.node.(*plan.Join); !isJoin || !r.isDependent() || r.lateral || !p.GraphRewrites || plan.IsVolatile(r.node) {
		return nil
	}
	if w, seen := p.walks[r.node]; seen {
		return w
	}
	w := &walk{feed: &plan.Feed{Name: "Probes", Cols: []*expr.Column{{Name: "row", Type: types.Int4}}}}
	p.wanted[w.feed.Cols[0]] = true
	left, _ := partition(r.outer, func(c *expr.Column) bool { return g.owners[c]&r.needs != 0 })
	var equalities []*expr.Expr
	for _, condition := range r.conditions {
		if key, inner, ok := splitEquality(condition, left, r.columns); ok {
			named := plan.Name(key)
			w.feed.Cols, w.keys, w.used = append(w.feed.Cols, named.Column), append(w.keys, key), append(w.used, condition)
			equalities = append(equalities, expr.NewTest(expr.Equal, inner, named.Column.Ref()))
		}
	}
	if len(equalities) == 0 {
		w = nil
	} else {
		w.solution = p.search(newJoinGraph(plan.NewJoin(plan.Inner, w.feed, r.node, expr.Conjunction(equalities)), nil), exactly, 1)
	}
	p.walks[r.node] = w
	return w
}
