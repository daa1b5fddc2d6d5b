package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// firstOf returns the outermost, leftmost part of e that passes a test, or nil.
func firstOf(e *expr.Expr, test func(*expr.Expr) bool) (found *expr.Expr) {
	e.Contains(func(inner *expr.Expr) bool {
		if test(inner) {
			found = inner
		}
		return found != nil
	})
	return found
}

// bundle joins expressions, which may be nil, into one that is only to be searched.
func bundle(exprs ...*expr.Expr) *expr.Expr { return expr.NewTest(expr.And, slices.Clone(exprs)...) }

// findSet returns the first call of a set function in e, or nil.
func (b *binder) findSet(e *expr.Expr) *expr.Expr {
	if !b.callsSets {
		return nil
	}
	return firstOf(e, (*expr.Expr).ReturnsSet)
}

// forbidSets refuses an expression that calls a set function.
func (b *binder) forbidSets(e *expr.Expr, message string) error {
	if call := b.findSet(e); call != nil {
		return sqlerr.New(sqlerr.FeatureNotSupported, "%s", message).At(b.at(call))
	}
	return nil
}

// allowsSets reports whether a set function may be called in the clause being bound.
func (s *scope) allowsSets() bool {
	return s.windows != nil && (s.clause == "" || s.clause == "GROUP BY") || s.clause == functionsClause || s.isOnlyRow
}

// unrolling takes the calls of set functions out of expressions.
type unrolling struct {
	*binder
	// done holds the calls that have a column already.
	done []plan.Named
}

// unroll makes the expressions read the results of their set functions, and
// returns input with the nodes that give those. Calls that are nested equally deep run in step.
func (u *unrolling) unroll(input plan.Node, exprs []**expr.Expr) plan.Node {
	if !u.callsSets {
		return input
	}
	for {
		node := &plan.Unroll{Input: input}
		var extract func(e *expr.Expr) *expr.Expr
		extract = func(e *expr.Expr) *expr.Expr {
			if !e.ReturnsSet() || u.findSet(bundle(e.Args...)) != nil {
				return e.MapArgs(extract)
			}
			at := slices.IndexFunc(u.done, func(named plan.Named) bool { return named.Value.Same(e) })
			if at < 0 {
				at, u.done = len(u.done), append(u.done, plan.Name(e))
				node.Calls, node.Cols = append(node.Calls, e), append(node.Cols, u.done[at].Column)
			}
			return u.done[at].Column.Ref()
		}
		found := false
		for _, e := range exprs {
			if u.findSet(*e) != nil {
				*e, found = u.locate(extract(*e), u.at(*e)), true
			}
		}
		if !found {
			return input
		}
		if len(node.Calls) > 0 {
			input = node
		}
	}
}

// pointers points at the value of each item.
func (l *selectList) pointers() (values []**expr.Expr) {
	for i := range l.columns {
		values = append(values, &l.columns[i].value)
	}
	return values
}
