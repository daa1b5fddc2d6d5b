package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// closeCycles merges a hop to a new vertex, and the joins with edges between that vertex
// and known ones, into an Intersect. That looks only at the ends of edges. So where
// properties are read or tested, it just finds the vertex, and the edges are then sought again.
func closeCycles(node plan.Node) plan.Node {
	closing, ok := node.(*plan.Expand)
	if !ok || !closing.WalksEdges() || len(closing.Keys) != 2 || closing.Kind != plan.Inner && closing.Kind != plan.Semi || !keysCanRepeat(closing) {
		return node
	}
	result, hopAgain := asIntersect(closing.Input)
	if result == nil {
		return node
	}
	found := slices.IndexFunc(closing.Keys, func(key *expr.Expr) bool { return key.Column == result.Vertex })
	if found < 0 || closing.Keys[1-found].Reads(closing.Input.Columns()[len(result.Input.Columns()):]) {
		return node
	}
	leg := legOf(closing, 1-found)
	isWhole := hopAgain == nil && closing.IsUnfiltered() && (closing.Kind == plan.Inner && len(closing.Reached) == 0 || closing.Kind == plan.Semi && closing.Condition == nil)
	leg.Once = !isWhole || closing.Kind == plan.Semi
	result.Estimate, result.Legs = closing.Estimate, append(result.Legs, leg)
	if isWhole {
		result.Condition = expr.Conjunction(append(result.Condition.Conjuncts(), closing.Condition.Conjuncts()...))
		return result
	}
	if closing.Input = result; hopAgain != nil {
		closing.Input, hopAgain.Estimate = hopAgain, closing.Estimate
	}
	return closing
}

// asIntersect returns a hop as a new Intersect, or nil. If that cannot stand
// for the hop alone, again is the Expand above it that finds the hop's edges.
func asIntersect(node plan.Node) (result *plan.Intersect, again *plan.Expand) {
	if n, ok := node.(*plan.Intersect); ok {
		return new(*n), nil
	}
	hop, ok := node.(*plan.Expand)
	if !ok || !hop.WalksEdges() || hop.Kind != plan.Inner || len(hop.Keys) != 1 || !keysCanRepeat(hop) {
		return nil, nil
	}
	far := 0
	for far < len(hop.Reached) && !plan.IsFarEnd(hop.Arms, far) {
		far++
	}
	if far == len(hop.Reached) {
		return nil, nil
	}
	result = &plan.Intersect{Input: hop.Input, Vertex: hop.Reached[far], Legs: []plan.Leg{legOf(hop, 0)}}
	if hop.IsUnfiltered() && len(hop.Reached) == 1 {
		result.Matching = hop.Matching
		return result, nil
	}
	result.Legs[0].Once = true
	again = &plan.Expand{
		Matching: hop.Matching, Input: result, Keys: []*expr.Expr{hop.Keys[0], result.Vertex.Ref()},
		Arms: slices.Clone(hop.Arms), Reached: slices.Delete(slices.Clone(hop.Reached), far, far+1),
	}
	for i, arm := range again.Arms {
		again.Arms[i].Values = slices.Delete(slices.Clone(arm.Values), far, far+1)
	}
	return result, again
}

func keysCanRepeat(n *plan.Expand) bool {
	return !slices.ContainsFunc(n.Keys, func(key *expr.Expr) bool { return key.IsVolatile() || hasSubquery(key) })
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
