package optimize

import (
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// pathCost is finding one more path, or reaching one more vertex.
const pathCost = 40

// pathsFromOne estimates how many paths a search finds from one vertex.
func (o *optimizer) pathsFromOne(n *plan.Paths, estimate func(plan.Node) plan.Estimate) float64 {
	const furthest, most = 8, 1e12
	paths := 1.0
	for _, segment := range n.Segments {
		step := segment.Steps[plan.Forward]
		if step == nil {
			step = segment.Steps[plan.Backward]
		}
		fanOut, ways := estimate(step).Rows/feedRows, 0.0
		for times := segment.Min; times <= min(segment.Max, segment.Min+furthest); times++ {
			ways += math.Pow(fanOut, float64(times))
		}
		paths = min(paths*min(ways, most), most)
	}
	if n.Selector != plan.AllPaths {
		return min(paths, float64(o.Snapshot.Vertices().Limit())*float64(max(n.Wanted, 1)))
	}
	return paths
}

// pathAccesses lists the ways to run a search from known vertices: from its start, from its end, or between the two.
func (o *optimizer) pathAccesses(n *plan.Paths, bindings []binding) (ways []access) {
	var both access
	fromOne := max(n.Rows/max(float64(o.Snapshot.Vertices().Limit()), 1), 1)
	for side, end := range [...]*expr.Column{n.Start, n.End} {
		column := slices.Index(n.Columns(), end)
		if at := slices.IndexFunc(bindings, func(b binding) bool { return b.op == expr.Equal && b.column == column }); at >= 0 {
			way := access{keys: make([]*expr.Expr, 2), used: []*expr.Expr{bindings[at].condition}, seek: fromOne * pathCost}
			way.keys[side] = bindings[at].value
			ways, both.keys, both.used = append(ways, way), append(both.keys, bindings[at].value), append(both.used, bindings[at].condition)
		}
	}
	if len(ways) < 2 {
		return ways
	}
	if both.seek = fromOne * pathCost; n.CanMeetInMiddle() {
		both.seek = 2 * math.Sqrt(fromOne) * pathCost
	}
	return []access{both}
}

func (p *joinPlanner) buildPaths(input plan.Node, n *plan.Paths, kind plan.JoinKind, way *access, conditions []*expr.Expr) plan.Node {
	p.build(n)
	n.Input, n.Kind, n.Condition = input, kind, p.remaining(conditions, way.used)
	for side, key := range way.keys {
		n.Ends[side] = p.rename(key)
	}
	return n
}

// searchForEnds makes a search that is read only for which vertices it connects stop at one path for each pair.
func searchForEnds(n *plan.Paths, need multiplicity) {
	if need == atLeastOnce && len(n.Measures) == 0 {
		n.Selector, n.Wanted = plan.AnyPath, 1
	}
}

// dropUnusedSteps removes the plans for a direction in which a search does not go.
func dropUnusedSteps(node plan.Node) {
	n, ok := node.(*plan.Paths)
	if !ok || n.MeetsInMiddle() {
		return
	}
	for _, segment := range n.Segments {
		if n.Ends[plan.Forward] != nil {
			segment.Steps[plan.Backward] = nil
		} else {
			segment.Steps[plan.Forward] = nil
		}
	}
}
