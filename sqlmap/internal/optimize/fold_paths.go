package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// multiplicity says what a node's consumer needs to know about rows that are alike.
type multiplicity uint8

const (
	exactly     multiplicity = iota // each must be there
	counted                         // one will do, with their number
	atLeastOnce                     // one will do
)

// needOfInput returns what a node needs of one input, given what is needed of the node.
func needOfInput(node plan.Node, input int, need multiplicity) multiplicity {
	if hasVolatileExpr(node) {
		return exactly
	}
	switch n := node.(type) {
	case *plan.Aggregate:
		return needOfAggregate(n)
	case *plan.Filter, *plan.Compute, *plan.Intersect:
		return need
	case *plan.Expand, *plan.Paths:
		if input == 0 {
			return need
		}
	case *plan.Join:
		switch {
		case n.Kind == plan.Full || n.Lateral && plan.IsVolatile(n.Right):
		case input == 0:
			return need
		case n.Kind >= plan.Semi || need == atLeastOnce:
			return atLeastOnce
		}
	case *plan.Project, *plan.Append:
		if need == atLeastOnce {
			return need
		}
	case *plan.Recursive:
		if n.Distinct {
			return atLeastOnce
		}
	case *plan.Reach:
		return atLeastOnce
	}
	return exactly
}

func needOfAggregate(n *plan.Aggregate) multiplicity {
	need := atLeastOnce
	for _, call := range n.Calls {
		switch {
		case call.Distinct || call.Function.Folding == expr.Idempotent:
		case call.Function.Folding == expr.Weighted && len(call.Order) == 0:
			need = min(need, counted)
		default:
			return exactly
		}
	}
	if n.Ordered {
		return exactly
	}
	return need
}

// foldPaths avoids listing paths whose consumer would only count them or drop their duplicates.
//
// A join whose right side nothing reads gives the number of its matches, which
// for a hop is a degree, and the numbers are multiplied. And before a hop, rows
// that differ only in columns that nothing reads are merged into one for each
// vertex, so that its edges are walked once.
func (o *optimizer) foldPaths(root plan.Node, need multiplicity) { o.foldInto(&root, need, nil) }

// foldInto folds the node at a place, of whose columns only live are read. It
// returns the columns whose product is the number of rows that each row stands for.
func (o *optimizer) foldInto(at *plan.Node, need multiplicity, live []*expr.Column) (weights []*expr.Expr) {
	if scan, ok := (*at).(*plan.Scan); ok && need != exactly {
		*at = o.scanByDegree(scan, live)
	}
	node := *at
	read := readBy(node)
	switch node.(type) {
	case *plan.Project, *plan.Aggregate:
	default:
		read = append(read, live...)
	}
	for i, input := range slices.Backward(node.Inputs()) {
		weights = o.foldInto(input, needOfInput(node, i, need), read)
	}
	if aggregate, ok := node.(*plan.Aggregate); ok {
		aggregate.Weight = product(weights)
		return nil
	}
	join, ok := node.(interface{ Matches() *plan.Matching })
	if !ok || needOfInput(node, 0, need) == exactly {
		return weights
	}
	if paths, ok := node.(*plan.Paths); ok {
		searchForEnds(paths, need)
	}
	m, input := join.Matches(), node.Inputs()[0]
	left := (*input).Columns()
	if m.ListsPairs() && !slices.ContainsFunc(node.Columns()[len(left):], func(c *expr.Column) bool { return slices.Contains(live, c) }) {
		expand, _ := node.(*plan.Expand)
		switch isSingle := need == atLeastOnce || expand != nil && isLookup(expand); {
		case isSingle && m.Kind == plan.Left:
			*at = *input
			return weights
		case isSingle:
			m.Kind = plan.Semi
		default:
			m.Count = &expr.Column{Name: "paths", Type: types.Int8}
		}
	}
	if needed, _ := partition(left, func(c *expr.Column) bool { return slices.Contains(read, c) }); len(needed) == 1 && o.isWorthMerging(node, needed[0], need) {
		*input, weights = mergeByVertex(*input, needed[0], need, weights)
	}
	if m.Count != nil {
		weights = append(weights, rowsOf(m))
	}
	return weights
}

// readBy lists the columns that a node reads, in its own expressions or in a lateral right side.
func readBy(node plan.Node) (columns []*expr.Column) {
	for _, e := range node.Exprs() {
		columns = append(columns, (*e).Columns()...)
	}
	if join, ok := node.(*plan.Join); ok && join.Lateral {
		columns = append(columns, plan.FreeColumns(join.Right)...)
	} else if ok && join.Probes != nil {
		columns = append(columns, join.Probes.Cols[0])
	}
	return columns
}

func product(factors []*expr.Expr) (result *expr.Expr) {
	for _, factor := range factors {
		if result == nil {
			result = factor
		} else {
			result = expr.NewCall(builtin.MultiplyInt8, types.Int8, result, factor)
		}
	}
	return result
}

// isWorthMerging reports whether a hop does enough for each row, on rows that repeat a vertex often enough.
func (o *optimizer) isWorthMerging(node plan.Node, vertex *expr.Column, need multiplicity) bool {
	hop, ok := node.(*plan.Expand)
	if !ok || vertex.Type != types.Vertex || !hop.WalksEdges() || !mayRepeat(hop.Input) {
		return false
	}
	readsOnlyDegree := !hop.ListsPairs() && hop.Targets == nil && hop.Condition == nil && hop.Arms[0].Scan.Filter == nil
	return !readsOnlyDegree && (need == atLeastOnce || hop.Input.Estimated().Rows*4 >= o.distinct(vertex.Ref()))
}

// mayRepeat reports whether a node is likely to give a vertex more than once.
func mayRepeat(node plan.Node) bool {
	switch n := node.(type) {
	case *plan.Scan:
		return n.Table.Kind != catalog.Tag
	case *plan.Filter, *plan.Compute:
		return mayRepeat(*n.Inputs()[0])
	case *plan.Expand:
		return n.ListsPairs() && !isLookup(n) && !plan.IsOneRow(n.Input) || mayRepeat(n.Input)
	case *plan.Join:
		return n.ListsPairs() || mayRepeat(n.Left)
	case *plan.Intersect, *plan.Append:
		return true
	}
	return false
}

func mergeByVertex(input plan.Node, vertex *expr.Column, need multiplicity, weights []*expr.Expr) (plan.Node, []*expr.Expr) {
	merged := &plan.Aggregate{Input: input, Keys: []plan.Named{{Column: vertex, Value: vertex.Ref()}}}
	if need == atLeastOnce {
		return merged, nil
	}
	paths := &expr.Column{Name: "paths", Type: types.Int8}
	merged.Weight, merged.Calls = product(weights), []*plan.AggregateCall{{Column: paths, Function: builtin.CountRows}}
	return merged, []*expr.Expr{paths.Ref()}
}

// scanByDegree replaces a scan that reads only one end of many edges by a hop from every vertex, which folding then counts.
func (o *optimizer) scanByDegree(scan *plan.Scan, live []*expr.Column) plan.Node {
	vertices := float64(o.Snapshot.Vertices().Limit())
	read, _ := partition(scan.Cols, func(c *expr.Column) bool { return slices.Contains(live, c) })
	if scan.Table.Kind != catalog.Edge || scan.Filter != nil || len(read) != 1 || read[0].Type != types.Vertex || o.tableRows(scan.Table) < 2*vertices {
		return scan
	}
	place, _ := scan.Place(read[0])
	return &plan.Expand{
		Estimate: plan.Estimate{Rows: o.distinct(read[0].Ref()), Cost: vertices * seekCost},
		Input:    &plan.Vertices{Vertex: read[0]}, Keys: []*expr.Expr{read[0].Ref()},
		Arms: []plan.Arm{{Scan: &plan.Scan{Table: scan.Table, Alias: scan.Alias}, Direction: csr.Direction(slices.Index(scan.Table.Ends(), place))}},
	}
}
