package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// unnestSubqueries turns EXISTS, IN and ANY into semi joins, and their negations
// into anti joins, where they are conditions of a filter by themselves: there,
// NULL and false are the same. NOT IN qualifies only if neither side can be NULL.
func unnestSubqueries(node plan.Node) plan.Node {
	filter, ok := node.(*plan.Filter)
	if !ok {
		return node
	}
	candidates, rest := partition(filter.Condition.Conjuncts(), func(c *expr.Expr) bool { return becomesJoin(c, filter.Input) })
	node = plan.Where(filter.Input, rest...)
	for _, condition := range candidates {
		node = subqueryJoin(node, condition)
	}
	return node
}

// stripNots returns what a condition tests, and whether it is negated.
func stripNots(e *expr.Expr) (test *expr.Expr, negated bool) {
	for ; e.Op == expr.Not; e = e.Args[0] {
		negated = !negated
	}
	return e, negated
}

func becomesJoin(condition *expr.Expr, input plan.Node) bool {
	e, negated := stripNots(condition)
	if e.Op != expr.Nested || e.IsVolatile() || slices.ContainsFunc(e.Args, hasSubquery) {
		return false
	}
	switch project := e.Subquery.Plan.(*plan.Project); e.Subquery.Kind {
	case expr.ExistsSubquery:
		return e.Reads(input.Columns()) // otherwise it runs just once as it is
	case expr.InSubquery:
		return !negated || isNeverNull(e.Args[len(e.Args)-1], input) && isNeverNull(project.Values[0], project.Input)
	case expr.AnySubquery:
		return !negated
	}
	return false
}

func subqueryJoin(input plan.Node, condition *expr.Expr) plan.Node {
	e, negated := stripNots(condition)
	project := e.Subquery.Plan.(*plan.Project)
	plan.Substitute(project, substitution(e.Subquery.Outer, e.Args))
	rewrite(project, unnestSubqueries)
	join := plan.NewJoin(plan.Semi, input, project.Input, nil)
	if join.Lateral = true; negated {
		join.Kind = plan.Anti
	}
	switch e.Subquery.Kind {
	case expr.InSubquery:
		join.Condition = expr.NewTest(expr.Equal, e.Args[len(e.Args)-1], project.Values[0])
	case expr.AnySubquery:
		join.Condition = project.Values[0]
	default:
		join.Right = withoutDecoration(join.Right)
	}
	return join
}

// withoutDecoration strips the top nodes that cannot change whether there is a row.
func withoutDecoration(node plan.Node) plan.Node {
	switch n := node.(type) {
	case *plan.Compute, *plan.Sort:
		return withoutDecoration(*n.Inputs()[0])
	case *plan.Limit:
		if n.Offset == nil && n.Count.Unlabelled().Op == expr.Constant && n.Count.Unlabelled().Value.Int > 0 {
			return withoutDecoration(n.Input)
		}
	case *plan.Aggregate:
		if !n.Scalar {
			return withoutDecoration(n.Input)
		}
	}
	return node
}
