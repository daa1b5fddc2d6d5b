// Package plan describes how a statement's rows are computed, as a tree of nodes.
//
// The binder builds a plan, the optimiser rewrites it in place, and from then on
// it is read-only, so any number of executions can share it.
//
// A node reads its input only through expressions, which name columns by
// pointer. Columns therefore have no positions to keep in step while nodes move.
// A column that a subtree reads but does not produce is free in it, and takes
// its value from the current row of an enclosing query.
package plan

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Node is one step of a plan.
type Node interface {
	// Columns lists the columns of the node's batches, in order. Do not change the slice.
	Columns() []*expr.Column
	// Inputs points at the node's inputs, so that they can be replaced.
	Inputs() []*Node
	// Exprs points at the node's expressions, some of which may be nil.
	Exprs() []**expr.Expr
	// Estimated points at the optimiser's guess for the node.
	Estimated() *Estimate

	describe(d *description)
}

// Estimate is the number of rows that a node is expected to give, and the work
// of getting them, in units of about a nanosecond.
type Estimate struct {
	Rows, Cost float64
}

// Estimated implements Node for the nodes that embed an Estimate.
func (e *Estimate) Estimated() *Estimate { return e }

// Pruning is part of the nodes that copy columns, and spares them copying those that nothing reads.
type Pruning struct {
	kept   []*expr.Column
	pruned bool
}

// KeepOnly sets the node's columns to a subset of what they are.
func (p *Pruning) KeepOnly(columns []*expr.Column) { p.kept, p.pruned = columns, true }

// leaf is part of the nodes that have no input.
type leaf struct{}

func (leaf) Inputs() []*Node { return nil }

func pointersTo[T any](lists ...[]T) []*T {
	var pointers []*T
	for _, list := range lists {
		for i := range list {
			pointers = append(pointers, &list[i])
		}
	}
	return pointers
}

// Walk calls visit for a node and all below it, parents first. It does not enter subqueries or CTEs.
func Walk(node Node, visit func(Node)) {
	visit(node)
	for _, input := range node.Inputs() {
		Walk(*input, visit)
	}
}

// Contains reports whether match holds for any node that Walk visits.
func Contains(node Node, match func(Node) bool) bool {
	return match(node) || slices.ContainsFunc(node.Inputs(), func(input *Node) bool { return Contains(*input, match) })
}

// MapExprs replaces each expression of one node by f's result.
func MapExprs(node Node, f func(*expr.Expr) *expr.Expr) {
	for _, e := range node.Exprs() {
		if *e != nil {
			*e = f(*e)
		}
	}
}

// EachExpr calls visit for every expression of one node, and every expression inside those.
func EachExpr(node Node, visit func(*expr.Expr)) {
	for _, e := range node.Exprs() {
		(*e).Walk(visit)
	}
}

// Substitute replaces columns by expressions throughout a subtree.
func Substitute(root Node, replacements map[*expr.Column]*expr.Expr) {
	Walk(root, func(node Node) {
		MapExprs(node, func(e *expr.Expr) *expr.Expr { return e.Substitute(replacements) })
	})
}

// FreeColumns lists the columns that a subtree reads but does not produce.
func FreeColumns(root Node) []*expr.Column {
	seen := map[*expr.Column]bool{}
	Walk(root, func(node Node) {
		for _, column := range introduced(node) {
			seen[column] = true
		}
	})
	var free []*expr.Column
	Walk(root, func(node Node) {
		EachExpr(node, func(e *expr.Expr) {
			if e.Op == expr.ColumnRef && !seen[e.Column] {
				seen[e.Column] = true
				free = append(free, e.Column)
			}
		})
	})
	return free
}

// OnlyScans reports whether all rows of a subtree come from tables of one kind, side by side.
func OnlyScans(root Node, kind catalog.Kind) bool {
	return !Contains(root, func(node Node) bool {
		switch n := node.(type) {
		case *Scan:
			return n.Table.Kind != kind
		case *Filter, *Compute, *Project, *Append:
			return false
		}
		return true
	})
}

// Nest makes an expression of a plan. Each of its free columns becomes a column
// of the subquery's own that an argument fills: with what operands has for it,
// or else with the outer column. So rewriting the outer query changes only arguments.
func Nest(kind expr.SubqueryKind, t *types.Type, root *Project, operands map[*expr.Column]*expr.Expr) *expr.Expr {
	e := expr.New(expr.Nested, t)
	e.Subquery = &expr.Subquery{Kind: kind, Plan: root, Volatile: IsVolatile(root)}
	inner := map[*expr.Column]*expr.Expr{}
	for _, free := range FreeColumns(root) {
		own := *free
		inner[free] = own.Ref()
		e.Subquery.Outer, e.Args = append(e.Subquery.Outer, &own), append(e.Args, cmp.Or(operands[free], free.Ref()))
	}
	Substitute(root, inner)
	return e
}

// introduced lists the columns that start at a node, whether or not it passes them on.
func introduced(node Node) []*expr.Column {
	switch n := node.(type) {
	case *Filter, *Sort, *Limit, *Lock:
		return nil
	case *Compute:
		return n.Cols
	case *Join:
		return []*expr.Column{n.Count}
	case interface{ introduces() []*expr.Column }:
		return n.introduces()
	}
	return node.Columns()
}

// IsVolatile reports whether running a subtree twice could differ from running it once.
func IsVolatile(root Node) bool {
	return Contains(root, func(node Node) bool {
		_, writes := node.(Writer)
		return writes || slices.ContainsFunc(node.Exprs(), func(e **expr.Expr) bool { return (*e).IsVolatile() })
	})
}

// Subplans lists the plans that one node runs besides its inputs: its subqueries and the body of its CTE.
func Subplans(node Node) []Node {
	var plans []Node
	if scan, ok := node.(*CTEScan); ok {
		plans = append(plans, scan.CTE.Body)
	}
	EachExpr(node, func(e *expr.Expr) {
		if e.Op == expr.Nested {
			plans = append(plans, e.Subquery.Plan.(Node))
		}
	})
	return plans
}

// WalkAll is Walk that also enters subqueries and CTEs, each once.
func WalkAll(root Node, visit func(Node)) {
	seen := map[Node]bool{}
	var enter func(Node)
	enter = func(node Node) {
		visit(node)
		for _, subplan := range Subplans(node) {
			if !seen[subplan] {
				seen[subplan] = true
				Walk(subplan, enter)
			}
		}
	}
	Walk(root, enter)
}
