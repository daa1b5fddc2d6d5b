package bind

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// assignments binds a SET clause, and returns the new value of each live
// column. keep gives a subquery's row a form in which to read it many times.
func (b *binder) assignments(def *catalog.Table, old *rowSource, items []*parse.Node, s *scope, keep func(*expr.Expr) *expr.Expr) ([]*expr.Expr, error) {
	b.need(catalog.Update, def)
	live := def.Live()
	values, assigned, isWhole := old.values()[:len(live)], make([]bool, len(live)), make([]bool, len(live))
	var sources []*expr.Expr // for the next items; nil stands for DEFAULT
	for _, item := range items {
		target := item.GetResTarget()
		var err error
		if len(sources) == 0 {
			if sources, err = b.assignedValues(target.Val, s.in("UPDATE"), keep); err != nil {
				return nil, err
			}
		}
		place, err := placeOf(def, item)
		if err != nil {
			return nil, err
		}
		i, column := slices.Index(live, place), &def.Columns[place]
		switch {
		case isWhole[i] || assigned[i] && len(target.Indirection) == 0:
			err = sqlerr.New(sqlerr.SyntaxError, `multiple assignments to same column "%s"`, column.Name)
		case sources[0] == nil && len(target.Indirection) > 0:
			err = sqlerr.New(sqlerr.FeatureNotSupported, "cannot set an array element to DEFAULT").At(target.Location)
		case sources[0] == nil:
			values[i], err = b.defaultOf(column)
		case column.Generated != "" || column.Identity == catalog.IdentityAlways:
			err = errGenerated(`column "%s" can only be updated to DEFAULT`, column)
		case len(target.Indirection) > 0:
			values[i], err = b.setElement(values[i], target, sources[0], s.in("UPDATE"))
		default:
			values[i], err = b.assign(sources[0], column, "expression")
		}
		if err != nil {
			return nil, err
		}
		sources, assigned[i], isWhole[i] = sources[1:], true, len(target.Indirection) == 0
	}
	return values, nil
}

// setElement binds "a[i] = value".
func (b *binder) setElement(array *expr.Expr, target *parse.ResTarget, value *expr.Expr, s *scope) (*expr.Expr, error) {
	if slices.ContainsFunc(target.Indirection, func(step *parse.Node) bool { return step.GetAIndices() == nil || step.GetAIndices().IsSlice }) ||
		array.Type == types.Name || array.Type == types.JSONB {
		return nil, errPartialAssignment(target.Location)
	}
	element, err := b.subscripts(array, target.Indirection, s)
	if err != nil {
		return nil, sqlerr.Locate(err, target.Location)
	}
	converted, err := b.coerce(value, element.Type, element.Mod, builtin.Assignment)
	if converted == nil {
		return nil, cmp.Or[error](err, sqlerr.New(sqlerr.DatatypeMismatch, `subscripted assignment to "%s" requires type %s but expression is of type %s`,
			target.Name, element.Type, value.Type).WithHint("You will need to rewrite or cast the expression.").At(target.Location))
	}
	changed := expr.NewCall(builtin.SetElement, array.Type, append(element.Args, converted)...)
	changed.Mod = array.Mod
	return changed, nil
}

func errPartialAssignment(location int32) error {
	return sqlerr.Unsupported("assigning to a part of a column, other than an array's element in SET,").At(location)
}

func errGenerated(format string, column *catalog.Column) *sqlerr.Error {
	err := sqlerr.New(sqlerr.GeneratedAlways, format, column.Name)
	if column.Generated != "" {
		return err.WithDetail(`Column "%s" is a generated column.`, column.Name)
	}
	return err.WithDetail(`Column "%s" is an identity column defined as GENERATED ALWAYS.`, column.Name)
}

// assignedValues binds the right side of "a = …" or of "(a, b) = …".
func (b *binder) assignedValues(node *parse.Node, s *scope, keep func(*expr.Expr) *expr.Expr) (values []*expr.Expr, err error) {
	multiple := node.GetMultiAssignRef()
	if multiple == nil {
		value, err := b.exprOrDefault(node, s)
		return []*expr.Expr{value}, err
	}
	switch source := multiple.Source; {
	case source.GetRowExpr() != nil:
		values, err = b.assignedFields(source.GetRowExpr(), s)
	case source.GetSubLink().GetSubLinkType() == parse.EXPR_SUBLINK:
		values, err = b.subqueryFields(source.GetSubLink(), s, keep)
	default:
		err = sqlerr.New(sqlerr.FeatureNotSupported, "source for a multiple-column UPDATE item must be a sub-SELECT or ROW() expression").At(parse.Location(source))
	}
	if err == nil && len(values) != int(multiple.Ncolumns) {
		err = sqlerr.New(sqlerr.SyntaxError, "number of columns does not match number of values").At(parse.Location(multiple.Source))
	}
	return values, err
}

func (b *binder) exprOrDefault(node *parse.Node, s *scope) (*expr.Expr, error) {
	if node.GetSetToDefault() != nil {
		return nil, nil
	}
	return b.expr(node, s)
}

func (b *binder) assignedFields(n *parse.RowExpr, s *scope) (values []*expr.Expr, err error) {
	for _, field := range n.Args {
		if field.GetSetToDefault() != nil {
			values = append(values, nil)
			continue
		}
		columns, err := b.target(field, s)
		if err != nil {
			return nil, err
		}
		for _, column := range columns {
			values = append(values, b.locate(column.value, parse.Location(field)))
		}
	}
	return values, nil
}

func (b *binder) subqueryFields(n *parse.SubLink, s *scope, keep func(*expr.Expr) *expr.Expr) ([]*expr.Expr, error) {
	rows, err := b.subquery(n.Subselect, &scope{parent: s, inExpression: true})
	if err != nil {
		return nil, err
	}
	values := make([]*expr.Expr, len(rows.columns))
	record := makeRecord(rows.columns)
	rows.columns = []attribute{{value: record}}
	row := keep(plan.Nest(expr.ScalarSubquery, record.Type, rows.project(), nil))
	for i := range values {
		values[i] = b.locate(builtin.SelectField(row, i), n.Location)
	}
	return values, nil
}
