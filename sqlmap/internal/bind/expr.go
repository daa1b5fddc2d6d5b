package bind

import (
	"math"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// expr binds an expression. Its type is unknown if it is a quoted literal, NULL or a parameter.
func (b *binder) expr(node *parse.Node, s *scope) (*expr.Expr, error) {
	e, err := b.bareExpr(node, s)
	if err != nil {
		return nil, err
	}
	switch parse.Unwrap(node).(type) {
	case *parse.A_Expr, *parse.BoolExpr: // these start where their first argument does, which is slow to find in a chain
		return e, nil
	}
	return b.locate(e, parse.Location(node)), nil
}

// locate returns a copy of e that is known to have been written at a location.
func (b *binder) locate(e *expr.Expr, location int32) *expr.Expr {
	e = e.WithArgs(e.Args...)
	b.locations[e] = location
	return e
}

func (b *binder) exprs(nodes []*parse.Node, s *scope) (list []*expr.Expr, err error) {
	list = make([]*expr.Expr, len(nodes))
	for i, node := range nodes {
		if list[i], err = b.expr(node, s); err != nil {
			return nil, err
		}
	}
	return list, nil
}

// typedExpr binds an expression whose context says nothing of its type.
func (b *binder) typedExpr(node *parse.Node, s *scope) (*expr.Expr, error) {
	e, err := b.expr(node, s)
	if err != nil {
		return nil, err
	}
	return b.typed(e)
}

// condition binds the boolean argument of a construct.
func (b *binder) condition(node *parse.Node, s *scope, construct string) (*expr.Expr, error) {
	e, err := b.expr(node, s)
	if err != nil {
		return nil, err
	}
	return b.argumentOf(construct, e, types.Bool)
}

func (b *binder) bareExpr(node *parse.Node, s *scope) (*expr.Expr, error) {
	switch n := parse.Unwrap(node).(type) {
	case *parse.A_Const:
		return constant(n)
	case *parse.ParamRef:
		return b.parameter(n)
	case *parse.ColumnRef:
		column, err := b.attribute(n, s)
		if err != nil {
			return nil, err
		}
		b.noteColumn(column, n.Location)
		return column.value, nil
	case *parse.TypeCast:
		return b.typeCast(n, s)
	case *parse.CollateClause:
		return b.collate(n, s)
	case *parse.A_Expr:
		return b.operation(n, s)
	case *parse.BoolExpr:
		return b.logic(n, s)
	case *parse.NullTest:
		return b.nullTest(n, s)
	case *parse.BooleanTest:
		return b.booleanTest(n, s)
	case *parse.CaseExpr:
		return b.caseExpr(n, s)
	case *parse.CoalesceExpr:
		return b.choice("COALESCE", nil, n.Args, s)
	case *parse.MinMaxExpr:
		if n.Op == parse.IS_GREATEST {
			return b.choice("GREATEST", builtin.Greatest, n.Args, s)
		}
		return b.choice("LEAST", builtin.Least, n.Args, s)
	case *parse.FuncCall:
		return b.call(n, s)
	case *parse.SQLValueFunction:
		return b.keywordFunction(n)
	case *parse.SubLink:
		return b.subLink(n, s)
	case *parse.A_ArrayExpr:
		return b.array(n, nil, s)
	case *parse.RowExpr:
		return b.row(n, s)
	case *parse.A_Indirection:
		return b.indirection(n, s)
	case *parse.SetToDefault:
		return nil, sqlerr.New(sqlerr.SyntaxError, "DEFAULT is not allowed in this context").At(n.Location)
	case *parse.GroupingFunc:
		return b.groupingFunction(n, s)
	}
	return nil, sqlerr.Unsupported("this kind of expression").At(parse.Location(node))
}

func constant(n *parse.A_Const) (*expr.Expr, error) {
	switch {
	case n.Isnull:
		return expr.NewConstant(types.Unknown, types.Null), nil
	case n.GetSval() != nil:
		return expr.NewConstant(types.Unknown, types.StrValue(n.GetSval().Sval)), nil
	case n.GetBoolval() != nil:
		return expr.NewConstant(types.Bool, types.BoolValue(n.GetBoolval().Boolval)), nil
	case n.GetIval() != nil:
		return integer(int64(n.GetIval().Ival)), nil
	case n.GetFval() == nil:
		return nil, sqlerr.Unsupported("a bit string").At(n.Location)
	}
	text := n.GetFval().Fval
	if i, err := strconv.ParseInt(text, 10, 64); err == nil {
		return integer(i), nil
	}
	value, err := types.Numeric.Parse(nil, text)
	return expr.NewConstant(types.Numeric, value), sqlerr.Locate(err, n.Location)
}

func integer(i int64) *expr.Expr {
	if i < math.MinInt32 || i > math.MaxInt32 {
		return expr.NewConstant(types.Int8, types.IntValue(i))
	}
	return expr.NewConstant(types.Int4, types.IntValue(i))
}

// maxParameters is the most that a Bind message can carry.
const maxParameters = math.MaxUint16

func (b *binder) parameter(n *parse.ParamRef) (*expr.Expr, error) {
	index := int(n.Number) - 1
	if index < 0 || index >= maxParameters || index >= len(b.params.Types) && !b.params.Open {
		return nil, sqlerr.New(sqlerr.UndefinedParameter, "there is no parameter $%d", n.Number).At(n.Location)
	}
	for index >= len(b.params.Types) {
		b.params.Types = append(b.params.Types, nil)
	}
	e := expr.New(expr.Parameter, types.Unknown)
	if e.Index = index; b.params.Types[index] != nil {
		e.Type = b.params.Types[index]
	}
	return e, nil
}

// collate accepts the names of the one collation that there is.
func (b *binder) collate(n *parse.CollateClause, s *scope) (*expr.Expr, error) {
	e, err := b.expr(n.Arg, s)
	if err != nil {
		return nil, err
	}
	if t := e.Type; t != types.Unknown && t.Category != types.StringCategory && (t.Elem == nil || t.Elem.Category != types.StringCategory) {
		return nil, sqlerr.New(sqlerr.DatatypeMismatch, "collations are not supported by type %s", t).At(n.Location)
	}
	return e, CheckCollation(n)
}

// CheckCollation refuses a collation that does not order by bytes.
func CheckCollation(n *parse.CollateClause) error {
	switch name := lastName(n.Collname); name {
	case "default", "C", "POSIX", "ucs_basic", "C.utf8":
		return nil
	default:
		return sqlerr.Unsupported(`collation "%s"`, strings.Join(parse.Names(n.Collname), ".")).WithHint(`Text is ordered as under collation "C".`).At(n.Location)
	}
}
