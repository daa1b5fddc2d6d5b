// Package builtin is the registry of functions, operators, aggregates and
// casts, and PostgreSQL's rules for choosing among them.
//
// Each file registers one family from its init function, as rows of a table.
// The registry does not change afterwards.
//
// Constructs that have syntax of their own are not looked up by name. The binder
// applies them with expr.NewCall: [MakeArray], [Subscript], [Slice],
// [Quantified], [MakeRecord] and [Field].
package builtin

import (
	"maps"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

var (
	functions = map[string][]*expr.Function{}
	operators = map[string][]*expr.Function{}
)

// Register adds an overload. It may be called only while packages initialise.
func Register(f *expr.Function) *expr.Function {
	registry := functions
	if f.Syntax == expr.OperatorSyntax {
		registry = operators
	}
	registry[f.Name] = append(registry[f.Name], f)
	return f
}

// Functions returns the overloads of a function or aggregate.
func Functions(name string) []*expr.Function { return functions[name] }

// All lists every function, aggregate and operator, in a fixed order.
func All() []*expr.Function {
	var all []*expr.Function
	for _, registry := range []map[string][]*expr.Function{functions, operators} {
		for _, name := range slices.Sorted(maps.Keys(registry)) {
			all = append(all, registry[name]...)
		}
	}
	return all
}

// takes lists the argument types of an overload.
type takes = []*types.Type

// function registers an immutable function that gives NULL for a NULL argument.
func function(name string, args takes, result *types.Type, kernel expr.Kernel) *expr.Function {
	return Register(&expr.Function{Name: name, Args: args, Result: result, Kernel: kernel})
}

// operator is function for a binary or prefix operator.
func operator(name string, args takes, result *types.Type, kernel expr.Kernel) *expr.Function {
	return Register(&expr.Function{Name: name, Syntax: expr.OperatorSyntax, Args: args, Result: result, Kernel: kernel})
}

// aggregate registers an aggregate that skips rows with a NULL argument.
func aggregate(name string, args takes, result *types.Type, folding expr.Folding, state func(expr.Signature) expr.Accumulator) *expr.Function {
	return Register(&expr.Function{Name: name, Args: args, Result: result, Folding: folding, NewAccumulator: state})
}

// stable marks a function whose result depends on the session.
func stable(f *expr.Function) *expr.Function {
	f.Volatility = expr.Stable
	return f
}

// comparisons registers the six comparisons for every pair of a family of
// types that share a representation and an order.
func comparisons(family ...*types.Type) {
	for _, left := range family {
		for _, right := range family {
			for op := expr.Equal; op.IsComparison(); op++ {
				operator(op.Symbol(), takes{left, right}, types.Bool, nil).Inline = func(args []*expr.Expr) *expr.Expr {
					return expr.NewTest(op, args...)
				}
			}
		}
	}
}
