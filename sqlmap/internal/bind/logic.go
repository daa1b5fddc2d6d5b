package bind

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func not(e *expr.Expr) *expr.Expr { return expr.NewTest(expr.Not, e) }

func notIf(negated bool, e *expr.Expr) *expr.Expr {
	if negated {
		return not(e)
	}
	return e
}

func (b *binder) logic(n *parse.BoolExpr, s *scope) (_ *expr.Expr, err error) {
	e, construct := expr.NewTest(expr.Not, make([]*expr.Expr, len(n.Args))...), "NOT"
	switch n.Boolop {
	case parse.AND_EXPR:
		e.Op, construct = expr.And, "AND"
	case parse.OR_EXPR:
		e.Op, construct = expr.Or, "OR"
	}
	for i, arg := range n.Args {
		if e.Args[i], err = b.condition(arg, s, construct); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// nullTest looks into a row: it is NULL if all its fields are, and NOT NULL if none is.
func (b *binder) nullTest(n *parse.NullTest, s *scope) (*expr.Expr, error) {
	arg, err := b.expr(n.Arg, s)
	if err != nil {
		return nil, err
	}
	negated := n.Nulltesttype == parse.IS_NOT_NULL
	if !arg.Type.IsRecord() {
		return notIf(negated, expr.NewTest(expr.IsNull, arg)), nil
	}
	all := expr.NewTest(expr.And, expr.True)
	for _, field := range fieldsOf(arg) {
		all.Args = append(all.Args, notIf(negated, expr.NewTest(expr.IsNull, field)))
	}
	return all, nil
}

func (b *binder) booleanTest(n *parse.BooleanTest, s *scope) (*expr.Expr, error) {
	construct := strings.ReplaceAll(n.Booltesttype.String(), "_", " ")
	arg, err := b.condition(n.Arg, s, construct)
	if err != nil {
		return nil, err
	}
	test := expr.NewTest(expr.IsNull, arg)
	switch n.Booltesttype {
	case parse.IS_TRUE, parse.IS_NOT_TRUE:
		test = expr.NewTest(expr.IsNotDistinct, arg, expr.True)
	case parse.IS_FALSE, parse.IS_NOT_FALSE:
		test = expr.NewTest(expr.IsNotDistinct, arg, expr.False)
	}
	return notIf(strings.HasPrefix(construct, "IS NOT"), test), nil
}

func (b *binder) caseExpr(n *parse.CaseExpr, s *scope) (_ *expr.Expr, err error) {
	var subject *expr.Expr
	if n.Arg != nil {
		if subject, err = b.typedExpr(n.Arg, s); err != nil {
			return nil, err
		}
	}
	// The ELSE comes first, since PostgreSQL prefers its type.
	results := []*expr.Expr{expr.NewConstant(types.Unknown, types.Null)}
	var conditions []*expr.Expr
	subject, finish := expr.Share(subject)
	for _, node := range n.Args {
		when := node.GetCaseWhen()
		condition, err := b.expr(when.Expr, s)
		if err == nil && subject != nil {
			condition, err = b.operator("=", when.Location, subject, condition)
		}
		if err == nil {
			condition, err = b.argumentOf("CASE/WHEN", condition, types.Bool)
		}
		if err != nil {
			return nil, err
		}
		result, err := b.expr(when.Result, s)
		if err != nil {
			return nil, err
		}
		conditions, results = append(conditions, condition), append(results, result)
	}
	if n.Defresult != nil {
		if results[0], err = b.expr(n.Defresult, s); err != nil {
			return nil, err
		}
	}
	if results, err = b.unify("CASE", results...); err != nil {
		return nil, err
	}
	e := withCommonMod(expr.New(expr.Case, results[0].Type), results)
	for i, condition := range conditions {
		e.Args = append(e.Args, condition, results[1+i])
	}
	e.Args = append(e.Args, results[0])
	return finish(e), b.forbidSets(finish(e), "set-returning functions are not allowed in CASE")
}

// choice binds COALESCE, if pick is nil, or GREATEST or LEAST.
func (b *binder) choice(construct string, pick *expr.Function, nodes []*parse.Node, s *scope) (*expr.Expr, error) {
	args, err := b.exprs(nodes, s)
	if err == nil {
		args, err = b.unify(construct, args...)
	}
	switch {
	case err != nil:
		return nil, err
	case pick == nil:
		return withCommonMod(expr.New(expr.Coalesce, args[0].Type, args...), args), b.forbidSets(bundle(args...), "set-returning functions are not allowed in COALESCE")
	}
	return withCommonMod(expr.NewCall(pick, args[0].Type, args...), args), b.checkEquality(args[0])
}

// fieldsOf returns the fields of a record.
func fieldsOf(record *expr.Expr) []*expr.Expr {
	if record.Function == builtin.MakeRecord {
		return record.Args
	}
	fields := make([]*expr.Expr, len(record.Type.Fields))
	for i := range fields {
		fields[i] = builtin.SelectField(record, i)
	}
	return fields
}
