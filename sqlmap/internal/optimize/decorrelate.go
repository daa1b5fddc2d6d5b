package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// decorrelate makes an ordinary join of a lateral one whose right side reads the
// left only in conditions that can be moved up to the join.
func decorrelate(node plan.Node) plan.Node {
	join, ok := node.(*plan.Join)
	if !ok || !join.Lateral || plan.IsVolatile(join.Right) {
		return node
	}
	left := join.Left.Columns()
	var lifted []*expr.Expr
	join.Right = liftConditions(join.Right, left, &lifted)
	if join.Lateral = slices.ContainsFunc(plan.FreeColumns(join.Right), func(c *expr.Column) bool { return slices.Contains(left, c) }); join.Lateral {
		join.Right = plan.Where(join.Right, lifted...)
	} else {
		join.Condition = expr.Conjunction(append(lifted, join.Condition.Conjuncts()...))
	}
	return join
}

// liftConditions moves to *lifted the conditions that read outer columns and would do the same above node.
func liftConditions(node plan.Node, outer []*expr.Column, lifted *[]*expr.Expr) plan.Node {
	lift := func(condition *expr.Expr) []*expr.Expr {
		correlated, rest := partition(condition.Conjuncts(), func(c *expr.Expr) bool { return c.Reads(outer) })
		*lifted = append(*lifted, correlated...)
		return rest
	}
	switch n := node.(type) {
	case *plan.Filter:
		input := liftConditions(n.Input, outer, lifted)
		return plan.Where(input, lift(n.Condition)...)
	case *plan.Scan:
		n.Filter = expr.Conjunction(lift(n.Filter))
	case *plan.Compute:
		n.Input = liftConditions(n.Input, outer, lifted)
	case *plan.Join:
		if n.Kind != plan.Full {
			n.Left = liftConditions(n.Left, outer, lifted)
		}
		if n.Kind == plan.Inner {
			n.Right = liftConditions(n.Right, outer, lifted)
			n.Condition = expr.Conjunction(lift(n.Condition))
		}
	}
	return node
}
