package bind

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// subLink binds a subquery within an expression.
func (b *binder) subLink(n *parse.SubLink, s *scope) (*expr.Expr, error) {
	if s.clause == defaultClause {
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "cannot use subquery in DEFAULT expression").At(n.Location)
	}
	if b.site != nil {
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "cannot use subquery in %s", roleNames[b.site.Role].one).At(n.Location)
	}
	rows, err := b.subquery(n.Subselect, &scope{parent: s, inExpression: true})
	if err != nil {
		return nil, err
	}
	uses := b.firstUses(rows.node)
	e, err := b.subqueryExpr(n, rows, s)
	e.Walk(func(arg *expr.Expr) {
		if _, located := b.locations[arg]; !located && uses[arg.Column] > 0 {
			b.locations[arg], b.correlations[arg] = uses[arg.Column], true
		}
	})
	return e, err
}

// firstUses returns where each column that a plan reads is first named.
func (b *binder) firstUses(root plan.Node) map[*expr.Column]int32 {
	uses := map[*expr.Column]int32{}
	plan.Walk(root, func(node plan.Node) {
		plan.EachExpr(node, func(e *expr.Expr) {
			location, located := b.locations[e]
			if e.Op == expr.VID {
				e = e.Args[0]
			}
			if first, seen := uses[e.Column]; located && e.Column != nil && (!seen || location < first) {
				uses[e.Column] = location
			}
		})
	})
	return uses
}

func (b *binder) subqueryExpr(n *parse.SubLink, rows *rowSource, s *scope) (_ *expr.Expr, err error) {
	switch {
	case n.SubLinkType == parse.EXISTS_SUBLINK:
		return plan.Nest(expr.ExistsSubquery, types.Bool, plan.NewProject(rows.node), nil), nil
	case n.Testexpr != nil:
		return b.subqueryTest(n, rows, s)
	case len(rows.columns) != 1:
		return nil, sqlerr.New(sqlerr.SyntaxError, "subquery must return only one column").At(n.Location)
	}
	value := rows.columns[0].value
	e := plan.Nest(expr.ScalarSubquery, value.Type, rows.project(), nil)
	e.Mod, b.subqueryNames[n] = value.Mod, rows.columns[0].name
	if n.SubLinkType == parse.ARRAY_SUBLINK {
		e.Subquery.Kind = expr.ArraySubquery
		e.Type, err = arrayOf(value.Type, n.Location)
	}
	return e, err
}

// subqueryTest binds IN, ANY and ALL over a subquery, and the comparison of a row with one.
func (b *binder) subqueryTest(n *parse.SubLink, rows *rowSource, s *scope) (*expr.Expr, error) {
	name := "="
	left, err := b.operand(n.Testexpr, true, s)
	if err == nil && len(n.OperName) > 0 {
		name, err = b.builtinName(n.OperName, n.Location)
	}
	switch {
	case err != nil:
		return nil, err
	case len(left) < len(rows.columns):
		return nil, sqlerr.New(sqlerr.SyntaxError, "subquery has too many columns").At(n.Location)
	case len(left) > len(rows.columns):
		return nil, sqlerr.New(sqlerr.SyntaxError, "subquery has too few columns").At(n.Location)
	}
	// The left side is evaluated outside, once for all the subquery's rows.
	operands := map[*expr.Column]*expr.Expr{}
	for i, value := range left {
		if value.Type != types.Unknown {
			named := plan.Name(value)
			operands[named.Column], left[i] = value, named.Column.Ref()
		}
	}
	test, err := b.compare(name, left, rows.values(), n.Location)
	switch {
	case err != nil:
		return nil, err
	case test.Type != types.Bool:
		return nil, sqlerr.New(sqlerr.DatatypeMismatch, "row comparison operator must yield type boolean, not type %s", test.Type).At(n.Location)
	case n.SubLinkType == parse.ROWCOMPARE_SUBLINK:
		return plan.Nest(expr.ScalarSubquery, types.Bool, plan.NewProject(rows.node, test), operands), nil
	}
	// All pass if none fails.
	all := n.SubLinkType == parse.ALL_SUBLINK
	if all && test.Op.IsComparison() {
		test = expr.NewTest(test.Op.Negated(), test.Args...)
	} else {
		test = notIf(all, test)
	}
	if test.Op != expr.Equal {
		return notIf(all, plan.Nest(expr.AnySubquery, types.Bool, plan.NewProject(rows.node, test), operands)), nil
	}
	e := plan.Nest(expr.InSubquery, types.Bool, plan.NewProject(rows.node, test.Args[1]), nil)
	e.Args = append(e.Args, test.Args[0].Substitute(operands))
	return notIf(all, e), nil
}
