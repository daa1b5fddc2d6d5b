package builtin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Overload is the function chosen for a call, with its polymorphic types resolved.
type Overload struct {
	Function *expr.Function
	// Args holds the type that each argument must be converted to.
	Args   []*types.Type
	Result *types.Type
}

// Call applies the overload to converted arguments, adding those that default.
func (o Overload) Call(args ...*expr.Expr) *expr.Expr {
	f := o.Function
	if missing := len(f.Args) - len(args); missing > 0 {
		args = slices.Concat(args, f.Defaults[len(f.Defaults)-missing:])
	}
	if f.Inline != nil {
		return f.Inline(args)
	}
	return expr.NewCall(f, o.Result, args...)
}

// ResolveFunction chooses among a function's overloads.
func ResolveFunction(name string, args []*types.Type) (Overload, error) {
	best := choose(functions[name], args)
	if len(best) == 1 {
		return best[0].instantiate(args)
	}
	if isAbsent(name) {
		return Overload{}, sqlerr.Unsupported("function %s", name)
	}
	names := make([]string, len(args))
	for i, arg := range args {
		names[i] = arg.SQLName
	}
	if len(best) > 1 {
		return Overload{}, sqlerr.New(sqlerr.AmbiguousFunction, "function %s(%s) is not unique", name, strings.Join(names, ", ")).
			WithHint("Could not choose a best candidate function. You might need to add explicit type casts.")
	}
	return Overload{}, ErrNoFunction(name, names)
}

// Apply calls a function on arguments that have the types which it takes.
func Apply(name string, args ...*expr.Expr) (*expr.Expr, error) {
	overload, err := ResolveFunction(name, expr.Types(args))
	if err != nil {
		return nil, err
	}
	return overload.Call(args...), nil
}

// ErrNoFunction says that no overload takes the arguments described.
func ErrNoFunction(name string, args []string) *sqlerr.Error {
	return sqlerr.New(sqlerr.UndefinedFunction, "function %s(%s) does not exist", name, strings.Join(args, ", ")).
		WithHint("No function matches the given name and argument types. You might need to add explicit type casts.")
}

// ResolveOperator chooses among the overloads of a prefix or binary operator.
func ResolveOperator(name string, args ...*types.Type) (Overload, error) {
	// Beside a typed operand, an unknown one is first tried as that same type.
	exact := args
	if unknown := slices.Index(args, types.Unknown); len(args) == 2 && unknown >= 0 {
		exact = takes{args[1-unknown], args[1-unknown]}
	}
	for _, f := range operators[name] {
		if slices.Equal(f.Args, exact) {
			return Overload{f, f.Args, f.Result}, nil
		}
	}
	best := choose(operators[name], args)
	if len(best) == 1 {
		return best[0].instantiate(args)
	}
	call, hint := name+" "+args[0].SQLName, "No operator matches the given name and argument type. You might need to add an explicit type cast."
	if len(args) == 2 {
		call = fmt.Sprintf("%s %s %s", args[0], name, args[1])
		hint = "No operator matches the given name and argument types. You might need to add explicit type casts."
	}
	if len(best) > 1 {
		return Overload{}, sqlerr.New(sqlerr.AmbiguousFunction, "operator is not unique: %s", call).
			WithHint("Could not choose a best candidate operator. You might need to add explicit type casts.")
	}
	return Overload{}, sqlerr.New(sqlerr.UndefinedFunction, "operator does not exist: %s", call).WithHint("%s", hint)
}

// candidate is an overload with its argument list cut or stretched to a call's length.
type candidate struct {
	function *expr.Function
	args     []*types.Type
}

// choose narrows overloads by the steps of the chapter "Type Conversion" of
// PostgreSQL's manual. Exactly one is left if the call is sound.
func choose(overloads []*expr.Function, args []*types.Type) []candidate {
	var viable []candidate
	for _, f := range overloads {
		c := candidate{f, declaredArgs(f, len(args))}
		if len(c.args) != len(args) {
			continue
		}
		if slices.Equal(c.args, args) {
			return []candidate{c}
		}
		if c.accepts(args) {
			viable = append(viable, c)
		}
	}
	viable = keepBest(viable, args, func(declared, given *types.Type) bool { return declared == given })
	viable = keepBest(viable, args, func(declared, given *types.Type) bool {
		return declared == given || declared.Preferred && declared.Category == given.Category
	})
	if len(viable) > 1 {
		viable = narrowByUnknowns(viable, args)
	}
	if len(viable) > 1 {
		viable = narrowByKnownType(viable, args)
	}
	return viable
}

func declaredArgs(f *expr.Function, count int) []*types.Type {
	switch {
	case count > len(f.Args) && f.Variadic:
		return slices.Concat(f.Args, slices.Repeat(f.Args[len(f.Args)-1:], count-len(f.Args)))
	case count < len(f.Args) && count >= len(f.Args)-len(f.Defaults):
		return f.Args[:count]
	}
	return f.Args
}

func (c candidate) accepts(args []*types.Type) bool {
	for i, declared := range c.args {
		if !declared.IsPolymorphic() && !CanCast(args[i], declared, Implicit) {
			return false
		}
	}
	_, consistent := c.bindPolymorphic(args)
	return consistent
}

// keepBest keeps the candidates that fit the most typed arguments.
func keepBest(candidates []candidate, args []*types.Type, fits func(declared, given *types.Type) bool) []candidate {
	var best []candidate
	bestScore := 0
	for _, c := range candidates {
		score := 0
		for i, given := range args {
			if given != types.Unknown && fits(c.args[i], given) {
				score++
			}
		}
		if score > bestScore {
			best, bestScore = best[:0], score
		}
		if score == bestScore {
			best = append(best, c)
		}
	}
	return best
}

// narrowByUnknowns gives each untyped argument a category: string if any
// candidate takes one there, or else the one that all take. Within it, a preferred type wins.
func narrowByUnknowns(candidates []candidate, args []*types.Type) []candidate {
	kept := slices.Clone(candidates)
	for i, given := range args {
		if given != types.Unknown {
			continue
		}
		some := func(test func(*types.Type) bool) bool {
			return slices.ContainsFunc(candidates, func(c candidate) bool { return test(c.args[i]) })
		}
		category := candidates[0].args[i].Category
		if some(func(t *types.Type) bool { return t.Category == types.StringCategory }) {
			category = types.StringCategory
		} else if some(func(t *types.Type) bool { return t.Category != category }) {
			return candidates
		}
		preferred := some(func(t *types.Type) bool { return t.Category == category && t.Preferred })
		kept = slices.DeleteFunc(kept, func(c candidate) bool {
			return c.args[i].Category != category || preferred && !c.args[i].Preferred
		})
	}
	if len(kept) == 0 {
		return candidates
	}
	return kept
}

// narrowByKnownType assumes, if all typed arguments agree, that the others have their type too.
func narrowByKnownType(candidates []candidate, args []*types.Type) []candidate {
	known := slices.Compact(slices.DeleteFunc(slices.Clone(args), func(t *types.Type) bool { return t == types.Unknown }))
	if len(known) != 1 {
		return candidates
	}
	assumed := slices.Repeat(known, len(args))
	kept := slices.DeleteFunc(slices.Clone(candidates), func(c candidate) bool { return !c.accepts(assumed) })
	if len(kept) != 1 {
		return candidates
	}
	return kept
}
