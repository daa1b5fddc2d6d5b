package bind

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// maxArguments is PostgreSQL's limit.
const maxArguments = 100

// call binds a call of a function of any kind.
func (b *binder) call(n *parse.FuncCall, s *scope) (*expr.Expr, error) {
	name, err := b.builtinName(n.Funcname, n.Location)
	if err != nil {
		return nil, err
	}
	if e, err := b.patternCall(n, name, s); e != nil || err != nil {
		return e, err
	}
	args, err := b.arguments(n, name, s)
	if err != nil {
		return nil, err
	}
	resolve := builtin.ResolveFunction
	if n.FuncVariadic {
		resolve = builtin.ResolveVariadic
	}
	overload, err := resolve(name, expr.Types(args))
	if t := types.ByName(name); err != nil && len(args) == 1 && t != nil && !t.IsPolymorphic() && builtin.CanCast(args[0].Type, t, builtin.Explicit) {
		return b.cast(args[0], t, types.NoMod, n.Location)
	}
	if err != nil && len(args) == 1 && aggregateSyntax(n, name) == "" && n.Over == nil { // f(row) may stand for row.f
		if at := slices.IndexFunc(args[0].Type.Fields, func(f types.Field) bool { return f.Name == name }); at >= 0 {
			return fieldsOf(args[0])[at], nil
		}
	}
	if n.FuncVariadic && sqlerr.Is(err, sqlerr.DatatypeMismatch) {
		return nil, sqlerr.Locate(err, b.at(args[len(args)-1]))
	}
	if err == nil {
		err = checkCallSyntax(n, overload.Function)
	}
	if err != nil {
		return nil, sqlerr.Locate(err, n.Location)
	}
	if args, err = b.convert(args, overload.Args); err != nil {
		return nil, err
	}
	switch f := overload.Function; {
	case f.WithinGroup:
		return b.withinGroup(n, overload, args, s)
	case n.Over != nil:
		return b.windowCall(n, overload, args, s)
	case f.NewAccumulator != nil:
		return b.aggregateCall(n, overload, args, s)
	case f.Rows != nil && !s.allowsSets():
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "set-returning functions are not allowed in %s", s.place()).At(n.Location)
	case f.Rows != nil:
		b.callsSets = true
	}
	return overload.Call(args...), nil
}

// checkCallSyntax verifies that a call is written as its kind of function must be.
func checkCallSyntax(n *parse.FuncCall, f *expr.Function) error {
	var fault string
	switch isAggregate := f.NewAccumulator != nil; {
	case f.WithinGroup && !n.AggWithinGroup:
		fault = "WITHIN GROUP is required for ordered-set aggregate %s"
	case f.WithinGroup:
	case f.Window != nil && n.Over == nil:
		fault = "window function %s requires an OVER clause"
	case f.Window != nil && n.AggWithinGroup:
		fault = "window function %s cannot have WITHIN GROUP"
	case isAggregate && n.AggWithinGroup:
		fault = "%s is not an ordered-set aggregate, so it cannot have WITHIN GROUP"
	case isAggregate && len(n.Args) == 0 && !n.AggStar:
		fault = "%s(*) must be used to call a parameterless aggregate function"
	case isAggregate || f.Window != nil:
	case aggregateSyntax(n, f.Name) != "":
		fault = aggregateSyntax(n, f.Name) + " specified, but %s is not an aggregate function"
	case n.Over != nil:
		fault = "OVER specified, but %s is not a window function nor an aggregate function"
	}
	if fault == "" {
		return nil
	}
	return sqlerr.New(sqlerr.WrongObjectType, fault, f.Name)
}

// arguments binds the arguments of a call, and puts those that it names in their places.
// Those of WITHIN GROUP come last.
func (b *binder) arguments(n *parse.FuncCall, function string, s *scope) ([]*expr.Expr, error) {
	nodes, names, anyNamed := slices.Clone(n.Args), make([]string, len(n.Args)), false
	for i, node := range nodes {
		switch named := node.GetNamedArgExpr(); {
		case named == nil && anyNamed:
			return nil, sqlerr.New(sqlerr.SyntaxError, "positional argument cannot follow named argument").At(parse.Location(node))
		case named == nil:
		case slices.Contains(names, named.Name):
			return nil, sqlerr.New(sqlerr.SyntaxError, `argument name "%s" used more than once`, named.Name).At(named.Location)
		default:
			nodes[i], names[i], anyNamed = named.Arg, named.Name, true
		}
	}
	for i := 0; n.AggWithinGroup && i < len(n.AggOrder); i++ {
		nodes, names = append(nodes, n.AggOrder[i].GetSortBy().Node), append(names, "")
	}
	if len(nodes) > maxArguments {
		return nil, sqlerr.New(sqlerr.TooManyArguments, "cannot pass more than %d arguments to a function", maxArguments).At(n.Location)
	}
	args, err := b.exprs(nodes, s)
	if err != nil || !anyNamed {
		return args, err
	}
	if arranged := builtin.Arrange(function, args, names); arranged != nil {
		return arranged, nil
	}
	for i, arg := range args {
		names[i] = strings.TrimPrefix(names[i]+" => "+arg.Type.SQLName, " => ")
	}
	return nil, builtin.ErrNoFunction(function, names).At(n.Location)
}

// aggregateSyntax names the first part of a call that only an aggregate may have.
func aggregateSyntax(n *parse.FuncCall, name string) string {
	switch {
	case n.AggStar:
		return name + "(*)"
	case n.AggDistinct:
		return "DISTINCT"
	case n.AggWithinGroup:
		return "WITHIN GROUP"
	case len(n.AggOrder) > 0:
		return "ORDER BY"
	case n.AggFilter != nil:
		return "FILTER"
	}
	return ""
}

// keywordFunction binds CURRENT_DATE, CURRENT_USER and the like.
func (b *binder) keywordFunction(n *parse.SQLValueFunction) (*expr.Expr, error) {
	keyword := keywordOf(n)
	t := map[string]*types.Type{
		"current_date": types.Date, "current_time": types.Timetz, "current_timestamp": types.Timestamptz,
		"localtime": types.Time, "localtimestamp": types.Timestamp,
	}[keyword]
	name := cmp.Or(map[string]string{"user": "current_user", "current_role": "current_user", "current_catalog": "current_database"}[keyword], keyword)
	if t != nil {
		name = "now"
	}
	overload, err := builtin.ResolveFunction(name, nil)
	if err != nil {
		return nil, sqlerr.Locate(err, n.Location)
	}
	if t == nil {
		return overload.Call(), nil
	}
	mod := types.NoMod
	if n.Typmod >= 0 {
		if mod, err = t.Modifier.Pack([]int32{n.Typmod}); err != nil {
			return nil, err
		}
	}
	return b.cast(overload.Call(), t, mod, n.Location)
}
