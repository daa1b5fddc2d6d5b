package bind

import (
	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// graphTable binds GRAPH_TABLE. A path of fixed length becomes the joins that a
// user would have written, and any other a plan.Paths.
//
// It takes three passes, since each needs all of the one before: declare the
// variables; bind the expressions, which asks for properties; assemble the plan.
func (b *binder) graphTable(n *parse.GraphTable, alias *parse.Alias, outer *scope) (*rowSource, error) {
	if n.Graph.Name != "" && n.Graph.Name != b.Space {
		return nil, sqlerr.New(sqlerr.UndefinedTable, `graph "%s" does not exist`, n.Graph.Name).
			WithHint(`The only graph here is the space itself, "%s", whose name may be left out.`, b.Space).At(n.Graph.Location)
	}
	m := b.newMatch(outer)
	paths, err := m.declarePaths(n.Paths)
	if err != nil {
		return nil, err
	}
	m.require(n.Where)
	if err := m.bindConditions(); err != nil {
		return nil, err
	}
	var rows *iteration
	if len(n.Iterators) > 0 {
		if len(paths) > 1 {
			return nil, sqlerr.New(sqlerr.SyntaxError, "ONE ROW PER VERTEX or STEP needs a pattern of one path").At(n.Iterators[0].Location)
		}
		if rows, err = m.declareIterators(paths[0], n.Iterators); err != nil {
			return nil, err
		}
	}
	m.isInColumns = true
	list, err := b.selectList(n.Columns, m.scope)
	if err != nil {
		return nil, err
	}
	node := m.assemble(plan.OneRow())
	if m.number != nil {
		// The limit, which takes all rows in order, keeps the numbering on one worker.
		node = &plan.Limit{Input: &plan.Compute{Input: node, Cols: []*expr.Column{m.number}, Values: []*expr.Expr{expr.NewCall(builtin.NextNumber, types.Int8)}}}
	}
	if rows != nil {
		node = rows.assemble(m, node)
	}
	result := &rowSource{node: list.compute(node), columns: list.columns}
	if err := b.resolveUnknowns(result); err != nil {
		return nil, err
	}
	return named(result, "graph_table", alias)
}

// iteration is ONE ROW PER VERTEX or STEP.
type iteration struct {
	numbers  *plan.FunctionScan
	vertices []*patternVertex
	ids      []*expr.Expr
	edge     *patternEdge
	edgeID   *expr.Expr
}

func (m *match) declareIterators(path *patternPath, names []parse.Ident) (_ *iteration, err error) {
	length, vids, isStep := m.apply("int4", path.length()), path.vertices(), len(names) > 1
	count := m.apply("+", length, integer(1))
	if isStep { // a path without edges has one row, for its vertex
		count = expr.NewCall(builtin.Greatest, types.Int4, length, integer(1))
	}
	call := m.apply("generate_series", integer(1), count)
	it := &iteration{numbers: &plan.FunctionScan{Call: call, Cols: []*expr.Column{expr.NewColumn("step", call)}}}
	step := it.numbers.Cols[0].Ref()
	for i, name := range names {
		e := &element{number: m.apply("+", m.apply("*", step, integer(2)), integer(int64(i-1)))}
		if i > 0 {
			e.number = expr.New(expr.Case, types.Int4, expr.NewTest(expr.Greater, length, integer(0)), e.number, expr.NewConstant(types.Int4, types.Null))
		}
		if i == 1 {
			it.edge, err = m.newEdge(&parse.Term{Variable: name, Leftwards: true, Rightwards: true})
			e.edge, it.edgeID = it.edge, expr.NewCall(builtin.Subscript, types.Int8, path.edges(), step)
		} else {
			e.vertex = m.newVertex(name.Name)
			e.vertex.isKnownToExist = true
			vid := expr.NewCall(builtin.Subscript, vids.Type.Elem, vids, m.apply("+", step, integer(int64(i/2))))
			it.vertices, it.ids = append(it.vertices, e.vertex), append(it.ids, expr.New(expr.VertexOf, types.Vertex, vid))
		}
		if err != nil {
			return nil, err
		}
		if m.declares(name.Name) {
			return nil, errRedeclared(name)
		}
		m.variables[name.Name] = e
	}
	return it, nil
}

func (it *iteration) assemble(m *match, matches plan.Node) plan.Node {
	steps := plan.NewJoin(plan.Inner, matches, it.numbers, nil)
	steps.Lateral = true
	var node plan.Node = steps
	for i, v := range it.vertices {
		node = m.bindVertex(node, v, it.ids[i])
	}
	if e := it.edge; e != nil {
		node = plan.NewJoin(plan.Left, node, e.node(), expr.NewTest(expr.And, equal(e.ends[0], it.vertices[0].id.Ref()), equal(e.id, it.edgeID)))
	}
	return node
}

func equal(a, b *expr.Expr) *expr.Expr { return expr.NewTest(expr.Equal, a, b) }

// apply calls a built-in function, operator or cast that is known to take the arguments.
func (b *binder) apply(name string, args ...*expr.Expr) *expr.Expr {
	if t := types.ByName(name); t != nil {
		return builtin.Cast(args[0], t, types.NoMod, builtin.Explicit)
	}
	overload, err := builtin.ResolveFunction(name, expr.Types(args))
	if err != nil {
		overload, err = builtin.ResolveOperator(name, expr.Types(args)...)
	}
	if err == nil {
		args, err = b.convert(args, overload.Args)
	}
	if err != nil {
		panic(err)
	}
	return overload.Call(args...)
}
