package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// lookupsPerScannedRow is how many lookups, for each row of a tag, cost as much as filtering all of it once.
const lookupsPerScannedRow = 0.25

// filterByBitmap replaces many lookups in tags, which only test the vertex, by
// tests of a bitmap that is computed once. Straight after a hop, the hop tests
// it itself, on the neighbours where they lie.
func (o *optimizer) filterByBitmap(node plan.Node) plan.Node {
	lookup, ok := node.(*plan.Expand)
	if !ok || !onlyTestsVertex(lookup) {
		return node
	}
	members := &plan.Append{Cols: []*expr.Column{{Name: "vid", Type: types.Vertex}}}
	rows, isFiltered := 0.0, false
	for _, arm := range lookup.Arms {
		scan := *arm.Scan
		if !isSelfContained(&scan) || canFail(scan.Filter) {
			return node
		}
		vid := scan.Table.Key[catalog.VID]
		if scan.Cols, scan.Places = slices.Clip(scan.Cols), slices.Clip(scan.Places); scan.At(vid) == nil {
			scan.Read(vid)
		}
		members.Branches = append(members.Branches, plan.NewProject(&scan, scan.At(vid).Ref()))
		rows, isFiltered = rows+o.tableRows(scan.Table), isFiltered || scan.Filter != nil
	}
	if lookup.Input.Estimated().Rows < rows*lookupsPerScannedRow {
		return node
	}
	set := plan.NewProject(members, members.Cols[0].Ref())
	if len(members.Branches) == 1 {
		set = members.Branches[0].(*plan.Project)
	}
	hop, ok := lookup.Input.(*plan.Expand)
	if ok && hop.WalksEdges() && hop.Kind == plan.Inner && hop.Targets == nil && lookup.Kind != plan.Anti {
		if at := slices.Index(hop.Reached, lookup.Keys[0].Column); at >= 0 && plan.IsFarEnd(hop.Arms, at) {
			hop.Targets, hop.Estimate = set, lookup.Estimate
			return hop
		}
	}
	if !isFiltered && len(lookup.Arms) == 1 {
		return node
	}
	join := plan.NewJoin(max(lookup.Kind, plan.Semi), lookup.Input, set.Input, nil)
	join.Estimate, join.LeftKeys, join.RightKeys = lookup.Estimate, lookup.Keys, set.Values
	return join
}

func onlyTestsVertex(n *plan.Expand) bool {
	inTags := n.Arms[0].Index == nil && n.Arms[0].Scan.Table.Kind == catalog.Tag
	return inTags && len(n.Reached) == 0 && n.Condition == nil && (n.Kind >= plan.Semi || n.Kind == plan.Inner && len(n.Arms) == 1)
}

// canFail reports whether e may raise an error, which it must not for a row that the query would never have reached.
func canFail(e *expr.Expr) bool {
	return e.Contains(func(inner *expr.Expr) bool {
		return inner.Op == expr.Nested || inner.Op == expr.Apply && inner.Type != types.Bool && readsAnyColumn(inner)
	})
}
