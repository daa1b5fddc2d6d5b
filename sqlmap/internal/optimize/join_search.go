package optimize

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// joinPlanner orders the joins of one plan. It first searches, which changes
// nothing, so that alternatives can share subtrees, and then builds the winner.
type joinPlanner struct {
	*optimizer
	needs map[plan.Node]multiplicity
	// wanted holds the columns that something other than a join reads.
	wanted      map[*expr.Column]bool
	solutions   map[plan.Node]*step
	walks       map[plan.Node]*walk
	groupProbes map[*plan.Aggregate][]groupProbe
	// clusterKeys holds what the consumer of a node wants its rows clustered by.
	clusterKeys map[plan.Node][]*expr.Expr
	// renames replaces the members of a class by the first one to be joined.
	renames map[*expr.Column]*expr.Expr
}

func (o *optimizer) orderJoins(root plan.Node, need multiplicity) {
	o.traceOrigins(root)
	p := &joinPlanner{
		optimizer: o, needs: map[plan.Node]multiplicity{}, wanted: map[*expr.Column]bool{},
		solutions: map[plan.Node]*step{}, walks: map[plan.Node]*walk{}, renames: map[*expr.Column]*expr.Expr{},
		groupProbes: map[*plan.Aggregate][]groupProbe{}, clusterKeys: map[plan.Node][]*expr.Expr{},
	}
	p.survey(root, need)
	p.build(root)
}

func (p *joinPlanner) survey(node plan.Node, need multiplicity) {
	if p.GraphRewrites {
		p.needs[node] = need
		if keys := wantsClusters(node); keys != nil {
			p.clusterKeys[*node.Inputs()[0]] = keys
		}
	}
	if !isJoinGraph(node) {
		plan.EachExpr(node, func(e *expr.Expr) { p.wanted[e.Column] = true })
	}
	if join, ok := node.(*plan.Join); ok && join.Kind != plan.Inner && isJoinGraph(join.Right) && len(join.Right.Inputs()) > 0 {
		inner, _ := partition(join.Condition.Columns(), func(c *expr.Column) bool { return slices.Contains(join.Right.Columns(), c) })
		for _, column := range inner { // the right side is a graph of its own, and must give these
			p.wanted[column] = true
		}
	}
	for i, input := range node.Inputs() {
		p.survey(*input, needOfInput(node, i, need))
	}
}

func (p *joinPlanner) estimate(node plan.Node) plan.Estimate {
	if scan, ok := node.(*plan.Scan); ok && scan.Filter == nil {
		return p.estimateOver(scan, nil)
	}
	if isJoinGraph(node) {
		return p.solve(node).Estimate
	}
	if node.Estimated().Rows == 0 {
		p.inheritOrigins(node) // the search makes nodes of its own
		*node.Estimated() = p.estimateOver(node, p.estimate)
	}
	return *node.Estimated()
}

// solve returns the last step of the best way found to compute a join graph.
func (p *joinPlanner) solve(root plan.Node) *step {
	if best := p.solutions[root]; best != nil {
		return best
	}
	best := p.search(newJoinGraph(root, nil), p.needs[root], 0)
	// A selective IN or EXISTS may be the best place to start.
	var starters []*plan.Join
	for _, join := range semiJoinsOf(root) {
		if distinct, _ := distinctKeys(join); distinct != nil {
			trial := append(slices.Clip(starters), join)
			if other := p.search(newJoinGraph(root, trial), p.needs[root], 0); other.Cost+startCost < best.Cost*0.8 {
				best, starters = other, trial
			}
		}
	}
	best = p.preferClusters(root, starters, best)
	p.solutions[root] = best
	return best
}

// semiJoinsOf lists the first few semi joins of a graph.
func semiJoinsOf(node plan.Node) (joins []*plan.Join) {
	const most = 4
	for isJoinGraph(node) && len(node.Inputs()) > 0 && len(joins) < most {
		if join, ok := node.(*plan.Join); ok && join.Kind == plan.Semi {
			joins = append(joins, join)
		} else if ok && join.Kind == plan.Inner {
			joins = append(joins, semiJoinsOf(join.Right)...)
		}
		node = *node.Inputs()[0]
	}
	return joins[:min(len(joins), most)]
}

// search adds one relation at a time, keeping the cheapest plan for each set of
// relations. With many relations it keeps only the most promising sets. first,
// if not 0, is the relation to start from.
func (p *joinPlanner) search(g *joinGraph, need multiplicity, first relationSet) *step {
	const effort = 4000
	p.dropTrailTests(g)
	for _, r := range g.relations {
		if feed, ok := r.node.(*plan.Feed); ok && feed.Leads {
			first = r.bit
		}
	}
	count := len(g.relations)
	width := max(effort/(count*count), 1)
	frontier := []*step{{graph: g, Estimate: plan.Estimate{Rows: 1}, flowing: 1}}
	for range count {
		var next []*step
		index := map[rivalry]int{}
		for _, previous := range frontier {
			for _, r := range g.relations {
				if previous.joined&r.bit != 0 || !previous.joined.covers(r.needs) ||
					previous.joined == 0 && (r.isDependent() || first != 0 && r.bit != first) {
					continue
				}
				candidate := p.extend(previous, r, need)
				key := candidate.rivalry()
				if at, seen := index[key]; !seen {
					index[key], next = len(next), append(next, candidate)
				} else if candidate.outlook() < next[at].outlook() {
					next[at] = candidate
				}
			}
		}
		slices.SortStableFunc(next, func(a, b *step) int { return cmp.Compare(a.outlook(), b.outlook()) })
		if frontier = next[:min(len(next), width)]; p.Context.Err() != nil {
			width = 1
		}
	}
	return frontier[0]
}

// rivalry is the same for steps that the rest of the search cannot tell apart, of which only the cheapest is kept.
type rivalry struct{ joined, last relationSet }

// rivalry includes the last relation if a cycle can be closed next, since the cost of that depends on it.
func (s *step) rivalry() rivalry {
	var linked relationSet
	for _, c := range s.graph.classes {
		if c.in&s.joined == 0 {
			continue
		}
		if linked&c.in&^s.joined != 0 {
			return rivalry{s.joined, s.relation.bit}
		}
		linked |= c.in
	}
	return rivalry{joined: s.joined}
}

// outlook is a step's cost with the least that the rows which it passes on will cost later.
func (s *step) outlook() float64 { return s.Cost + s.flowing*seekCost }

// leader returns what the members of a class equal once some steps are taken: a constant, a column, or nil.
func (s *step) leader(c *class) (leader *expr.Expr) {
	if c.constant != nil {
		return c.constant
	}
	for ; s.joined&c.in != 0; s = s.previous {
		if at := slices.IndexFunc(c.members, func(m *expr.Column) bool { return s.graph.owners[m] == s.relation.bit }); at >= 0 {
			leader = c.members[at].Ref()
		}
	}
	return leader
}

// conditionsFor returns the conditions that adding a relation brings into force.
func (s *step) conditionsFor(r *relation) (conditions []*expr.Expr) {
	g := s.graph
	for _, c := range g.classes {
		if c.in&r.bit == 0 {
			continue
		}
		leader := s.leader(c)
		for _, member := range c.members {
			switch {
			case g.owners[member] != r.bit:
			case leader == nil:
				leader = member.Ref()
			default:
				conditions = append(conditions, expr.NewTest(expr.Equal, member.Ref(), leader))
			}
		}
	}
	for _, p := range g.predicates {
		if (s.joined | r.bit).covers(p.reads) && (p.reads&r.bit != 0 || s.joined == 0) {
			conditions = append(conditions, p.Expr)
		}
	}
	return conditions
}

// liveAfter lists the columns that are still needed once a step is taken, one for each class.
func (p *joinPlanner) liveAfter(s *step) (live []*expr.Column) {
	g := s.graph
	note := func(column *expr.Column) {
		if c := g.classOf(column); c != nil && c.in&s.joined != 0 {
			column = s.leader(c).Column
		}
		if g.owners[column]&s.joined != 0 && !slices.Contains(live, column) {
			live = append(live, column)
		}
	}
	for _, r := range g.relations {
		for _, column := range r.columns {
			if p.wanted[column] || r.bit&s.joined == 0 && column.Type == types.Vertex {
				note(column)
			}
		}
		for i := 0; r.bit&s.joined == 0 && i < len(r.outer); i++ {
			note(r.outer[i])
		}
	}
	for _, predicate := range g.predicates {
		for i := 0; !s.joined.covers(predicate.reads) && i < len(predicate.columns); i++ {
			note(predicate.columns[i])
		}
	}
	return live
}
