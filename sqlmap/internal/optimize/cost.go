package optimize

import (
	"math"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// What the executor spends on a row, in rough nanoseconds.
const (
	scanCost      = 1
	conditionCost = 0.7
	// boundCost is testing a stored integer against a range.
	boundCost = 0.15
	// seekCost is finding a vertex in a CSR, and indexCost a key in an index.
	seekCost  = 6
	indexCost = 100
	// searchCost is halving a list of neighbours.
	searchCost = 0.5
	// bitCost is testing a vertex in a bitmap.
	bitCost = 2
	// pairCost is listing one match of a join.
	pairCost  = 3
	buildCost = 30
	probeCost = 10
	groupCost = 8
	// startCost is setting a subtree up, which a lateral join pays for each row.
	startCost = 1000
)

// Guesses for the sizes that are known only when a statement runs.
const (
	arrayLength  = 10
	functionRows = 1000
	systemRows   = 100
	feedRows     = 1000
	// recursiveRounds is how many times a recursive step is taken to run.
	recursiveRounds = 10
)

// estimateOver estimates a node that is not a join, from the estimates of its inputs.
func (o *optimizer) estimateOver(node plan.Node, estimate func(plan.Node) plan.Estimate) plan.Estimate {
	var total plan.Estimate
	for _, input := range node.Inputs() {
		each := estimate(*input)
		total.Rows, total.Cost = total.Rows+each.Rows, total.Cost+each.Cost
	}
	in := total.Rows
	total.Cost += in * conditionCost
	switch n := node.(type) {
	case *plan.Scan:
		total.Cost = o.tableRows(n.Table) * scanCost
		total.Rows = o.tableRows(n.Table) * o.selectivityOfAll(n.Filter.Conjuncts())
	case *plan.Filter:
		total.Rows *= o.selectivity(n.Condition)
	case *plan.Values:
		total.Rows = float64(len(n.Rows))
	case *plan.FunctionScan:
		total.Rows = functionRows
	case *plan.Algorithm:
		for _, scan := range n.Reads {
			total.Cost += o.tableRows(scan.Table) * conditionCost
			total.Rows = min(total.Rows+o.tableRows(scan.Table), float64(o.Snapshot.Vertices().Limit()))
		}
	case *plan.SystemScan:
		if total.Rows = systemRows; n.Relation.Size != nil {
			total.Rows = float64(n.Relation.Size(o.Snapshot))
		}
	case *plan.Feed:
		total.Rows = feedRows
	case *plan.CTEScan:
		o.optimize(n.CTE.Body, exactly)
		total.Rows = n.CTE.Body.Rows
	case *plan.Paths:
		total.Rows = estimate(n.Input).Rows * o.pathsFromOne(n, estimate)
		total.Cost = total.Rows * pathCost
	case *plan.Vertices:
		total.Rows = float64(o.Snapshot.Vertices().Limit())
	case *plan.Recursive, *plan.Reach:
		total.Rows, total.Cost = in*recursiveRounds, total.Cost*recursiveRounds
	case *plan.Lookup:
		total.Rows *= o.selectivityOfAll(n.Condition().Conjuncts())
	case *plan.Unroll:
		total.Rows *= arrayLength
	case *plan.GroupingSets:
		total.Rows *= float64(len(n.Sets))
	case *plan.Sort, *plan.Window:
		total.Cost += in * math.Log2(in+2)
	case *plan.Limit:
		if n.Count != nil && n.Count.Op == expr.Constant && !n.Count.Value.Null {
			total.Rows = min(in, float64(n.Count.Value.Int))
		}
	case *plan.Aggregate:
		groups := 1.0
		for _, key := range n.Keys {
			groups *= o.distinct(key.Value)
		}
		total.Rows, total.Cost = min(in, groups), total.Cost+in*groupCost
	}
	total.Rows = max(total.Rows, 1)
	return total
}

// annotate fills in the estimates that the join search has not.
func (o *optimizer) annotate(node plan.Node) plan.Estimate {
	if estimate := o.estimateOver(node, o.annotate); node.Estimated().Rows == 0 {
		*node.Estimated() = estimate
	}
	return *node.Estimated()
}
