package bind

import (
	"regexp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// momentaryWords are the literals whose value depends on when they are read.
var momentaryWords = regexp.MustCompile(`(?i)now|today|tomorrow|yesterday`)

// coerce converts e to a type and modifier, or returns nil if the context
// allows no such cast. It is where a literal or a parameter gets its type.
func (b *binder) coerce(e *expr.Expr, to *types.Type, mod int32, context builtin.CastContext) (*expr.Expr, error) {
	switch {
	case e.Type != types.Unknown || to == types.Unknown:
	case e.Op == expr.Constant && e.Value.Null:
		e = expr.NewConstant(to, types.Null)
	case e.Op == expr.Constant:
		value, err := b.literal(e.Value.Str, to, mod)
		if err != nil {
			return nil, sqlerr.Locate(err, b.at(e))
		}
		b.noteLiteral(to, value, b.at(e))
		e = expr.NewConstant(to, value)
	case e.Op == expr.Parameter:
		if known := b.params.Types[e.Index]; known != nil && known != to {
			return nil, sqlerr.New(sqlerr.AmbiguousParameter, "inconsistent types deduced for parameter $%d", e.Index+1).
				WithDetail("%s versus %s", known, to).At(b.at(e))
		}
		e = e.WithArgs()
		e.Type, b.params.Types[e.Index] = to, to
	}
	return builtin.Cast(e, to, mod, context), nil
}

func (b *binder) literal(text string, t *types.Type, mod int32) (types.Value, error) {
	if t.Category == types.DatetimeCategory || t.Elem != nil && t.Elem.Category == types.DatetimeCategory {
		b.momentary = b.momentary || momentaryWords.MatchString(text)
	}
	return t.ParseAs(b.Style, text, mod)
}

// typed makes text of an expression that has no type yet.
func (b *binder) typed(e *expr.Expr) (*expr.Expr, error) {
	if e.Type != types.Unknown {
		return e, nil
	}
	return b.coerce(e, types.Text, types.NoMod, builtin.Implicit)
}

// convert coerces each expression to the type that resolution has found it to fit.
func (b *binder) convert(exprs []*expr.Expr, to []*types.Type) (converted []*expr.Expr, err error) {
	converted = make([]*expr.Expr, len(exprs))
	for i, e := range exprs {
		if e.Op == expr.Parameter && to[i] == types.Unknown {
			return nil, errUntypedParameter(e.Index)
		}
		if converted[i], err = b.coerce(e, to[i], types.NoMod, builtin.Implicit); err != nil {
			return nil, err
		}
	}
	return converted, nil
}

// unify converts expressions to their common type.
func (b *binder) unify(construct string, exprs ...*expr.Expr) ([]*expr.Expr, error) {
	common, culprit, err := builtin.CommonType(construct, expr.Types(exprs))
	if err != nil {
		return nil, sqlerr.Locate(err, b.at(exprs[culprit]))
	}
	return b.convert(exprs, slices.Repeat([]*types.Type{common}, len(exprs)))
}

func commonMod(exprs []*expr.Expr) int32 {
	if slices.ContainsFunc(exprs, func(e *expr.Expr) bool { return e.Mod != exprs[0].Mod }) {
		return types.NoMod
	}
	return exprs[0].Mod
}

// withCommonMod gives a new expression the modifier that all of its possible results have.
func withCommonMod(e *expr.Expr, results []*expr.Expr) *expr.Expr {
	e.Mod = commonMod(results)
	return e
}

// argumentOf converts the argument of a construct that takes just one type.
func (b *binder) argumentOf(construct string, e *expr.Expr, t *types.Type) (*expr.Expr, error) {
	converted, err := b.coerce(e, t, types.NoMod, builtin.Assignment)
	if converted == nil && err == nil {
		err = sqlerr.New(sqlerr.DatatypeMismatch, "argument of %s must be type %s, not type %s", construct, t, e.Type).At(b.at(e))
	} else if err == nil && b.findSet(e) != nil {
		err = sqlerr.New(sqlerr.DatatypeMismatch, "argument of %s must not return a set", construct).At(b.at(e))
	}
	return converted, err
}

// assign converts a value to be stored in a column. what says what it is, for an error.
func (b *binder) assign(e *expr.Expr, column *catalog.Column, what string) (*expr.Expr, error) {
	converted, err := b.coerce(e, column.Type, column.Mod, builtin.Assignment)
	if converted == nil && err == nil {
		err = sqlerr.New(sqlerr.DatatypeMismatch, `column "%s" is of type %s but %s is of type %s`, column.Name, column.Type, what, e.Type).
			WithHint("You will need to rewrite or cast the expression.").At(b.at(e))
	}
	return converted, err
}

func (b *binder) typeCast(n *parse.TypeCast, s *scope) (*expr.Expr, error) {
	if name, _ := b.builtinName(n.TypeName.Names, -1); name == types.Record.Name && len(n.TypeName.ArrayBounds) == 0 {
		e, err := b.expr(n.Arg, s)
		if err != nil || e.Type.IsRecord() {
			return e, err
		}
		return b.cast(e, types.RecordOf(nil), types.NoMod, n.Location)
	}
	to, mod, err := b.Type(n.TypeName)
	if err != nil {
		return nil, err
	}
	var e *expr.Expr
	if array := n.Arg.GetAArrayExpr(); array != nil && to.Elem != nil {
		e, err = b.array(array, to, s)
	} else {
		e, err = b.expr(n.Arg, s)
	}
	if err != nil {
		return nil, err
	}
	return b.cast(e, to, mod, n.Location)
}

func (b *binder) cast(e *expr.Expr, to *types.Type, mod, location int32) (*expr.Expr, error) {
	converted, err := b.coerce(e, to, mod, builtin.Explicit)
	if converted == nil && err == nil {
		err = sqlerr.New(sqlerr.CannotCoerce, "cannot cast type %s to %s", e.Type, to).At(location)
	}
	return converted, err
}
