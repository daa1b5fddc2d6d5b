package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// verticesPerLookup is how many vertices of a space take as long to check, by whole words, as one does to look up.
const verticesPerLookup = 128

// dropTagTests removes a lookup which only tests that an edge's end has a tag, if every
// such end does. A pattern makes those tests to leave out dangling edges, which few graphs have.
func (o *optimizer) dropTagTests(node plan.Node) plan.Node {
	lookup, ok := node.(*plan.Expand)
	if !ok || !onlyTestsVertex(lookup) || lookup.Kind == plan.Anti ||
		lookup.Input.Estimated().Rows*verticesPerLookup < float64(o.Snapshot.Vertices().Limit()) {
		return node
	}
	var tags []*catalog.Table
	for _, arm := range lookup.Arms {
		if arm.Scan.Filter != nil {
			return node
		}
		tags = append(tags, arm.Scan.Table)
	}
	var needed Assumptions
	for _, end := range endsIn(lookup.Keys[0], lookup.Input) {
		needed.tagged = append(needed.tagged, taggedEnd{end, tags})
	}
	if needed.tagged == nil || !needed.Hold(o.Snapshot) {
		return node
	}
	o.assumed.tagged = append(o.assumed.tagged, needed.tagged...)
	return lookup.Input
}

// endsIn lists the ends of edges that e can be in a node's rows, or nil if it may be anything else, such as NULL.
func endsIn(e *expr.Expr, node plan.Node) (ends []edgeEnd) {
	if e.Op != expr.ColumnRef {
		return nil
	}
	switch n := node.(type) {
	case *plan.Scan:
		if place, found := n.Place(e.Column); found && n.Table.Kind == catalog.Edge && slices.Contains(n.Table.Ends(), place) {
			return []edgeEnd{{n.Table, csr.Direction(slices.Index(n.Table.Ends(), place))}}
		}
	case *plan.Expand:
		at := slices.Index(n.Reached, e.Column)
		if at < 0 {
			return endsIn(e, n.Input)
		}
		for _, arm := range n.Arms {
			own := endsIn(arm.Values[at], arm.Scan)
			if own == nil || n.Kind != plan.Inner {
				return nil
			}
			ends = append(ends, own...)
		}
	case *plan.Filter, *plan.Compute, *plan.Intersect:
		return endsIn(e, *n.Inputs()[0])
	case *plan.Join:
		if n.Kind != plan.Full {
			return endsIn(e, n.Left)
		}
	}
	return ends
}
