package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// A subquery or lateral join that stays correlated runs once for each outer row.
// These rules keep it from reading whole tables each time. It still runs only
// for the rows that need it, so its errors and empty results stay as they are.

// hashCorrelated makes a Lookup of the equalities between outer values and a part of the plan that reads none.
func hashCorrelated(node plan.Node) plan.Node {
	var input plan.Node
	var condition *expr.Expr
	switch n := node.(type) {
	case *plan.Scan:
		bare := *n
		input, condition, bare.Filter = &bare, n.Filter, nil
	case *plan.Filter:
		input, condition = n.Input, n.Condition
	case *plan.Join:
		hashFixedSide(n)
	}
	if condition == nil || condition.IsVolatile() {
		return node
	}
	own := input.Columns()
	_, outer := partition(condition.Columns(), func(c *expr.Column) bool { return slices.Contains(own, c) })
	lookup := &plan.Lookup{Estimate: *node.Estimated()}
	var below, above []*expr.Expr
	for _, c := range condition.Conjuncts() {
		// A condition may pass those before it only if it cannot fail, since they may guard it.
		cannotFail := c.Op.IsComparison() && isStored(c.Args[0]) && isStored(c.Args[1])
		switch value, key, isKey := splitEquality(c, outer, own); {
		case isKey && (cannotFail || len(above) == 0):
			lookup.Keys, lookup.Values = append(lookup.Keys, key), append(lookup.Values, value)
		case !c.Reads(outer) && (cannotFail || len(above)+len(lookup.Keys) == 0):
			below = append(below, c)
		default:
			above = append(above, c)
		}
	}
	if len(lookup.Keys) == 0 || !isSelfContained(input) {
		return node
	}
	if scan, ok := input.(*plan.Scan); ok {
		scan.Estimate, scan.Filter, lookup.Input = plan.Estimate{}, expr.Conjunction(below), scan
	} else {
		lookup.Input = plan.Where(input, below...)
	}
	return plan.Where(lookup, above...)
}

// isStored reports whether e only reads a value, and so cannot fail.
func isStored(e *expr.Expr) bool {
	for e.Op == expr.Relabel || e.Op == expr.VID || e.Op == expr.VertexOf {
		e = e.Args[0]
	}
	return e.Op == expr.ColumnRef || isPlainValue(e)
}

// hashFixedSide puts on the right of a hash join the side that is the same for all outer rows, since that is hashed just once.
func hashFixedSide(n *plan.Join) {
	if n.Kind != plan.Inner || n.Lateral || n.Probes != nil || !plan.Contains(n.Right, isHashLookup) || !isSelfContained(n.Left) {
		return
	}
	left, right := n.Left.Columns(), n.Right.Columns()
	if slices.ContainsFunc(n.Condition.Conjuncts(), func(c *expr.Expr) bool {
		_, _, isKey := splitEquality(c, left, right)
		return isKey
	}) {
		n.Left, n.Right = n.Right, n.Left
	}
}

func isHashLookup(node plan.Node) bool {
	_, ok := node.(*plan.Lookup)
	return ok
}

// optimizeQuantified optimises an ANY or ALL subquery, and stores its rows if only its test reads outer values.
func (o *optimizer) optimizeQuantified(root *plan.Project) {
	if o.done[root] {
		return
	}
	reduceQuantified(root)
	o.optimize(root, atLeastOnce)
	if isSelfContained(root.Input) {
		root.Input = &plan.Lookup{Estimate: *root.Input.Estimated(), Input: root.Input}
	}
}

// reduceQuantified tests x > ANY (rows), or another inequality, against just the least and the greatest of the rows.
func reduceQuantified(root *plan.Project) {
	test := root.Values[0]
	if !test.Op.IsComparison() || test.Op == expr.Equal || test.IsVolatile() || !isSelfContained(plan.NewProject(root.Input, test.Args[1])) ||
		test.Args[0].Reads(root.Input.Columns()) {
		return
	}
	value := test.Args[1]
	summary := &plan.Aggregate{Input: root.Input, Scalar: true}
	call := func(f *expr.Function, result *types.Type, args ...*expr.Expr) *expr.Expr {
		c := &plan.AggregateCall{Function: f, Args: args}
		c.Column = &expr.Column{Name: c.String(), Type: result, Mod: types.NoMod}
		summary.Calls = append(summary.Calls, c)
		return c.Column.Ref()
	}
	either := expr.NewTest(expr.Or)
	for _, name := range []string{"min", "max"} {
		extreme, err := builtin.ResolveFunction(name, []*types.Type{value.Type})
		if err != nil || extreme.Result != value.Type {
			return
		}
		either.Args = append(either.Args, test.WithArgs(test.Args[0], call(extreme.Function, value.Type, value)))
	}
	rows := call(builtin.CountRows, types.Int8)
	hasNull := expr.NewTest(expr.Greater, rows, call(builtin.CountValues, types.Int8, value))
	either.Args = append(either.Args, expr.NewTest(expr.And, hasNull, expr.NewConstant(types.Bool, types.Null)))
	root.Input, root.Values[0] = plan.Where(summary, expr.NewTest(expr.Greater, rows, expr.NewConstant(types.Int8, types.IntValue(0)))), either
}
