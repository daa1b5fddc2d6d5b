package optimize

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// chooseHashKeys makes the equalities between the two sides of a join its keys.
func chooseHashKeys(node plan.Node) plan.Node {
	n, ok := node.(*plan.Join)
	if !ok || n.Lateral || n.Probes != nil {
		return node
	}
	left, right := n.Left.Columns(), n.Right.Columns()
	var rest []*expr.Expr
	for _, condition := range n.Condition.Conjuncts() {
		if l, r, ok := splitEquality(condition, left, right); ok {
			n.LeftKeys, n.RightKeys = append(n.LeftKeys, l), append(n.RightKeys, r)
		} else {
			rest = append(rest, condition)
		}
	}
	n.Condition, n.Reusable = expr.Conjunction(rest), isSelfContained(plan.NewProject(n.Right, n.RightKeys...))
	return n
}

// isSelfContained reports whether a subtree gives the same rows whenever a statement runs it.
func isSelfContained(root plan.Node) bool {
	return len(plan.FreeColumns(root)) == 0 && !plan.IsVolatile(root) && !plan.Contains(root, func(node plan.Node) bool {
		_, isFeed := node.(*plan.Feed)
		return isFeed
	})
}
