package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// lateralValues builds the join with a lateral relation that aggregates all of a walk as a scalar subquery
// for each call, since those run for a batch of rows at once. It returns nil for any other relation.
func (p *joinPlanner) lateralValues(s *step, left plan.Node) plan.Node {
	node, conditions := s.relation.node, s.conditions
	if filter, ok := node.(*plan.Filter); ok {
		node, conditions = filter.Input, append(filter.Condition.Conjuncts(), conditions...)
	}
	aggregate, ok := node.(*plan.Aggregate)
	if !ok || !p.GraphRewrites || !aggregate.Scalar || len(aggregate.Carried) > 0 || !isPlainJoin(aggregate.Input) || plan.IsVolatile(s.relation.node) {
		return nil
	}
	if len(aggregate.Calls) != 1 && !splitsByCall(aggregate) {
		return nil
	}
	// There is always one row, so a left join differs from an inner one only under a condition.
	if kind := s.relation.kind; kind != plan.Inner && (kind != plan.Left || len(conditions) > 0) {
		return nil
	}
	if !plan.Contains(aggregate, func(node plan.Node) bool { return startsAtVertex(node, s.relation.outer) }) {
		return nil
	}
	compute := &plan.Compute{Input: left, Cols: aggregate.Columns()}
	for _, call := range aggregate.Calls {
		copies := columnCopies{}
		alone := &plan.Aggregate{Input: copies.ofPlainJoin(aggregate.Input), Calls: []*plan.AggregateCall{call}, Scalar: true}
		call.Column = new(*call.Column)
		plan.Substitute(alone, copies)
		compute.Values = append(compute.Values, plan.Nest(expr.ScalarSubquery, call.Column.Type, plan.NewProject(alone, call.Column.Ref()), p.renames))
	}
	return plan.Where(compute, p.remaining(conditions, nil).Conjuncts()...)
}

// splitsByCall reports whether each of an aggregate's calls may take a walk of its own. Two walks
// can differ in their order, so two lists, which would no longer line up, have to share one.
func splitsByCall(n *plan.Aggregate) bool {
	const mostCalls = 8 // beyond which the walks cost more than one for each row does
	lists, _ := partition(n.Calls, func(call *plan.AggregateCall) bool { return call.Function.Folding == expr.InOrder })
	return len(n.Calls) > 1 && len(n.Calls) <= mostCalls && len(lists) <= 1 && !plan.Contains(n.Input, runsSubquery)
}

func runsSubquery(node plan.Node) bool {
	return slices.ContainsFunc(node.Exprs(), func(e **expr.Expr) bool { return hasSubquery(*e) })
}

// columnCopies maps the columns of a subtree to those of its copy.
type columnCopies map[*expr.Column]*expr.Expr

func (c columnCopies) of(columns []*expr.Column) (copies []*expr.Column) {
	for _, column := range columns {
		copied := new(*column)
		c[column], copies = copied.Ref(), append(copies, copied)
	}
	return copies
}

// ofPlainJoin copies a subtree that isPlainJoin accepts. Its expressions still read the
// original's columns, and share their subqueries with it.
func (c columnCopies) ofPlainJoin(node plan.Node) plan.Node {
	switch n := node.(type) {
	case *plan.Scan:
		return &plan.Scan{Table: n.Table, Alias: n.Alias, Cols: c.of(n.Cols), Places: slices.Clone(n.Places), Filter: n.Filter}
	case *plan.Filter:
		return &plan.Filter{Input: c.ofPlainJoin(n.Input), Condition: n.Condition}
	case *plan.Project:
		return &plan.Project{Input: c.ofPlainJoin(n.Input), Cols: c.of(n.Cols), Values: slices.Clone(n.Values)}
	case *plan.Append:
		union := &plan.Append{Cols: c.of(n.Cols)}
		for _, branch := range n.Branches {
			union.Branches = append(union.Branches, c.ofPlainJoin(branch))
		}
		return union
	}
	join := *node.(*plan.Join)
	join.Left, join.Right = c.ofPlainJoin(join.Left), c.ofPlainJoin(join.Right)
	return &join
}
