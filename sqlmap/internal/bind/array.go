package bind

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// arrayOf returns the type of an array of t's values, which is t itself if that is an array.
func arrayOf(t *types.Type, location int32) (*types.Type, error) {
	switch {
	case t.Elem != nil:
		return t, nil
	case t.Array == nil:
		return nil, sqlerr.New(sqlerr.UndefinedObject, "could not find array type for data type %s", t).At(location)
	}
	return t.Array, nil
}

// array binds ARRAY[…]. wanted is the type that it is being cast to, if it is.
func (b *binder) array(n *parse.A_ArrayExpr, wanted *types.Type, s *scope) (_ *expr.Expr, err error) {
	elements := make([]*expr.Expr, len(n.Elements))
	for i, node := range n.Elements {
		if inner := node.GetAArrayExpr(); inner != nil {
			elements[i], err = b.array(inner, wanted, s)
		} else {
			elements[i], err = b.expr(node, s)
		}
		if err != nil {
			return nil, err
		}
	}
	if wanted == nil {
		if len(elements) == 0 {
			return nil, sqlerr.New(sqlerr.IndeterminateDatatype, "cannot determine type of empty array").
				WithHint("Explicitly cast to the desired type, for example ARRAY[]::integer[].").At(n.Location)
		}
		if elements, err = b.unify("ARRAY", elements...); err != nil {
			return nil, err
		}
		t, err := arrayOf(elements[0].Type, n.Location)
		return withCommonMod(expr.NewCall(builtin.MakeArray, t, elements...), elements), err
	}
	element := wanted.Elem
	if slices.ContainsFunc(elements, func(e *expr.Expr) bool { return e.Type.Elem != nil }) {
		element = wanted
	}
	for i, e := range elements {
		if elements[i], err = b.cast(e, element, types.NoMod, b.at(e)); err != nil {
			return nil, err
		}
	}
	return expr.NewCall(builtin.MakeArray, wanted, elements...), nil
}

// quantified binds value op ANY (array), or ALL.
func (b *binder) quantified(name string, value, array *expr.Expr, all bool, location int32) (*expr.Expr, error) {
	element := array.Type.Elem
	if array.Type == types.Unknown {
		element = types.Unknown
	} else if element == nil {
		return nil, sqlerr.New(sqlerr.WrongObjectType, "op ANY/ALL (array) requires array on right side").At(location)
	}
	overload, err := builtin.ResolveOperator(name, value.Type, element)
	switch {
	case err != nil:
		return nil, sqlerr.Locate(err, location)
	case overload.Result != types.Bool:
		return nil, sqlerr.New(sqlerr.WrongObjectType, "op ANY/ALL (array) requires operator to yield boolean").At(location)
	case overload.Args[1].Array == nil:
		return nil, sqlerr.New(sqlerr.UndefinedObject, "could not find array type for data type %s", overload.Args[1]).At(location)
	}
	args, err := b.convert([]*expr.Expr{value, array}, []*types.Type{overload.Args[0], overload.Args[1].Array})
	return expr.NewCall(builtin.Quantified(overload, all), types.Bool, args...), err
}

// rowFields binds the fields of ROW(…), where name.* stands for several.
func (b *binder) rowFields(n *parse.RowExpr, s *scope) (fields []*expr.Expr, err error) {
	for _, node := range n.Args {
		columns, err := b.target(node, s)
		if err != nil {
			return nil, err
		}
		for _, column := range columns {
			fields = append(fields, column.value)
		}
	}
	return fields, nil
}

func (b *binder) row(n *parse.RowExpr, s *scope) (*expr.Expr, error) {
	fields, err := b.rowFields(n, s)
	columns := make([]attribute, len(fields))
	for i := 0; err == nil && i < len(fields); i++ {
		columns[i].name = fmt.Sprintf("f%d", i+1)
		columns[i].value, err = b.typed(fields[i])
	}
	if err != nil {
		return nil, err
	}
	return makeRecord(columns), nil
}

// indirection binds subscripts and field selections.
func (b *binder) indirection(n *parse.A_Indirection, s *scope) (*expr.Expr, error) {
	e, err := b.expr(n.Arg, s)
	for steps := n.Indirection; err == nil && len(steps) > 0; {
		count := slices.IndexFunc(steps, func(step *parse.Node) bool { return step.GetAIndices() == nil })
		switch {
		case count < 0:
			count = len(steps)
			fallthrough
		case count > 0:
			e, err = b.subscripts(e, steps[:count], s)
		default:
			count = 1
			e, err = b.field(e, steps[0])
		}
		steps = steps[count:]
	}
	return e, sqlerr.Locate(err, parse.Location(n.Arg))
}

func (b *binder) field(record *expr.Expr, step *parse.Node) (*expr.Expr, error) {
	if step.GetAStar() != nil {
		return nil, sqlerr.Unsupported(`row expansion via "*" in this place`)
	}
	name := step.GetString_().GetSval()
	switch index := slices.IndexFunc(record.Type.Fields, func(f types.Field) bool { return f.Name == name }); {
	case index >= 0:
		return fieldsOf(record)[index], nil
	case !record.Type.IsRecord():
		return nil, sqlerr.New(sqlerr.WrongObjectType, "column notation .%s applied to type %s, which is not a composite type", name, record.Type)
	}
	return nil, sqlerr.New(sqlerr.UndefinedColumn, `could not identify column "%s" in record data type`, name)
}

func (b *binder) subscripts(array *expr.Expr, steps []*parse.Node, s *scope) (*expr.Expr, error) {
	if array.Type == types.JSONB {
		return b.jsonSubscripts(array, steps, s)
	}
	element := array.Type.Elem
	if array.Type == types.Name {
		element = types.Char
	} else if element == nil {
		return nil, sqlerr.New(sqlerr.DatatypeMismatch, "cannot subscript type %s because it does not support subscripting", array.Type)
	}
	e := expr.NewCall(builtin.Subscript, element, array)
	e.Mod = array.Mod
	isSlice := slices.ContainsFunc(steps, func(step *parse.Node) bool { return step.GetAIndices().IsSlice })
	add := func(node *parse.Node, absent int64) error {
		if node == nil {
			e.Args = append(e.Args, integer(absent))
			return nil
		}
		index, err := b.expr(node, s)
		if err != nil {
			return err
		}
		converted, err := b.coerce(index, types.Int4, types.NoMod, builtin.Assignment)
		if converted == nil && err == nil {
			err = sqlerr.New(sqlerr.DatatypeMismatch, "array subscript must have type integer").At(b.at(index))
		}
		e.Args = append(e.Args, converted)
		return err
	}
	for _, step := range steps {
		indices, lowest := step.GetAIndices(), int64(math.MinInt32)
		if !indices.IsSlice {
			lowest = 1
		}
		if isSlice {
			e.Function, e.Type = builtin.Slice, array.Type
			if err := add(indices.Lidx, lowest); err != nil {
				return nil, err
			}
		}
		if err := add(indices.Uidx, math.MaxInt32); err != nil {
			return nil, err
		}
	}
	if isSlice && array.Type == types.Name {
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "slices of fixed-length arrays not implemented")
	}
	return e, nil
}

// jsonSubscripts binds the subscripts of a jsonb, which are the steps of a path.
func (b *binder) jsonSubscripts(document *expr.Expr, steps []*parse.Node, s *scope) (*expr.Expr, error) {
	args := []*expr.Expr{document}
	for _, step := range steps {
		indices := step.GetAIndices()
		if indices.IsSlice {
			return nil, sqlerr.New(sqlerr.DatatypeMismatch, "jsonb subscript does not support slices").At(parse.Location(cmp.Or(indices.Uidx, indices.Lidx)))
		}
		key, err := b.typedExpr(indices.Uidx, s)
		if err != nil {
			return nil, err
		}
		if !builtin.CanCast(key.Type, types.Int4, builtin.Implicit) && !builtin.CanCast(key.Type, types.Text, builtin.Implicit) {
			return nil, sqlerr.New(sqlerr.DatatypeMismatch, "subscript type %s is not supported", key.Type).
				WithHint("jsonb subscript must be coercible to either integer or text.").At(parse.Location(indices.Uidx))
		}
		args = append(args, builtin.Cast(key, types.Text, types.NoMod, builtin.Explicit))
	}
	return builtin.Apply("jsonb_extract_path", args...)
}
