package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// CastContext says how strongly a statement asks for a conversion. A cast is
// available in its own context and every stronger one.
type CastContext uint8

// The contexts, weakest first.
const (
	Implicit   CastContext = iota // an argument of a function or operator
	Assignment                    // a value stored in a column
	Explicit                      // CAST or ::
)

type typePair struct{ from, to *types.Type }

type conversion struct {
	context CastContext
	// function is nil if the values stay as they are.
	function *expr.Function
}

var casts = map[typePair]conversion{}

// cast registers a conversion. A nil kernel leaves the values as they are.
func cast(from, to *types.Type, context CastContext, kernel expr.Kernel) *expr.Function {
	var f *expr.Function
	if kernel != nil {
		f = &expr.Function{Name: to.Name, Syntax: expr.CastSyntax, Args: takes{from}, Result: to, Kernel: kernel}
	}
	casts[typePair{from, to}] = conversion{context, f}
	return f
}

// viaText converts through the text form, which any type may do to or from a string.
var viaText = &expr.Function{
	Name: "text", Syntax: expr.CastSyntax, Volatility: expr.Stable,
	Kernel: ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		c.Scratch = c.ArgTypes[0].Format(c.Env.Style, c.Scratch[:0], args[0])
		return c.Result.Parse(c.Env.Style, c.Keep(c.Scratch))
	}),
}

// applyModifier takes a value, a type modifier, and whether the cast is explicit.
var applyModifier = &expr.Function{
	Name: "modifier", Syntax: expr.CastSyntax,
	Kernel: ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		return c.Result.Modifier.Apply(args[0], int32(args[1].Int), args[2].Int == 1)
	}),
}

// parseWithModifier takes a literal, and a type modifier that says how to read it.
var parseWithModifier = &expr.Function{
	Name: "text", Syntax: expr.CastSyntax,
	Kernel: ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		return c.Result.Modifier.Parse(args[0].Str, int32(args[1].Int))
	}),
}

func findCast(from, to *types.Type) (conversion, bool) {
	if from == to {
		return conversion{}, true
	}
	if found, ok := casts[typePair{from, to}]; ok {
		return found, true
	}
	switch {
	case from == types.Unknown:
		return conversion{Implicit, viaText}, true
	case from.Elem != nil && to.Elem != nil:
		return findArrayCast(from, to)
	case from.IsRecord() && to.IsRecord():
		return findRecordCast(from, to)
	case to.Category == types.StringCategory:
		return conversion{Assignment, viaText}, true
	case from.Category == types.StringCategory:
		return conversion{Explicit, viaText}, true
	}
	return conversion{}, false
}

// CanCast reports whether one type converts to another in the given context.
func CanCast(from, to *types.Type, context CastContext) bool {
	found, ok := findCast(from, to)
	return ok && found.context <= context
}

// Cast converts e to a type and modifier. It returns nil if the context allows no such cast.
func Cast(e *expr.Expr, to *types.Type, mod int32, context CastContext) *expr.Expr {
	found, ok := findCast(e.Type, to)
	switch {
	case !ok || found.context > context:
		return nil
	case e.Type == types.Unknown && to.Modifier != nil && to.Modifier.Parse != nil:
		e = expr.NewCall(parseWithModifier, to, e, expr.NewConstant(types.Int4, types.IntValue(int64(mod))))
	case found.function != nil:
		e = expr.NewCall(found.function, to, e)
	case e.Type != to || mod == types.NoMod && e.Mod != mod && context == Explicit:
		e = expr.New(expr.Relabel, to, e)
	}
	if mod != types.NoMod && mod != e.Mod && to.Modifier != nil {
		e = expr.NewCall(applyModifier, to, e,
			expr.NewConstant(types.Int4, types.IntValue(int64(mod))),
			expr.NewConstant(types.Bool, types.BoolValue(context == Explicit)))
		e.Mod = mod
	}
	return e
}

// CommonType returns the type that values of all the given types convert to,
// as the branches of a CASE or UNION do. construct names it in an error, and
// culprit is then the index of the type that does not fit.
func CommonType(construct string, list []*types.Type) (common *types.Type, culprit int, err error) {
	common = types.Unknown
	for i, t := range list {
		switch {
		case t == types.Unknown || t == common:
		case common == types.Unknown:
			common = t
		case t.Category != common.Category:
			return nil, i, sqlerr.New(sqlerr.DatatypeMismatch, "%s types %s and %s cannot be matched", construct, common, t)
		case !common.Preferred && CanCast(common, t, Implicit) && !CanCast(t, common, Implicit):
			common = t
		}
	}
	if common == types.Unknown {
		return types.Text, 0, nil
	}
	for i, t := range list {
		if !CanCast(t, common, Implicit) {
			return nil, i, sqlerr.New(sqlerr.CannotCoerce, "%s could not convert type %s to %s", construct, t, common)
		}
	}
	return common, 0, nil
}
