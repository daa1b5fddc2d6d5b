package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// pushFilters returns node filtered by some conditions, with those and its own
// moved as far down as they keep their meaning. Volatile ones stay. Conditions
// from lower down remain ahead of the others, since they may guard them.
func (o *optimizer) pushFilters(node plan.Node, conditions []*expr.Expr) plan.Node {
	if slices.ContainsFunc(conditions, isNever) && !plan.IsVolatile(node) {
		return &plan.Values{Cols: node.Columns()}
	}
	var down []*expr.Expr
	switch n := node.(type) {
	case *plan.Filter:
		volatile, movable := partition(n.Condition.Conjuncts(), (*expr.Expr).IsVolatile)
		return plan.Where(o.pushFilters(n.Input, append(movable, conditions...)), volatile...)
	case *plan.Scan:
		costly, cheap := partition(append(n.Filter.Conjuncts(), conditions...), runsSubqueryForEachRow)
		calling, bare := partition(cheap, (*expr.Expr).CallsAnything) // what cannot fail may go first
		n.Filter = expr.Conjunction(slices.Concat(bare, calling, costly))
		return n
	case *plan.Join:
		return o.pushIntoJoin(n, conditions)
	case *plan.Append:
		conditions, down = partition(conditions, hasSubquery)
		for i, branch := range n.Branches {
			n.Branches[i] = o.pushIntoBranch(branch.(*plan.Project), n.Cols, down)
		}
		return plan.Where(n, conditions...)
	case *plan.Sort, *plan.Lock:
		conditions, down = nil, conditions
	case *plan.Compute:
		if !hasVolatileExpr(n) {
			conditions, down = partition(conditions, func(c *expr.Expr) bool { return c.Reads(n.Cols) })
		}
	case *plan.Unroll:
		if !hasVolatileExpr(n) {
			conditions, down = partition(conditions, func(c *expr.Expr) bool { return c.Reads(n.Cols) })
		}
	case *plan.Aggregate:
		conditions, down = o.splitAtAggregate(n, conditions)
	case *plan.Window:
		conditions, down = splitAtWindow(n, conditions)
	}
	for _, input := range node.Inputs() {
		*input = o.pushFilters(*input, down)
	}
	return plan.Where(node, conditions...)
}

func runsSubqueryForEachRow(e *expr.Expr) bool {
	return e.Contains(func(inner *expr.Expr) bool { return inner.Op == expr.Nested && len(inner.Subquery.Outer) > 0 })
}

func (o *optimizer) translate(conditions []*expr.Expr, replacements map[*expr.Column]*expr.Expr) (translated []*expr.Expr) {
	for _, condition := range conditions {
		translated = append(translated, o.simplify(condition.Substitute(replacements)).Conjuncts()...)
	}
	return translated
}

func (o *optimizer) pushIntoBranch(branch *plan.Project, columns []*expr.Column, conditions []*expr.Expr) plan.Node {
	// What is volatile or large is computed once, below the conditions.
	compute := &plan.Compute{Input: branch.Input}
	for i, value := range branch.Values {
		if len(conditions) > 0 && (value.IsVolatile() || !value.FitsIn(inlinedNodes)) {
			branch.Input, branch.Values[i] = compute, compute.Add(columns[i].Name, value).Ref()
		}
	}
	branch.Input = o.pushFilters(branch.Input, o.translate(conditions, substitution(columns, branch.Values)))
	return branch
}

// splitAtAggregate finds the conditions that keep or drop whole groups. Their
// keys must be of types whose equal values cannot be told apart, as 1.0 and 1.00 can.
func (o *optimizer) splitAtAggregate(n *plan.Aggregate, conditions []*expr.Expr) (above, below []*expr.Expr) {
	if n.Scalar {
		return conditions, nil
	}
	keys := map[*expr.Column]*expr.Expr{}
	for _, key := range n.Keys {
		if t := key.Value.Type; t.SortKey == nil && t.Rep != types.FloatRep && !key.Value.IsVolatile() && !hasSubquery(key.Value) {
			keys[key.Column] = key.Value
		}
	}
	others := slices.DeleteFunc(n.Columns(), func(c *expr.Column) bool { return keys[c] != nil })
	above, below = partition(conditions, func(c *expr.Expr) bool { return c.Reads(others) })
	return above, o.translate(below, keys)
}

// splitAtWindow finds the conditions that keep or drop whole partitions, likewise.
func splitAtWindow(n *plan.Window, conditions []*expr.Expr) (above, below []*expr.Expr) {
	others := slices.DeleteFunc(slices.Clone(n.Columns()), func(c *expr.Column) bool {
		return c.Type.SortKey == nil && c.Type.Rep != types.FloatRep &&
			slices.ContainsFunc(n.Partition, func(key *expr.Expr) bool { return key.Column == c || key.Op == expr.VID && key.Args[0].Column == c })
	})
	return partition(conditions, func(c *expr.Expr) bool { return c.Reads(others) })
}

func (o *optimizer) pushIntoJoin(n *plan.Join, conditions []*expr.Expr) plan.Node {
	weakenOuterJoin(n, conditions)
	if replaced := o.antiJoin(n, conditions); replaced != nil {
		return replaced
	}
	left, right := n.Left.Columns(), n.Right.Columns()
	readsLeft := func(c *expr.Expr) bool { return c.Reads(left) }
	readsRight := func(c *expr.Expr) bool { return c.Reads(right) }
	own, movable := partition(n.Condition.Conjuncts(), (*expr.Expr).IsVolatile)
	var toLeft, toRight []*expr.Expr
	switch n.Kind {
	case plan.Inner:
		movable, toLeft = partition(append(movable, conditions...), readsRight)
		conditions = nil
	case plan.Semi:
		movable, toLeft = partition(movable, readsRight)
		toLeft, conditions = append(toLeft, conditions...), nil
	case plan.Left, plan.Anti:
		conditions, toLeft = partition(conditions, readsRight)
	}
	switch {
	case n.Lateral:
		movable, toRight = nil, movable
	case n.Kind != plan.Full:
		movable, toRight = partition(movable, readsLeft)
	}
	n.Left, n.Right = o.pushFilters(n.Left, toLeft), o.pushFilters(n.Right, toRight)
	n.Condition = expr.Conjunction(append(movable, own...))
	return plan.Where(n, conditions...)
}
