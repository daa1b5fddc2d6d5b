package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
)

func init() {
	jsonb, text := types.JSONB, types.Text
	comparisons(jsonb)
	jsonbOperator("@>", "jsonb_contains", jsonb, types.Bool, try2(jsonbContains))
	jsonbOperator("<@", "jsonb_contained", jsonb, types.Bool, try2(func(c *expr.Call, a, b string) (int64, error) { return jsonbContains(c, b, a) }))
	jsonbOperator("?", "jsonb_exists", text, types.Bool, map2(func(v, name string) int64 { return types.BoolInt(jsontext.Value(v).Has(name)) }))
	jsonbOperator("?|", "jsonb_exists_any", text.Array, types.Bool, hasNames(false))
	jsonbOperator("?&", "jsonb_exists_all", text.Array, types.Bool, hasNames(true))
	function("jsonb_pretty", takes{jsonb}, text, try1(func(c *expr.Call, v string) (string, error) {
		return keepBuilt(c)(jsontext.Value(v).AppendPretty(c.Scratch[:0], types.MaxValueSize), nil)
	}))

	cast(types.JSON, jsonb, Assignment, try1(func(c *expr.Call, text string) (string, error) {
		return keepBuilt(c)(jsontext.Normalize(c.Scratch[:0], text))
	}))
	cast(jsonb, types.JSON, Assignment, nil)
	cast(jsonb, types.Bool, Explicit, try1(func(_ *expr.Call, v string) (int64, error) {
		return types.BoolInt(v == "true"), checkJSONKind(jsontext.Value(v), jsontext.Boolean, types.Bool)
	}))
	for _, to := range (takes{types.Numeric, types.Int2, types.Int4, types.Int8, types.Float4, types.Float8}) {
		number := &expr.Function{Kernel: try1(func(_ *expr.Call, s string) (string, error) {
			if err := checkJSONKind(jsontext.Value(s), jsontext.Number, to); err != nil {
				return "", err
			}
			return types.NumericValue(jsontext.Value(s).Decimal()).Str, nil
		})}
		casts[typePair{jsonb, to}] = conversion{Explicit, &expr.Function{
			Name: to.Name, Syntax: expr.CastSyntax, Args: takes{jsonb}, Result: to,
			NewKernel: func() expr.Kernel {
				return composed(func(v *expr.Expr, _ *types.Type) *expr.Expr {
					return Cast(expr.NewCall(number, types.Numeric, v), to, types.NoMod, Explicit)
				})
			},
		}}
	}
}

// jsonbOperator also registers the operator's function, which drivers that take ? for a parameter need.
func jsonbOperator(symbol, name string, right, result *types.Type, kernel expr.Kernel) {
	operator(symbol, takes{types.JSONB, right}, result, kernel)
	function(name, takes{types.JSONB, right}, result, kernel)
}

func jsonbContains(c *expr.Call, a, b string) (int64, error) {
	var err error
	contains := jsontext.Value(a).Contains(jsontext.Value(b), func() bool {
		err = interrupted(c.Env)
		return err != nil
	})
	return types.BoolInt(contains), err
}

func hasNames(all bool) expr.Kernel {
	return try2(func(c *expr.Call, v, names string) (int64, error) {
		for _, name := range c.ArgTypes[1].ReadArray(names).All() {
			if err := interrupted(c.Env); err != nil || !name.Null && jsontext.Value(v).Has(name.Str) != all {
				return types.BoolInt(!all), err
			}
		}
		return types.BoolInt(all), nil
	})
}

func checkJSONKind(v jsontext.Value, wanted jsontext.Kind, to *types.Type) error {
	switch v.Kind() {
	case wanted:
		return nil
	case jsontext.Number:
		return errParameter("cannot cast jsonb numeric to type %s", to)
	}
	return errParameter("cannot cast jsonb %s to type %s", v.Kind(), to)
}
