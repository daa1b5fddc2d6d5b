package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// closeCycles merges a hop to a new vertex, and the tests for edges between
// that vertex and known ones, into an Intersect. Nothing may read or filter
// the properties of those edges, since only their ends are looked at.
func closeCycles(node plan.Node) plan.Node {
	closing, ok := node.(*plan.Expand)
	if !ok || !isBareHop(closing) || len(closing.Keys) != 2 || len(closing.Reached) > 0 {
		return node
	}
	var result plan.Intersect
	switch hop := closing.Input.(type) {
	case *plan.Intersect:
		result = *hop
	case *plan.Expand:
		if !isBareHop(hop) || len(hop.Keys) != 1 || len(hop.Reached) != 1 || !isFarEnd(hop.Arms, 0) {
			return node
		}
		result = plan.Intersect{Matching: hop.Matching, Input: hop.Input, Vertex: hop.Reached[0], Legs: []plan.Leg{legOf(hop, 0)}}
	default:
		return node
	}
	found := slices.IndexFunc(closing.Keys, func(key *expr.Expr) bool { return key.Column == result.Vertex })
	if found < 0 || closing.Keys[1-found].Reads([]*expr.Column{result.Vertex}) {
		return node
	}
	result.Estimate, result.Legs = closing.Estimate, append(result.Legs, legOf(closing, 1-found))
	result.Condition = expr.Conjunction(append(result.Condition.Conjuncts(), closing.Condition.Conjuncts()...))
	return &result
}

func isBareHop(n *plan.Expand) bool {
	return n.WalksEdges() && n.Kind == plan.Inner && !slices.ContainsFunc(n.Arms, func(arm plan.Arm) bool { return arm.Scan.Filter != nil })
}

// legOf returns the edges of an Expand as seen from one of its keys.
func legOf(n *plan.Expand, key int) plan.Leg {
	leg := plan.Leg{From: n.Keys[key]}
	for _, arm := range n.Arms {
		if key == 1 {
			arm.Direction = arm.Direction.Reversed()
		}
		leg.Arms = append(leg.Arms, plan.Arm{Scan: &plan.Scan{Table: arm.Scan.Table, Alias: arm.Scan.Alias}, Direction: arm.Direction})
	}
	return leg
}
