package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// dropNeedlessDistinct removes DISTINCT from each call whose argument and group together decide the row of every
// table in a join, as in count(DISTINCT src) … GROUP BY dst. Two ends decide an edge while its type has only one rank.
func (o *optimizer) dropNeedlessDistinct(node plan.Node) {
	n, ok := node.(*plan.Aggregate)
	if !ok || !o.GraphRewrites {
		return
	}
	for _, call := range n.Calls {
		var rows rowSources
		if !call.Distinct || len(call.Args) != 1 || call.Function.Folding == expr.InOrder || !rows.add(n.Input) {
			continue
		}
		known := map[*expr.Column]bool{}
		for _, value := range append(plan.NamedValues(n.Keys), call.Args[0]) {
			if vertex := vertexIn(value); vertex != nil {
				value = vertex
			}
			if value.Op == expr.ColumnRef {
				known[value.Column] = true
			}
		}
		if oneRank, areDecided := rows.decidedBy(known); areDecided && (Assumptions{oneRank: oneRank}).Hold(o.Snapshot) {
			call.Distinct, o.assumed.oneRank = false, append(o.assumed.oneRank, oneRank...)
		}
	}
}

// rowSources is the scans of a join, and the pairs of vertex columns of which the first decides the second.
type rowSources struct {
	scans []*plan.Scan
	links [][2]*expr.Column
}

// add reports false for a node that has rows from anything but scans.
func (r *rowSources) add(node plan.Node) bool {
	switch n := node.(type) {
	case *plan.Scan:
		r.scans = append(r.scans, n)
		return true
	case *plan.Filter:
		return r.add(n.Input)
	case *plan.Join:
		if n.Kind == plan.Full || n.Kind >= plan.Semi {
			return n.Kind != plan.Full && r.add(n.Left)
		}
		left, right := n.Left.Columns(), n.Right.Columns()
		for _, c := range n.Condition.Conjuncts() {
			for side := 0; c.Op == expr.Equal && c.Args[0].Type == types.Vertex && side < 2; side++ {
				from, to := c.Args[side].Column, c.Args[1-side].Column
				if slices.Contains(left, from) && slices.Contains(right, to) || n.Kind == plan.Inner && from != nil && to != nil {
					r.links = append(r.links, [2]*expr.Column{from, to})
				}
			}
		}
		return r.add(n.Left) && r.add(n.Right)
	}
	return false
}

// decidedBy reports whether some columns decide the key of every scan, given that some edge types have one rank.
func (r *rowSources) decidedBy(known map[*expr.Column]bool) (oneRank []*catalog.Table, _ bool) {
	for range r.links {
		for _, link := range r.links {
			known[link[1]] = known[link[1]] || known[link[0]]
		}
	}
	for _, scan := range r.scans {
		def := scan.Table
		if def.Kind == catalog.Plain || slices.ContainsFunc(def.Ends(), func(place int) bool { return !known[scan.At(place)] }) {
			return nil, false
		}
		if def.Kind == catalog.Edge && !known[scan.At(def.Key[catalog.Rank])] {
			oneRank = append(oneRank, def)
		}
	}
	return oneRank, true
}

// dropDistinctEdges removes each DISTINCT of edges, such as the UNION of both directions, whose consumer
// would not notice duplicates. Its edges can then be walked. It reports whether it changed anything.
func dropDistinctEdges(node plan.Node, need multiplicity) (changed bool) {
	for i, input := range node.Inputs() {
		inputNeed := needOfInput(node, i, need)
		if n, ok := (*input).(*plan.Aggregate); ok && inputNeed == atLeastOnce && isDistinctEdges(n) {
			*input, changed = &plan.Compute{Input: n.Input, Cols: n.Columns(), Values: plan.NamedValues(n.Keys)}, true
		}
		changed = dropDistinctEdges(*input, inputNeed) || changed
	}
	return changed
}

// isDistinctEdges wants two ends among the keys, and no key whose equal values can be told apart.
func isDistinctEdges(n *plan.Aggregate) bool {
	vertices := 0
	for _, key := range n.Keys {
		if t := key.Value.Type; t.Rep != types.IntRep || t.SortKey != nil || key.Value.Unlabelled().Op != expr.ColumnRef {
			return false
		} else if t == types.Vertex {
			vertices++
		}
	}
	return vertices >= 2 && len(n.Calls)+len(n.Carried) == 0 && !n.Ordered && plan.OnlyScans(n.Input, catalog.Edge)
}
