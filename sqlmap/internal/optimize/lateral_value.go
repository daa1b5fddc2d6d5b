package optimize

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// lateralValue builds the join with a lateral relation that is one aggregate over a walk as a
// scalar subquery, which runs for a batch of rows at once. It returns nil for any other relation.
func (p *joinPlanner) lateralValue(s *step, left plan.Node) plan.Node {
	node, conditions := s.relation.node, s.conditions
	if filter, ok := node.(*plan.Filter); ok {
		node, conditions = filter.Input, append(filter.Condition.Conjuncts(), conditions...)
	}
	aggregate, ok := node.(*plan.Aggregate)
	if !ok || !p.GraphRewrites || !aggregate.Scalar || len(aggregate.Columns()) != 1 || !isPlainJoin(aggregate.Input) || plan.IsVolatile(s.relation.node) {
		return nil
	}
	// There is always one row, so a left join differs from an inner one only under a condition.
	if kind := s.relation.kind; kind != plan.Inner && (kind != plan.Left || len(conditions) > 0) {
		return nil
	}
	if !plan.Contains(aggregate, func(node plan.Node) bool { return startsAtVertex(node, s.relation.outer) }) {
		return nil
	}
	call := aggregate.Calls[0]
	column := call.Column
	call.Column = new(*column)
	value := plan.Nest(expr.ScalarSubquery, column.Type, plan.NewProject(aggregate, call.Column.Ref()), p.renames)
	compute := &plan.Compute{Input: left, Cols: []*expr.Column{column}, Values: []*expr.Expr{value}}
	return plan.Where(compute, p.remaining(conditions, nil).Conjuncts()...)
}
