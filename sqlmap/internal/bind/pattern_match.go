package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// match is a pattern on its way to being a plan: all of a MATCH, or one step of a segment.
type match struct {
	*binder
	scope     *scope
	variables map[string]*element
	vertices  []*patternVertex
	edges     int
	chains    []*chain
	// pending holds the terms and conditions whose expressions have yet to be bound.
	pending    []pendingTerm
	conditions []*expr.Expr

	// step is the segment that this is a step of, if it is one. What follows is for a whole MATCH.
	step     *segment
	searches []*pathSearch
	// inner holds, for each variable that is declared within a search, its segment.
	inner map[string]*segment
	// wantedGroup is set when a variable of a quantified segment is read outside an aggregate.
	wantedGroup *segment
	// readInner is set when a variable within a search is read.
	readInner     *segment
	isInAggregate bool
	isInColumns   bool
	number        *expr.Column // of matchnum
}

// element is what a variable stands for: one of a vertex, an edge and a path.
type element struct {
	vertex *patternVertex
	edge   *patternEdge
	path   *patternPath
	// number is its place in its path, if that is known.
	number *expr.Expr
}

type pendingTerm struct {
	*parse.Term
	element *element
	// chain gets the term's cost.
	chain *chain
	// search is set for a condition that must not tell two paths between the same ends apart.
	search *pathSearch
}

func (b *binder) newMatch(outer *scope) *match {
	m := &match{binder: b, variables: map[string]*element{}, inner: map[string]*segment{}}
	m.scope = &scope{parent: outer, from: &rowSource{}, clause: "GRAPH_TABLE", pattern: m}
	return m
}

func (m *match) declares(name string) bool { return m.variables[name] != nil || m.inner[name] != nil }

func errRedeclared(name parse.Ident) error {
	return sqlerr.New(sqlerr.DuplicateAlias, `variable "%s" is already declared as something else`, name.Name).At(name.Location)
}

// require adds a condition, which may be nil.
func (m *match) require(condition *parse.Node) {
	if condition != nil {
		m.pending = append(m.pending, pendingTerm{Term: &parse.Term{Where: condition}})
	}
}

func (m *match) declarePaths(patterns []*parse.Path) (paths []*patternPath, err error) {
	for _, pattern := range patterns {
		var path *patternPath
		if pattern = unrolled(pattern); !hasQuantifier(pattern) && (pattern.Selector == plan.AllPaths || !hasEdge(pattern)) {
			c := m.newChain()
			path, err = m.extendChain(c, pattern)
		} else {
			path, err = m.declareSearch(pattern)
		}
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	// Only now is it known which of a segment's variables are also declared outside it.
	for _, s := range m.searches {
		for _, seg := range s.segments {
			if err := seg.declare(); err != nil {
				return nil, err
			}
		}
	}
	return paths, nil
}

// unrolled writes out the edges that have no variable and repeat a fixed few times, so that they can be joins.
func unrolled(path *parse.Path) *parse.Path {
	const few = 8
	result := *path
	result.Terms = nil
	for _, original := range path.Terms {
		term, repeat := *original, original.Repeat
		switch {
		case term.Kind == parse.SubpathTerm:
			term.Subpath = unrolled(term.Subpath)
		case repeat != nil && repeat.Min == repeat.Max && repeat.Min > 0 && repeat.Min <= few && term.Variable.Name == "":
			term.Repeat = nil
			result.Terms = append(result.Terms, slices.Repeat([]*parse.Term{&term}, repeat.Min-1)...)
		}
		result.Terms = append(result.Terms, &term)
	}
	return &result
}

func hasTerm(path *parse.Path, test func(*parse.Term) bool) bool {
	return slices.ContainsFunc(path.Terms, func(term *parse.Term) bool {
		return test(term) || term.Subpath != nil && hasTerm(term.Subpath, test)
	})
}

func hasQuantifier(path *parse.Path) bool {
	return hasTerm(path, func(term *parse.Term) bool { return term.Repeat != nil })
}

func hasEdge(path *parse.Path) bool {
	return hasTerm(path, func(term *parse.Term) bool { return term.Kind == parse.EdgeTerm })
}

func (m *match) declarePath(name parse.Ident, path *patternPath) error {
	if name.Name == "" {
		return nil
	}
	if m.declares(name.Name) {
		return errRedeclared(name)
	}
	m.variables[name.Name] = &element{path: path}
	return nil
}

// bindConditions binds what the terms say of their elements.
func (m *match) bindConditions() error {
	for _, s := range m.searches {
		if err := s.bindSteps(); err != nil {
			return err
		}
	}
	for _, term := range m.pending {
		m.readInner = nil
		if err := m.bindTerm(term); err != nil {
			return err
		}
		if term.search != nil && m.readInner != nil && m.readInner.search == term.search {
			return errAcrossSelector(term.Location)
		}
	}
	return nil
}

func (m *match) bindTerm(term pendingTerm) error {
	for _, property := range term.Properties {
		stored, err := m.property(term.element, []string{property.Name}, property.Location)
		if err != nil {
			return err
		}
		wanted, err := m.expr(property.Value, m.scope)
		if err == nil {
			wanted, err = m.operator("=", property.Location, stored, wanted)
		}
		if err != nil {
			return err
		}
		m.conditions = append(m.conditions, wanted)
	}
	if term.Where != nil {
		condition, err := m.condition(term.Where, m.scope, "WHERE")
		if err != nil {
			return err
		}
		m.conditions = append(m.conditions, condition)
	}
	if term.Cost != nil {
		return m.bindCost(term)
	}
	return nil
}

// assemble returns the plan of the pattern, joined to a node that may have bound some of its vertices.
func (m *match) assemble(node plan.Node) plan.Node {
	for _, c := range m.chains {
		for i, e := range c.edges {
			node = m.bindAll(innerJoin(node, e.node()), c.positions[i], e.ends[0])
			node = m.bindAll(node, c.positions[i+1], e.ends[1])
		}
	}
	for _, s := range m.searches {
		paths := s.assemble()
		free := plan.FreeColumns(paths)
		for _, v := range m.vertices {
			if slices.ContainsFunc(free, v.owns) {
				node = m.ensureBound(node, v)
			}
		}
		node = innerJoin(node, paths)
		if join, ok := node.(*plan.Join); ok {
			join.Lateral = len(free) > 0
		}
		node = m.bindAll(node, s.ends[plan.Forward].positions[0], paths.Start.Ref())
		node = m.bindAll(node, s.ends[plan.Backward].positions[0], paths.End.Ref())
	}
	for _, c := range m.chains {
		if len(c.edges) == 0 {
			first := c.positions[0][0]
			node = m.bindAll(m.ensureBound(node, first), c.positions[0][1:], first.id.Ref())
		}
	}
	return plan.Where(node, m.conditions...)
}

func innerJoin(left, right plan.Node) plan.Node {
	if plan.IsOneRow(left) {
		return right
	}
	return plan.NewJoin(plan.Inner, left, right, nil)
}

// bindAll says that some vertices are the one with a dense id.
func (m *match) bindAll(node plan.Node, vertices []*patternVertex, id *expr.Expr) plan.Node {
	for _, v := range vertices {
		if v.isBound {
			node = plan.Where(node, equal(v.id.Ref(), id))
		} else {
			node = m.bindVertex(node, v, id)
		}
	}
	return node
}
