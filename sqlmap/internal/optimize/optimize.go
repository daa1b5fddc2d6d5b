// Package optimize rewrites a bound plan into one that gives the same rows sooner.
//
// Each rule has a file, and states the precondition that makes it safe. The
// early rules bring every way of writing a question to one form: a flat set of
// relations and conditions, on dense ids. The join search then chooses an order
// and turns joins into walks, and the late rules avoid listing paths that are
// only counted.
package optimize

import (
	"context"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Options is what a plan is optimised for.
type Options struct {
	Context context.Context
	// Snapshot supplies the statistics.
	Snapshot *engine.Snapshot
	Style    *types.Style
	// GraphRewrites, when false, leaves joins on VIDs as hash joins, so that tests can compare the two.
	GraphRewrites bool
}

type optimizer struct {
	Options
	constants *expr.Env
	done      map[plan.Node]bool
	origins   map[*expr.Column]origin
	assumed   Assumptions
}

// Plan optimises a statement's plan in place. It returns what the plan then counts on.
func Plan(root *plan.Project, options Options) Assumptions {
	o := &optimizer{
		Options: options, constants: &expr.Env{Context: options.Context, Style: options.Style},
		done: map[plan.Node]bool{}, origins: map[*expr.Column]origin{},
	}
	inlineCTEs(root)
	o.optimize(root, exactly)
	return o.assumed
}

// optimize applies the rules to a statement, a subquery or a CTE.
func (o *optimizer) optimize(root *plan.Project, need multiplicity) {
	if o.done[root] {
		return
	}
	o.done[root] = true
	rewrite(root, unnestSubqueries)
	o.inline(root)
	if o.GraphRewrites && dropDistinctEdges(root, need) {
		o.inline(root)
	}
	if o.GraphRewrites && rewriteReachability(root) {
		o.inline(root)
	}
	rewrite(root, decorrelate)
	rewrite(root, hoistCallFilters)
	o.pushFilters(root, nil)
	plan.Walk(root, o.dropLoopTests)
	plan.Walk(root, o.dropNeedlessDistinct)
	rewrite(root, simplifyAggregate)
	prune(root, false)

	o.orderJoins(root, need)
	prune(root, false)
	rewrite(root, hashCorrelated)
	if o.GraphRewrites {
		rewrite(root, closeCycles)
		rewrite(root, o.dropTagTests)
		rewrite(root, o.filterByBitmap)
		prune(root, false)
		rewrite(root, countMatches)
		o.foldPaths(root, need)
		rewrite(root, countEachRow)
		rewrite(root, carryDependentKeys)
		rewrite(root, skipGrouping)
		plan.Walk(root, o.clusterByDestination)
	}

	plan.Walk(root, dropUnusedSteps)
	rewrite(root, chooseHashKeys)
	plan.Walk(root, extractBounds)
	prune(root, true)
	if o.GraphRewrites {
		plan.Walk(root, findClusters)
	}
	plan.Walk(root, o.optimizeSubqueries)
	o.annotate(root)
}

func (o *optimizer) optimizeSubqueries(node plan.Node) {
	if scan, ok := node.(*plan.CTEScan); ok {
		o.optimize(scan.CTE.Body, exactly)
	}
	plan.EachExpr(node, func(e *expr.Expr) {
		if e.Op != expr.Nested {
			return
		}
		need := atLeastOnce
		if e.Subquery.Kind == expr.ScalarSubquery || e.Subquery.Kind == expr.ArraySubquery {
			need = exactly
		}
		root := e.Subquery.Plan.(*plan.Project)
		if e.Subquery.Kind == expr.AnySubquery && len(e.Subquery.Outer) > 0 {
			o.optimizeQuantified(root)
		}
		o.batchSubquery(e.Subquery)
		o.optimize(root, need)
	})
}

// rewrite replaces each node below root by a rule's result, inputs first.
func rewrite(root plan.Node, rule func(plan.Node) plan.Node) {
	for _, input := range root.Inputs() {
		rewrite(*input, rule)
		*input = rule(*input)
	}
}

// partition splits a list by a test, keeping the order.
func partition[T any](list []T, test func(T) bool) (yes, no []T) {
	for _, item := range list {
		if test(item) {
			yes = append(yes, item)
		} else {
			no = append(no, item)
		}
	}
	return yes, no
}

func hasSubquery(e *expr.Expr) bool {
	return e.Contains(func(inner *expr.Expr) bool { return inner.Op == expr.Nested })
}

func readsAnyColumn(e *expr.Expr) bool {
	return e.Contains(func(inner *expr.Expr) bool { return inner.Op == expr.ColumnRef || inner.Op == expr.Shared })
}

// hasVolatileExpr is plan.IsVolatile for one node alone.
func hasVolatileExpr(node plan.Node) bool {
	for _, e := range node.Exprs() {
		if (*e).IsVolatile() {
			return true
		}
	}
	return false
}

// substitution maps each column to the expression at its index.
func substitution(columns []*expr.Column, values []*expr.Expr) map[*expr.Column]*expr.Expr {
	replacements := make(map[*expr.Column]*expr.Expr, len(columns))
	for i, column := range columns {
		replacements[column] = values[i]
	}
	return replacements
}
