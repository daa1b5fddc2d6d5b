package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// chain is a path of fixed length.
type chain struct {
	// positions has one more entry than edges. Where subpaths meet, several variables share one.
	positions [][]*patternVertex
	edges     []*patternEdge
	// costs holds each COST by the number of its element.
	costs []elementCost
}

type elementCost struct {
	element *element
	value   *expr.Expr
}

// patternPath gives the expressions for a path's functions, when they are asked for.
type patternPath struct {
	length, vertices, edges func() *expr.Expr
	cost                    func() *expr.Expr
}

func (m *match) newChain() *chain {
	c := &chain{positions: make([][]*patternVertex, 1)}
	m.chains = append(m.chains, c)
	return c
}

func (c *chain) id(position int) *expr.Expr { return c.positions[position][0].id.Ref() }

// extendChain adds a path that has no quantifier at the chain's last position.
func (m *match) extendChain(c *chain, path *parse.Path) (_ *patternPath, err error) {
	first := len(c.edges)
	for _, term := range path.Terms {
		switch term.Kind {
		case parse.VertexTerm:
			err = m.addVertex(c, term)
		case parse.EdgeTerm:
			m.fillPosition(c)
			err = m.addEdge(c, term)
		default:
			_, err = m.extendChain(c, term.Subpath)
		}
		if err != nil {
			return nil, err
		}
	}
	m.fillPosition(c)
	m.restrict(c, path.Mode, first)
	m.require(path.Where)
	measured := m.measureChain(c, first, len(c.edges))
	return measured, m.declarePath(path.Variable, measured)
}

// fillPosition puts a vertex that may be any at the chain's end, if there is none.
func (m *match) fillPosition(c *chain) {
	if last := &c.positions[len(c.edges)]; len(*last) == 0 {
		*last = []*patternVertex{m.newVertex("")}
	}
}

func (m *match) addVertex(c *chain, term *parse.Term) error {
	e, name := m.variables[term.Variable.Name], term.Variable.Name
	if e == nil {
		e = &element{vertex: m.newVertex(name), number: integer(int64(2*len(c.edges) + 1))}
	} else if e.vertex == nil {
		return errRedeclared(term.Variable)
	}
	c.positions[len(c.edges)] = append(c.positions[len(c.edges)], e.vertex)
	m.note(c, term, e)
	return m.addLabel(e.vertex, term.Label)
}

func (m *match) addEdge(c *chain, term *parse.Term) error {
	edge, err := m.newEdge(term)
	if err != nil {
		return err
	}
	if earlier := m.variables[term.Variable.Name]; earlier != nil && earlier.edge == nil {
		return errRedeclared(term.Variable)
	} else if earlier != nil {
		m.conditions = append(m.conditions, equal(earlier.edge.id, edge.id))
	}
	c.edges, c.positions = append(c.edges, edge), append(c.positions, nil)
	m.note(c, term, &element{edge: edge, number: integer(int64(2 * len(c.edges)))})
	return nil
}

func (m *match) note(c *chain, term *parse.Term, e *element) {
	if name := term.Variable.Name; name != "" && m.variables[name] == nil {
		m.variables[name] = e
	}
	m.pending = append(m.pending, pendingTerm{Term: term, element: e, chain: c})
}

// restrict adds the conditions of a mode, for the chain from an edge to its end.
func (m *match) restrict(c *chain, mode plan.Mode, first int) {
	last := len(c.edges)
	for i := first; i < last && mode != plan.WalkMode; i++ {
		for j := i + 1; j <= last; j++ {
			switch {
			case mode == plan.TrailMode && j < last && c.edges[i].mayBe(c.edges[j]):
				m.conditions = append(m.conditions, expr.NewTest(expr.NotEqual, c.edges[i].id, c.edges[j].id))
			case mode == plan.AcyclicMode, mode == plan.SimpleMode && j-i < last-first:
				m.conditions = append(m.conditions, expr.NewTest(expr.NotEqual, c.id(i), c.id(j)))
			}
		}
	}
}

func (m *match) measureChain(c *chain, first, last int) *patternPath {
	return &patternPath{
		length: func() *expr.Expr { return expr.NewConstant(types.Int8, types.IntValue(int64(last-first))) },
		vertices: func() *expr.Expr {
			list := expr.NewCall(builtin.MakeArray, m.vidType().Array)
			for position := first; position <= last; position++ {
				list.Args = append(list.Args, m.vidOf(c.id(position)))
			}
			return list
		},
		edges: func() *expr.Expr {
			list := expr.NewCall(builtin.MakeArray, types.Int8.Array)
			for _, e := range c.edges[first:last] {
				list.Args = append(list.Args, e.id)
			}
			return list
		},
		cost: func() *expr.Expr { return m.costOf(c, first, last) },
	}
}

// costOf adds up the costs within part of a chain. An edge without one costs 1, and a vertex nothing.
func (m *match) costOf(c *chain, first, last int) *expr.Expr {
	plain, total := int64(last-first), (*expr.Expr)(nil)
	for _, cost := range c.costs {
		isEdge := slices.Contains(c.edges[first:last], cost.element.edge)
		if isEdge || slices.Contains(slices.Concat(c.positions[first:last+1]...), cost.element.vertex) {
			plain, total = plain-types.BoolInt(isEdge), m.plus(total, cost.value)
		}
	}
	if plain == 0 && total != nil {
		return total
	}
	return m.plus(total, expr.NewConstant(types.Int8, types.IntValue(plain)))
}

// plus adds a cost to a total, which may be nil.
func (m *match) plus(total, cost *expr.Expr) *expr.Expr {
	if total == nil {
		return cost
	}
	return m.apply("+", total, cost)
}

func (m *match) bindCost(term pendingTerm) error {
	cost, err := m.expr(term.Cost, m.scope)
	if err == nil && cost.Type == types.Unknown {
		cost, err = m.coerce(cost, types.Float8, types.NoMod, builtin.Implicit)
	}
	switch {
	case err != nil:
		return err
	case !builtin.CanCast(cost.Type, types.Float8, builtin.Implicit):
		return sqlerr.New(sqlerr.DatatypeMismatch, "COST must be a number, not type %s", cost.Type).At(parse.Location(term.Cost))
	case cost.Type.IsInteger():
		cost = m.apply("int8", cost)
	case cost.Type == types.Float4:
		cost = m.apply("float8", cost)
	}
	use, finish := expr.Share(cost)
	checked := finish(expr.NewCall(builtin.CheckCost, cost.Type, use, m.apply("float8", use)))
	term.chain.costs = append(term.chain.costs, elementCost{term.element, checked})
	return nil
}
