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

// filterByBitmap replaces many lookups in a tag, which only test the vertex, by
// tests of a bitmap that is computed once. Straight after a hop, the hop tests
// it itself, on the neighbours where they lie.
func (o *optimizer) filterByBitmap(node plan.Node) plan.Node {
	lookup, ok := node.(*plan.Expand)
	if !ok || !isLookup(lookup) || lookup.Kind == plan.Left || len(lookup.Reached) > 0 || lookup.Condition != nil {
		return node
	}
	scan := *lookup.Arms[0].Scan
	if lookup.Input.Estimated().Rows < o.tableRows(scan.Table)*lookupsPerScannedRow || !isSelfContained(&scan) || canFail(scan.Filter) {
		return node
	}
	vid := scan.Table.Key[catalog.VID]
	if scan.At(vid) == nil {
		scan.Cols = append(slices.Clip(scan.Cols), &expr.Column{Name: scan.Alias + ".vid", Type: types.Vertex})
		scan.Places = append(slices.Clip(scan.Places), vid)
	}
	hop, ok := lookup.Input.(*plan.Expand)
	if ok && hop.WalksEdges() && hop.Kind == plan.Inner && hop.Targets == nil && lookup.Kind != plan.Anti {
		if at := slices.Index(hop.Reached, lookup.Keys[0].Column); at >= 0 && isFarEnd(hop.Arms, at) {
			hop.Targets, hop.Estimate = plan.NewProject(&scan, scan.At(vid).Ref()), lookup.Estimate
			return hop
		}
	}
	if scan.Filter == nil {
		return node
	}
	join := plan.NewJoin(max(lookup.Kind, plan.Semi), lookup.Input, &scan, nil)
	join.Estimate, join.LeftKeys, join.RightKeys = lookup.Estimate, lookup.Keys, []*expr.Expr{scan.At(vid).Ref()}
	return join
}

// canFail reports whether e may raise an error, which it must not for a row that the query would never have reached.
func canFail(e *expr.Expr) bool {
	return e.Contains(func(inner *expr.Expr) bool {
		return inner.Op == expr.Nested || inner.Op == expr.Apply && inner.Type != types.Bool && readsAnyColumn(inner)
	})
}
