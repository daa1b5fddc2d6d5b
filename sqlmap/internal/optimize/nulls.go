package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// isNullWith reports whether e is sure to be NULL when all the columns are.
func isNullWith(e *expr.Expr, columns []*expr.Column) bool {
	switch {
	case e.Op == expr.ColumnRef:
		return slices.Contains(columns, e.Column)
	case e.Op == expr.In:
		return isNullWith(e.Args[0], columns)
	case e.Op.IsComparison(), e.Op == expr.Relabel, e.Op == expr.VID, e.Op == expr.VertexOf, e.Op == expr.Not,
		e.Op == expr.Apply && !e.Function.TakesNulls:
		return slices.ContainsFunc(e.Args, func(arg *expr.Expr) bool { return isNullWith(arg, columns) })
	}
	return false
}

// rejectsNulls reports whether a condition is sure not to be true when all the columns are NULL.
func rejectsNulls(condition *expr.Expr, columns []*expr.Column) bool {
	rejects := func(arg *expr.Expr) bool { return rejectsNulls(arg, columns) }
	switch {
	case condition.Op == expr.And:
		return slices.ContainsFunc(condition.Args, rejects)
	case condition.Op == expr.Or:
		return !slices.ContainsFunc(condition.Args, func(arg *expr.Expr) bool { return !rejects(arg) })
	case condition.Op == expr.Not && condition.Args[0].Op == expr.IsNull:
		return isNullWith(condition.Args[0].Args[0], columns)
	}
	return isNullWith(condition, columns)
}

// isNeverNull reports whether e is known to have a value in every row of a node.
func isNeverNull(e *expr.Expr, node plan.Node) bool {
	switch e.Op {
	case expr.Constant:
		return !e.Value.Null
	case expr.Relabel, expr.VID, expr.VertexOf:
		return isNeverNull(e.Args[0], node)
	case expr.ColumnRef:
	default:
		return false
	}
	switch n := node.(type) {
	case *plan.Scan:
		place, found := n.Place(e.Column)
		return found && (place < 0 || n.Table.Columns[place].NotNull)
	case *plan.Filter, *plan.Sort, *plan.Limit:
		return isNeverNull(e, *n.Inputs()[0])
	case *plan.Compute:
		if at := slices.Index(n.Cols, e.Column); at >= 0 {
			e = n.Values[at]
		}
		return isNeverNull(e, n.Input)
	case *plan.Join:
		return n.Kind != plan.Full && isNeverNull(e, n.Left) || n.Kind == plan.Inner && isNeverNull(e, n.Right)
	case *plan.Aggregate:
		at := slices.IndexFunc(n.Keys, func(key plan.Named) bool { return key.Column == e.Column })
		return at >= 0 && isNeverNull(n.Keys[at].Value, n.Input)
	case *plan.Append:
		at := slices.Index(n.Cols, e.Column)
		return at >= 0 && !slices.ContainsFunc(n.Branches, func(branch plan.Node) bool {
			project := branch.(*plan.Project)
			return !isNeverNull(project.Values[at], project.Input)
		})
	}
	return false
}
