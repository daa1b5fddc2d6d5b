package bind

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// algorithmSignature describes the table function of a graph algorithm.
type algorithmSignature struct {
	// column and result are the name and type of what it gives for each vertex.
	column string
	result *types.Type
	// own lists the parameters that come after edge, and before tag and directed.
	own []algorithmParameter
}

type algorithmParameter struct {
	place plan.AlgorithmParameter
	// fallback is the default value, or nil if the argument is required.
	fallback *types.Value
}

var (
	sourceParameter = algorithmParameter{place: plan.SourceParameter}
	weightParameter = optionalParameter(plan.WeightParameter, types.Null)

	algorithms = map[plan.AlgorithmName]algorithmSignature{
		plan.PageRank: {"score", types.Float8, []algorithmParameter{
			optionalParameter(plan.DampingParameter, types.FloatValue(0.85)), optionalParameter(plan.IterationsParameter, types.IntValue(20)),
		}},
		plan.ConnectedComponents:   {"component", types.Vertex, nil},
		plan.StrongComponents:      {"component", types.Vertex, nil},
		plan.LabelPropagation:      {"community", types.Vertex, []algorithmParameter{optionalParameter(plan.IterationsParameter, types.IntValue(10))}},
		plan.Louvain:               {"community", types.Vertex, []algorithmParameter{weightParameter}},
		plan.ClusteringCoefficient: {"coefficient", types.Float8, nil},
		plan.TriangleCount:         {"triangles", types.Int8, nil},
		plan.KCore:                 {"core", types.Int8, nil},
		plan.BFS:                   {"depth", types.Int8, []algorithmParameter{sourceParameter}},
		plan.ShortestDistances:     {"distance", types.Float8, []algorithmParameter{sourceParameter, weightParameter}},
	}
)

func optionalParameter(place plan.AlgorithmParameter, fallback types.Value) algorithmParameter {
	return algorithmParameter{place, &fallback}
}

func (s algorithmSignature) parameters() []algorithmParameter {
	return slices.Concat([]algorithmParameter{{place: plan.EdgeParameter}}, s.own, []algorithmParameter{
		optionalParameter(plan.TagParameter, types.Null), optionalParameter(plan.DirectedParameter, types.BoolValue(true)),
	})
}

// calledAlgorithm returns the algorithm that a function in FROM calls, and the call, or nil.
func (b *binder) calledAlgorithm(n *parse.RangeFunction) (plan.AlgorithmName, *parse.FuncCall) {
	for _, function := range n.Functions {
		if call := function.GetList().Items[0].GetFuncCall(); call != nil {
			name, err := b.builtinName(call.Funcname, call.Location)
			if _, found := algorithms[plan.AlgorithmName(name)]; found && err == nil {
				return plan.AlgorithmName(name), call
			}
		}
	}
	return "", nil
}

func (b *binder) algorithmRelation(n *parse.RangeFunction, name plan.AlgorithmName, call *parse.FuncCall, s *scope) (*rowSource, error) {
	switch syntax := aggregateSyntax(call, string(name)); {
	case len(n.Functions) > 1:
		return nil, sqlerr.Unsupported("a graph algorithm in ROWS FROM with other functions").At(call.Location)
	case len(n.Coldeflist) > 0 || n.Functions[0].GetList().Items[1].GetList() != nil:
		return nil, sqlerr.New(sqlerr.SyntaxError, "a column definition list is redundant for a function with OUT parameters").At(call.Location)
	case syntax != "":
		return nil, sqlerr.New(sqlerr.WrongObjectType, "%s specified, but %s is not an aggregate function", syntax, name).At(call.Location)
	}
	node := &plan.Algorithm{Name: name}
	written, err := b.algorithmArguments(node, call, s)
	if err == nil {
		err = b.chooseSubgraph(node, written)
	}
	if err != nil {
		return nil, err
	}
	rows, alias := &rowSource{node: node}, cmp.Or(n.Alias.GetAliasname(), string(name))
	add := func(name string, t *types.Type) {
		column := &expr.Column{Name: alias + "." + name, Type: t, Mod: types.NoMod}
		value := column.Ref()
		if t == types.Vertex {
			value = expr.New(expr.VID, b.algorithmVIDType(), value)
			value.Mod = b.Catalog.Options().VIDMod()
		}
		node.Cols, rows.columns = append(node.Cols, column), append(rows.columns, attribute{name: name, value: value})
	}
	add("vid", types.Vertex)
	add(algorithms[name].column, algorithms[name].result)
	if n.Ordinality {
		add("ordinality", types.Int8)
	}
	return named(rows, alias, n.Alias)
}

func (b *binder) algorithmVIDType() *types.Type {
	return cmp.Or(b.Catalog.Options().VIDType, types.Int8)
}

func (b *binder) algorithmParameterType(p plan.AlgorithmParameter) *types.Type {
	return plan.AlgorithmArgs[*types.Type]{
		plan.EdgeParameter: types.Text, plan.TagParameter: types.Text, plan.WeightParameter: types.Text,
		plan.SourceParameter: b.algorithmVIDType(), plan.DampingParameter: types.Float8,
		plan.IterationsParameter: types.Int8, plan.DirectedParameter: types.Bool,
	}[p]
}

// algorithmArguments fills in node.Args, and returns where each argument was written.
func (b *binder) algorithmArguments(node *plan.Algorithm, call *parse.FuncCall, s *scope) (written plan.AlgorithmArgs[int32], err error) {
	parameters := algorithms[node.Name].parameters()
	var shown, names []string
	fits := !call.FuncVariadic
	for i, arg := range call.Args {
		prefix := ""
		switch named := arg.GetNamedArgExpr(); {
		case named == nil && len(names) > 0:
			return written, sqlerr.New(sqlerr.SyntaxError, "positional argument cannot follow named argument").At(parse.Location(arg))
		case named == nil:
		case slices.Contains(names, named.Name):
			return written, sqlerr.New(sqlerr.SyntaxError, `argument name "%s" used more than once`, named.Name).At(named.Location)
		default:
			arg, prefix, names = named.Arg, named.Name+" => ", append(names, named.Name)
			i = slices.IndexFunc(parameters, func(p algorithmParameter) bool { return p.place.String() == named.Name })
		}
		value, err := b.expr(arg, s)
		if err != nil {
			return written, err
		}
		shown = append(shown, prefix+value.Type.SQLName)
		if fits = fits && i >= 0 && i < len(parameters) && node.Args[parameters[i].place] == nil; !fits {
			continue
		}
		place := parameters[i].place
		if node.Args[place], err = b.coerce(value, b.algorithmParameterType(place), types.NoMod, builtin.Implicit); err != nil {
			return written, err
		}
		written[place], fits = parse.Location(arg), node.Args[place] != nil
	}
	for _, p := range parameters {
		if node.Args[p.place] == nil && p.fallback != nil {
			node.Args[p.place] = expr.NewConstant(b.algorithmParameterType(p.place), *p.fallback)
		}
		fits = fits && node.Args[p.place] != nil
	}
	if !fits {
		return written, builtin.ErrNoFunction(string(node.Name), shown).WithHint("%s", b.algorithmUsage(node.Name)).At(call.Location)
	}
	return written, nil
}

func (b *binder) algorithmUsage(name plan.AlgorithmName) string {
	var declarations []string
	for _, p := range algorithms[name].parameters() {
		declaration := p.place.String() + " " + b.algorithmParameterType(p.place).SQLName
		if p.fallback != nil {
			declaration = "[" + declaration + "]"
		}
		declarations = append(declarations, declaration)
	}
	return "The function is " + string(name) + "(" + strings.Join(declarations, ", ") + ")."
}
