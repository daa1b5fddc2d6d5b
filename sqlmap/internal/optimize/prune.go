package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// prune stops nodes from making columns that nothing reads. If final, it also
// stops them from passing such columns on, after which no rule may ask for one.
func prune(root plan.Node, final bool) {
	p := pruner{final: final, read: map[*expr.Column]bool{}}
	p.visit(root)
}

// pruner goes down the plan, so that read holds what the nodes above have asked for.
type pruner struct {
	final bool
	read  map[*expr.Column]bool
}

func (p *pruner) note(e *expr.Expr) {
	if e.Op == expr.ColumnRef {
		p.read[e.Column] = true
	}
}

// wanted says which of some columns to keep. One whose value is volatile stays.
func (p *pruner) wanted(columns []*expr.Column, values ...[]*expr.Expr) []bool {
	keep := make([]bool, len(columns))
	for i, column := range columns {
		keep[i] = p.read[column] || slices.ContainsFunc(values, func(list []*expr.Expr) bool { return list[i].IsVolatile() })
	}
	return keep
}

func kept[T any](list []T, keep []bool) []T {
	if !slices.Contains(keep, false) {
		return list
	}
	var result []T
	for i, item := range list {
		if keep[i] {
			result = append(result, item)
		}
	}
	return result
}

func (p *pruner) visit(node plan.Node) plan.Node {
	if copier, ok := node.(interface{ KeepOnly([]*expr.Column) }); ok && p.final {
		columns := node.Columns()
		if compute, ok := node.(*plan.Compute); ok {
			for i, value := range compute.Values {
				p.read[compute.Cols[i]] = p.read[compute.Cols[i]] || value.IsVolatile()
			}
		}
		copier.KeepOnly(kept(columns, p.wanted(columns)))
	}
	switch n := node.(type) {
	case *plan.Compute:
		keep := p.wanted(n.Cols, n.Values)
		if n.Cols, n.Values = kept(n.Cols, keep), kept(n.Values, keep); len(n.Cols) == 0 {
			return p.visit(n.Input)
		}
	case *plan.Values:
		keep := p.wanted(n.Cols, n.Rows...)
		n.Cols = kept(n.Cols, keep)
		for i, row := range n.Rows {
			n.Rows[i] = kept(row, keep)
		}
	case *plan.Append:
		p.pruneUnion(n)
	case *plan.Aggregate:
		n.Carried = slices.DeleteFunc(n.Carried, func(named plan.Named) bool { return !p.read[named.Column] })
		n.Calls = slices.DeleteFunc(n.Calls, func(call *plan.AggregateCall) bool { return !p.read[call.Column] })
	case *plan.Window:
		if n.Calls = slices.DeleteFunc(n.Calls, func(call *plan.WindowCall) bool {
			return !p.read[call.Column] && !slices.ContainsFunc(call.Args, (*expr.Expr).IsVolatile)
		}); len(n.Calls) == 0 {
			return p.visit(n.Input)
		}
	case *plan.Expand:
		n.Condition.Walk(p.note)
		keep := p.wanted(n.Reached)
		n.Reached = kept(n.Reached, keep)
		for i, arm := range n.Arms {
			n.Arms[i].Values = kept(arm.Values, keep)
		}
	case *plan.Paths:
		n.Condition.Walk(p.note)
		n.Measures = slices.DeleteFunc(n.Measures, func(m plan.Measure) bool { return !p.read[m.Column] })
	case *plan.Join:
		if n.Probes != nil {
			p.read[n.Probes.Cols[0]] = true
		}
	case *plan.Insert:
		p.pruneScan(n.Written)
	case *plan.Modify:
		p.pruneScan(n.Written)
	}
	plan.EachExpr(node, p.note)
	for _, scan := range plan.Scans(node) {
		p.pruneScan(scan)
	}
	// The right side of a lateral join reads the left.
	for _, input := range slices.Backward(node.Inputs()) {
		*input = p.visit(*input)
	}
	return node
}

func (p *pruner) pruneScan(scan *plan.Scan) {
	keep := p.wanted(scan.Cols)
	scan.Cols, scan.Places = kept(scan.Cols, keep), kept(scan.Places, keep)
}

func (p *pruner) pruneUnion(n *plan.Append) {
	values := make([][]*expr.Expr, len(n.Branches))
	for i, branch := range n.Branches {
		values[i] = branch.(*plan.Project).Values
	}
	keep := p.wanted(n.Cols, values...)
	n.Cols = kept(n.Cols, keep)
	for _, branch := range n.Branches {
		project := branch.(*plan.Project)
		project.Cols, project.Values = kept(project.Cols, keep), kept(project.Values, keep)
	}
}
