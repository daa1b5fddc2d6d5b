package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// inlinedNodes is the size of the largest expression that is copied to each of its uses.
const inlinedNodes = 32

// inline replaces computed columns by their expressions wherever they are read,
// which dissolves the boundaries of subqueries, and simplifies what results.
// A volatile expression stays, and so does one below an outer join that would
// not be NULL where the join finds no row.
func (o *optimizer) inline(root plan.Node) {
	replacements := map[*expr.Column]*expr.Expr{}
	var visit func(node plan.Node, nullable bool) plan.Node
	visit = func(node plan.Node, nullable bool) plan.Node {
		for i, input := range node.Inputs() {
			*input = visit(*input, isNullableInput(node, i, nullable))
		}
		plan.MapExprs(node, func(e *expr.Expr) *expr.Expr { return o.simplify(e.Substitute(replacements)) })
		switch n := node.(type) {
		case *plan.Compute:
			return inlineColumns(n, nullable, replacements)
		case *plan.Append:
			flattenUnion(n)
		}
		if o.GraphRewrites {
			delayVIDs(node, replacements)
		}
		return node
	}
	visit(root, false)
}

// isNullableInput reports whether an outer join may replace an input's columns by NULLs before they are read.
func isNullableInput(node plan.Node, input int, nodeIsNullable bool) bool {
	switch n := node.(type) {
	case *plan.Join:
		return nodeIsNullable || n.Kind == plan.Full || n.Kind == plan.Left && input == 1
	case *plan.Project, *plan.Aggregate:
		return false
	}
	return nodeIsNullable
}

func inlineColumns(n *plan.Compute, nullable bool, replacements map[*expr.Column]*expr.Expr) plan.Node {
	kept := &plan.Compute{Input: n.Input}
	hasEffect := hasVolatileExpr(n)
	for i, value := range n.Values {
		// A stable call keeps its turn beside a volatile one, which may change what it reads, as set_config does.
		keepsTurn := value.IsVolatile() || hasEffect && value.Contains(func(e *expr.Expr) bool {
			return e.Op == expr.Apply && e.Function.Volatility == expr.Stable
		})
		if !keepsTurn && value.FitsIn(inlinedNodes) && (!nullable || isNullWith(value, n.Input.Columns())) {
			replacements[n.Cols[i]] = value
		} else {
			kept.Cols, kept.Values = append(kept.Cols, n.Cols[i]), append(kept.Values, value)
		}
	}
	if len(kept.Cols) == 0 {
		return n.Input
	}
	return kept
}

// flattenUnion replaces each branch that is itself a UNION ALL by that one's branches.
func flattenUnion(n *plan.Append) {
	var branches []plan.Node
	for _, branch := range n.Branches {
		outer := branch.(*plan.Project)
		inner, ok := outer.Input.(*plan.Append)
		if !ok || !slices.EqualFunc(outer.Values, inner.Cols, func(value *expr.Expr, column *expr.Column) bool {
			return value.Unlabelled().Column == column || value.Op == expr.VID && value.Args[0].Column == column
		}) {
			branches = append(branches, branch)
			continue
		}
		for _, nested := range inner.Branches {
			project := nested.(*plan.Project)
			replacements, values := substitution(inner.Cols, project.Values), slices.Clone(outer.Values)
			for i := range values {
				values[i] = values[i].Substitute(replacements)
			}
			branches = append(branches, plan.NewProject(project.Input, values...))
		}
	}
	n.Branches = branches
}
