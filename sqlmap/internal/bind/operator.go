package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// operator applies a prefix or binary operator.
func (b *binder) operator(name string, location int32, args ...*expr.Expr) (*expr.Expr, error) {
	overload, err := builtin.ResolveOperator(name, expr.Types(args)...)
	if err != nil {
		return nil, sqlerr.Locate(err, location)
	}
	if args, err = b.convert(args, overload.Args); err != nil {
		return nil, err
	}
	return overload.Call(args...), nil
}

func (b *binder) operation(n *parse.A_Expr, s *scope) (*expr.Expr, error) {
	name, err := b.builtinName(n.Name, n.Location)
	if err != nil {
		return nil, err
	}
	if n.Lexpr == nil {
		arg, err := b.expr(n.Rexpr, s)
		if err != nil {
			return nil, err
		}
		return b.operator(name, n.Location, arg)
	}
	if link := n.Rexpr.GetSubLink(); n.Kind == parse.AEXPR_OP && n.Lexpr.GetRowExpr() != nil && link.GetSubLinkType() == parse.EXPR_SUBLINK {
		return b.subLink(&parse.SubLink{
			SubLinkType: parse.ROWCOMPARE_SUBLINK, Testexpr: n.Lexpr, OperName: n.Name, Subselect: link.Subselect, Location: n.Location,
		}, s)
	}
	nodes := []*parse.Node{n.Lexpr, n.Rexpr}
	if list := n.Rexpr.GetList(); list != nil {
		nodes = append(nodes[:1], list.Items...)
	}
	// Rows are compared field by field only if they are written as such on both sides.
	byField := !slices.ContainsFunc(nodes, func(node *parse.Node) bool { return node.GetRowExpr() == nil })
	operands := make([][]*expr.Expr, len(nodes))
	for i, node := range nodes {
		if operands[i], err = b.operand(node, byField, s); err != nil {
			return nil, err
		}
		if (byField || n.Kind == parse.AEXPR_BETWEEN_SYM || n.Kind == parse.AEXPR_NOT_BETWEEN_SYM) && isTooLargeToRepeat(operands[i]) {
			return nil, sqlerr.New(sqlerr.StatementTooComplex, "an operand of a row comparison or BETWEEN SYMMETRIC is too complex").At(n.Location)
		}
	}
	switch left, right := operands[0], operands[1]; n.Kind {
	case parse.AEXPR_OP_ANY, parse.AEXPR_OP_ALL:
		return b.quantified(name, left[0], right[0], n.Kind == parse.AEXPR_OP_ALL, n.Location)
	case parse.AEXPR_DISTINCT, parse.AEXPR_NOT_DISTINCT:
		same, err := b.notDistinct(left, right, n.Location)
		return notIf(n.Kind == parse.AEXPR_DISTINCT, same), err
	case parse.AEXPR_NULLIF:
		return b.nullIf(left[0], right[0], n.Location)
	case parse.AEXPR_IN:
		return b.in(name, left, operands[1:], n.Location)
	case parse.AEXPR_BETWEEN, parse.AEXPR_NOT_BETWEEN, parse.AEXPR_BETWEEN_SYM, parse.AEXPR_NOT_BETWEEN_SYM:
		return b.between(n, left, right, operands[2])
	default:
		return b.compare(name, left, right, n.Location)
	}
}

// isTooLargeToRepeat bounds what a comparison writes out twice, which nesting would make exponential.
func isTooLargeToRepeat(operand []*expr.Expr) bool {
	nodes := 50_000
	return expr.NewTest(expr.And, operand...).Contains(func(*expr.Expr) bool {
		nodes--
		return nodes < 0
	})
}

// operand binds one value or, if byField, the fields of a row constructor.
func (b *binder) operand(node *parse.Node, byField bool, s *scope) ([]*expr.Expr, error) {
	if row := node.GetRowExpr(); byField && row != nil {
		return b.rowFields(row, s)
	}
	e, err := b.expr(node, s)
	return []*expr.Expr{e}, err
}

func checkRowLengths(left, right []*expr.Expr, location int32) error {
	switch {
	case len(left) != len(right):
		return sqlerr.New(sqlerr.SyntaxError, "unequal number of entries in row expressions").At(location)
	case len(left) == 0:
		return sqlerr.New(sqlerr.FeatureNotSupported, "cannot compare rows of zero length").At(location)
	}
	return nil
}

// compare applies an operator to two values, or a comparison to two rows of several.
func (b *binder) compare(name string, left, right []*expr.Expr, location int32) (*expr.Expr, error) {
	if err := checkRowLengths(left, right, location); err != nil {
		return nil, err
	}
	if len(left) == 1 {
		return b.operator(name, location, left[0], right[0])
	}
	strict := map[string]string{"=": "=", "<>": "<>", "<": "<", "<=": "<", ">": ">", ">=": ">"}[name]
	if strict == "" {
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "could not determine interpretation of row comparison operator %s", name).At(location)
	}
	first, err := b.operator(strict, location, left[0], right[0])
	if err != nil {
		return nil, err
	}
	rest, err := b.compare(name, left[1:], right[1:], location)
	switch {
	case name == "=":
		return expr.NewTest(expr.And, first, rest), err
	case name == "<>" || err != nil:
		return expr.NewTest(expr.Or, first, rest), err
	}
	tie, err := b.operator("=", location, left[0], right[0])
	return expr.NewTest(expr.Or, first, expr.NewTest(expr.And, tie, rest)), err
}

func (b *binder) notDistinct(left, right []*expr.Expr, location int32) (*expr.Expr, error) {
	if err := checkRowLengths(left, right, location); err != nil {
		return nil, err
	}
	isNull := func(e *expr.Expr) bool { return e.Type == types.Unknown && e.Value.Null }
	var all []*expr.Expr
	for i, l := range left {
		r := right[i]
		if isNull(l) || isNull(r) {
			all = append(all, expr.NewTest(expr.IsNull, l), expr.NewTest(expr.IsNull, r))
			continue
		}
		equal, err := b.operator("=", location, l, r)
		switch {
		case err != nil:
			return nil, err
		case equal.Op == expr.Equal:
			all = append(all, expr.NewTest(expr.IsNotDistinct, equal.Args...))
		default:
			bothNull := expr.NewTest(expr.And, expr.NewTest(expr.IsNull, l), expr.NewTest(expr.IsNull, r))
			all = append(all, expr.NewTest(expr.Coalesce, equal, bothNull))
		}
	}
	return expr.Conjunction(all), nil
}

func (b *binder) nullIf(left, right *expr.Expr, location int32) (*expr.Expr, error) {
	overload, err := builtin.ResolveOperator("=", left.Type, right.Type)
	if err != nil {
		return nil, sqlerr.Locate(err, location)
	}
	args, err := b.convert([]*expr.Expr{left, right}, overload.Args)
	if err != nil {
		return nil, err
	}
	value, finish := expr.Share(args[0])
	e := expr.New(expr.Case, value.Type, overload.Call(value, args[1]), expr.NewConstant(value.Type, types.Null), value)
	e.Mod = value.Mod
	return finish(e), nil
}

func (b *binder) between(n *parse.A_Expr, value, low, high []*expr.Expr) (*expr.Expr, error) {
	finish := func(e *expr.Expr) *expr.Expr { return e }
	if len(value) == 1 {
		value[0], finish = expr.Share(value[0])
	}
	within := func(low, high []*expr.Expr) (*expr.Expr, error) {
		above, err := b.compare(">=", value, low, n.Location)
		if err != nil {
			return nil, err
		}
		below, err := b.compare("<=", value, high, n.Location)
		return expr.NewTest(expr.And, above, below), err
	}
	e, err := within(low, high)
	if err == nil && (n.Kind == parse.AEXPR_BETWEEN_SYM || n.Kind == parse.AEXPR_NOT_BETWEEN_SYM) {
		e = expr.NewTest(expr.Or, e, nil)
		e.Args[1], err = within(high, low)
	}
	if err != nil {
		return nil, err
	}
	return finish(notIf(n.Kind == parse.AEXPR_NOT_BETWEEN || n.Kind == parse.AEXPR_NOT_BETWEEN_SYM, e)), nil
}

// in binds IN, whose operator is =, or NOT IN, whose operator is <>.
func (b *binder) in(name string, left []*expr.Expr, items [][]*expr.Expr, location int32) (*expr.Expr, error) {
	either, finish := expr.NewTest(expr.Or), func(e *expr.Expr) *expr.Expr { return e }
	if len(left) == 1 {
		var listed []*expr.Expr
		varying := slices.DeleteFunc(slices.Clone(items), func(item []*expr.Expr) bool {
			isFixed := len(item) == 1 && !item[0].IsVolatile() && !item[0].Contains(func(e *expr.Expr) bool { return e.Op == expr.ColumnRef })
			if isFixed {
				listed = append(listed, item[0])
			}
			return isFixed
		})
		if len(items) > 1 && len(varying) > 0 {
			left[0], finish = expr.Share(left[0])
		}
		hashed, err := b.inList(left[0], listed, location)
		if err != nil {
			return nil, err
		}
		if hashed != nil {
			either.Args, items = []*expr.Expr{hashed}, varying
		}
	}
	for _, item := range items {
		test, err := b.compare(name, left, item, location)
		if err != nil {
			return nil, err
		}
		either.Args = append(either.Args, notIf(name == "<>", test))
	}
	return finish(notIf(name == "<>", either)), nil
}

// inList returns the test of a value against several that have a common type, or nil if there is no such test.
func (b *binder) inList(value *expr.Expr, items []*expr.Expr, location int32) (*expr.Expr, error) {
	common, _, err := builtin.CommonType("IN", append([]*types.Type{value.Type}, expr.Types(items)...))
	if err != nil || len(items) < 2 {
		return nil, nil
	}
	overload, err := builtin.ResolveOperator("=", value.Type, common)
	if err != nil {
		return nil, sqlerr.Locate(err, location)
	}
	if items, err = b.convert(items, slices.Repeat([]*types.Type{common}, len(items))); err != nil {
		return nil, err
	}
	args, err := b.convert(append([]*expr.Expr{value}, items...), append(overload.Args[:1:1], slices.Repeat(overload.Args[1:], len(items))...))
	if err != nil || overload.Call(args[:2]...).Op != expr.Equal {
		return nil, err
	}
	return expr.NewTest(expr.In, args...), nil
}
