package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func init() {
	text := types.Text
	join := try2(func(c *expr.Call, a, b string) (string, error) {
		joined, err := joinStrings(c, a, b)
		return joined.Str, err
	})
	joinTexts := operator("||", takes{text, text}, text, join)
	operator("||", takes{types.Bytea, types.Bytea}, types.Bytea, join)
	for _, args := range []takes{{text, types.AnyNonArray}, {types.AnyNonArray, text}} {
		stable(operator("||", args, text, nil)).Inline = func(args []*expr.Expr) *expr.Expr {
			return expr.NewCall(joinTexts, text, castToText(args[0]), castToText(args[1]))
		}
	}

	variadic(takesNulls(stable(function("concat", takes{types.Any}, text, ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		return concatenate(c, c.ArgTypes, args, "")
	})))))
	variadic(takesNulls(stable(function("concat_ws", takes{text, types.Any}, text, ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		if args[0].Null {
			return types.Null, nil
		}
		return concatenate(c, c.ArgTypes[1:], args[1:], args[0].Str)
	})))))

	for _, t := range textAndBytea {
		takesNulls(aggregate("string_agg", takes{t, t}, t, expr.InOrder, newCollector(addDelimited, finishAsIs)))
	}
}

// takesNulls marks a function that is called for NULL arguments too.
func takesNulls(f *expr.Function) *expr.Function {
	f.TakesNulls = true
	return f
}

// variadic marks a function whose last argument may repeat.
func variadic(f *expr.Function) *expr.Function {
	f.Variadic = true
	return f
}

func castToText(e *expr.Expr) *expr.Expr { return Cast(e, types.Text, types.NoMod, Explicit) }

// concatenate joins the text forms of the values that are not NULL.
func concatenate(c *expr.Call, valueTypes takes, values []types.Value, separator string) (types.Value, error) {
	built, before := c.Scratch[:0], ""
	for i, v := range values {
		if v.Null {
			continue
		}
		if err := types.CheckValueGrowth(len(built), len(before)+len(v.Str)); err != nil {
			return types.Value{}, err
		}
		built, before = valueTypes[i].Format(c.Env.Style, append(built, before...), v), separator
	}
	return builtValue(c, built)
}

// addDelimited keeps a state of nil until there is a value.
func addDelimited(_ expr.Signature, state *[]byte, args []types.Value) error {
	value, delimiter := args[0], args[1].Str
	if value.Null {
		return nil
	}
	if *state == nil {
		*state, delimiter = []byte{}, ""
	}
	if err := types.CheckValueGrowth(len(*state), len(delimiter)+len(value.Str)); err != nil {
		return err
	}
	*state = append(append(*state, delimiter...), value.Str...)
	return nil
}

func finishAsIs(_ expr.Signature, state *[]byte) (types.Value, error) {
	return types.Value{Str: string(*state), Null: *state == nil}, nil
}

// collector is an aggregate that gathers its rows, in order, into one large value.
type collector[S any] struct {
	call   expr.Signature
	add    func(call expr.Signature, state *S, args []types.Value) error
	finish func(call expr.Signature, state *S) (types.Value, error)
	states []S
	row    []types.Value
}

// newCollector makes an InOrder aggregate whose state starts as the zero S. finish must leave the state usable.
func newCollector[S any](
	add func(expr.Signature, *S, []types.Value) error, finish func(expr.Signature, *S) (types.Value, error),
) func(expr.Signature) expr.Accumulator {
	return func(call expr.Signature) expr.Accumulator {
		return &collector[S]{call: call, add: add, finish: finish, row: make([]types.Value, len(call.ArgTypes))}
	}
}

func (a *collector[S]) Reset() { a.states = a.states[:0] }

func (a *collector[S]) Grow(count int) { a.states = vector.Extend(a.states, count) }

func (a *collector[S]) Add(args []*vector.Vector, sel, groups []int32, _ []int64) error {
	for _, row := range sel {
		for i, arg := range args {
			a.row[i] = arg.Get(row)
		}
		if err := a.add(a.call, &a.states[groups[row]], a.row); err != nil {
			return err
		}
	}
	return nil
}

func (a *collector[S]) Merge(expr.Accumulator, []int32) error {
	panic("builtin: an aggregate that folds in order cannot merge")
}

func (a *collector[S]) Result(out *vector.Vector, groups []int32) error {
	for _, group := range groups {
		result, err := a.finish(a.call, &a.states[group])
		if err != nil {
			return err
		}
		out.Append(result)
	}
	return nil
}
