package builtin

import (
	"cmp"
	"slices"
	"sync"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Arrange puts the arguments of a call in the order in which a function takes
// them, with defaults for those left out. names has "" for an argument that is
// given by position. It returns nil if no overload has such parameters.
func Arrange(name string, args []*expr.Expr, names []string) []*expr.Expr {
	for _, f := range functions[name] {
		if arranged := arrange(f, args, names); arranged != nil {
			return arranged
		}
	}
	return nil
}

func arrange(f *expr.Function, args []*expr.Expr, names []string) []*expr.Expr {
	arranged := make([]*expr.Expr, len(f.Args))
	for i, arg := range args {
		if names[i] != "" {
			i = slices.Index(f.ArgNames, names[i])
		}
		if i < 0 || i >= len(arranged) || arranged[i] != nil {
			return nil
		}
		arranged[i] = arg
	}
	for i, value := range f.Defaults {
		at := len(arranged) - len(f.Defaults) + i
		arranged[at] = cmp.Or(arranged[at], value)
	}
	if slices.Contains(arranged, nil) {
		return nil
	}
	return arranged
}

// ResolveVariadic is ResolveFunction for a call whose last argument follows the
// word VARIADIC: an array whose elements stand for the arguments that repeat.
func ResolveVariadic(name string, args []*types.Type) (Overload, error) {
	last := len(args) - 1
	for _, f := range functions[name] {
		if !f.Variadic || len(f.Args) != len(args) {
			continue
		}
		array := f.Args[last].Array
		if f.Args[last] == types.Any {
			if array = args[last]; array.Elem == nil {
				return Overload{}, sqlerr.New(sqlerr.DatatypeMismatch, "VARIADIC argument must be an array")
			}
		}
		if c := (candidate{arrayForm(f), append(f.Args[:last:last], array)}); c.accepts(args) {
			return Overload{c.function, c.args, f.Result}, nil
		}
	}
	return ResolveFunction(name, args)
}

// arrayForms holds one result of arrayForm for each function, so that equal expressions are Same.
var arrayForms sync.Map

// arrayForm returns the form of a variadic function that takes an array.
func arrayForm(f *expr.Function) *expr.Function {
	// To format alone, a NULL array is an empty one.
	takesNullArray := f.Name == "format"
	kernel := ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		last := len(args) - 1
		if args[last].Null && !takesNullArray {
			return types.Null, nil
		}
		call := expr.NewCall(f, c.Result)
		for i, arg := range args[:last] {
			call.Args = append(call.Args, expr.NewConstant(c.ArgTypes[i], arg))
		}
		array := c.ArgTypes[last].ReadArray(args[last].Str)
		if array.Len() > maxVariadic {
			return types.Null, sqlerr.New(sqlerr.TooManyArguments, "cannot pass more than %d elements as a VARIADIC argument", maxVariadic)
		}
		for _, element := range array.All() {
			call.Args = append(call.Args, expr.NewConstant(array.Elem, element))
		}
		return c.Env.Value(call)
	})
	form, _ := arrayForms.LoadOrStore(f, &expr.Function{Name: f.Name, Result: f.Result, Volatility: f.Volatility, TakesNulls: f.TakesNulls, Kernel: kernel})
	return form.(*expr.Function)
}

// maxVariadic bounds the memory of one call, in which each element has an evaluator.
const maxVariadic = 100_000
