package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// pathSearch is a path that has a quantifier or a selector. Its first and last
// vertex are ordinary ones of the MATCH, and all between them is cut into segments.
type pathSearch struct {
	owner    *match
	node     *plan.Paths
	ends     [2]*chain
	segments []*segment
}

// stretch is a path or subpath as a range: first of terms, and then of segments.
type stretch struct {
	*parse.Path
	first, last int
}

// flatten opens the subpaths that hold a quantifier and have none themselves.
func flatten(path *parse.Path, terms []*parse.Term, stretches []stretch) ([]*parse.Term, []stretch) {
	first := len(terms)
	for _, term := range path.Terms {
		if term.Kind == parse.SubpathTerm && term.Repeat == nil && hasQuantifier(term.Subpath) {
			terms, stretches = flatten(term.Subpath, terms, stretches)
		} else {
			terms = append(terms, term)
		}
	}
	return terms, append(stretches, stretch{path, first, len(terms)})
}

func (m *match) declareSearch(path *parse.Path) (whole *patternPath, err error) {
	newVertex := func(name string) *expr.Column { return &expr.Column{Name: name, Type: types.Vertex, Mod: types.NoMod} }
	all := &plan.Vertices{Vertex: newVertex("vertex")}
	s := &pathSearch{owner: m, node: &plan.Paths{
		Input: all, Ends: [2]*expr.Expr{all.Vertex.Ref()}, Selector: path.Selector, Wanted: path.Count, Start: newVertex("path.start"), End: newVertex("path.end"),
	}}
	m.searches = append(m.searches, s)
	terms, stretches := flatten(path, nil, nil)
	isInner := func(term *parse.Term) bool { return term.Kind != parse.VertexTerm }
	first, last := slices.IndexFunc(terms, isInner), len(terms)
	for !isInner(terms[last-1]) {
		last--
	}
	firstPending := len(m.pending)
	for side, outer := range [...][]*parse.Term{terms[:first], terms[last:]} {
		s.ends[side] = m.newChain()
		if _, err := m.extendChain(s.ends[side], &parse.Path{Terms: outer}); err != nil {
			return nil, err
		}
		for _, term := range outer {
			if e := m.variables[term.Variable.Name]; e != nil && side == plan.Backward {
				e.number = nil // it depends on the path's length
			}
		}
	}
	before := s.cut(terms, first, last, stretches)
	for _, part := range stretches {
		part.first, part.last = before[part.first], before[part.last]
		if part.Mode != plan.WalkMode {
			s.node.Restrictions = append(s.node.Restrictions, plan.Restriction{Mode: part.Mode, First: part.first, Last: part.last})
		}
		m.require(part.Where)
		whole = s.measure(part)
		if err := m.declarePath(part.Variable, whole); err != nil {
			return nil, err
		}
	}
	for i := firstPending; i < len(m.pending) && path.Selector != plan.AllPaths; i++ {
		m.pending[i].search = s
	}
	return whole, s.checkFinite()
}

// cut makes segments of the terms from first up to last, and returns how many lie before each term.
func (s *pathSearch) cut(terms []*parse.Term, first, last int, stretches []stretch) (before []int) {
	var run []*parse.Term
	endRun := func() {
		if slices.ContainsFunc(run, func(term *parse.Term) bool { return !isAnyVertex(term) }) {
			s.segments = append(s.segments, &segment{search: s, terms: run, node: &plan.Segment{Min: 1, Max: 1}})
		}
		run = nil
	}
	for i := range len(terms) + 1 {
		if i == last || slices.ContainsFunc(stretches, func(part stretch) bool { return part.first == i || part.last == i }) {
			endRun()
		}
		before = append(before, len(s.segments))
		switch {
		case i < first || i >= last:
		case terms[i].Repeat == nil:
			run = append(run, terms[i])
		default:
			endRun()
			once := *terms[i]
			once.Repeat = nil
			repeat := terms[i].Repeat
			s.segments = append(s.segments, &segment{search: s, terms: []*parse.Term{&once}, repeat: repeat, node: &plan.Segment{Min: repeat.Min, Max: repeat.Max}})
		}
	}
	return before
}

func isAnyVertex(term *parse.Term) bool {
	return term.Kind == parse.VertexTerm && term.Variable.Name == "" && term.Label == nil && term.Where == nil && term.Cost == nil && len(term.Properties) == 0
}

func (s *pathSearch) checkFinite() error {
	for i, seg := range s.segments {
		switch path := (&parse.Path{Terms: seg.terms}); {
		case seg.repeat == nil:
		case hasQuantifier(path):
			return sqlerr.Unsupported("a quantifier within a quantified subpath").At(seg.repeat.Location)
		case !hasEdge(path):
			return sqlerr.New(sqlerr.SyntaxError, "a quantified subpath must have an edge").At(seg.repeat.Location)
		case seg.repeat.Max == plan.Unbounded && s.node.Selector == plan.AllPaths &&
			!slices.ContainsFunc(s.node.Restrictions, func(r plan.Restriction) bool { return r.First <= i && i < r.Last }):
			return sqlerr.New(sqlerr.SyntaxError, "an unbounded WALK needs a selector").
				WithHint("Give the quantifier an upper bound, or use a selector such as ANY SHORTEST, or another mode.").At(seg.repeat.Location)
		}
	}
	return nil
}

// add makes the search give one more column.
func (s *pathSearch) add(name string, t *types.Type, measure plan.Measure) *expr.Expr {
	measure.Column = &expr.Column{Name: name, Type: t, Mod: types.NoMod}
	s.node.Measures = append(s.node.Measures, measure)
	return measure.Column.Ref()
}

func (s *pathSearch) measure(part stretch) *patternPath {
	m := s.owner
	of := func(name string, kind plan.MeasureKind, t *types.Type) func() *expr.Expr {
		return func() *expr.Expr {
			// Which path is selected must not depend on a condition about it.
			m.readInner = s.segments[part.first]
			return s.add(name, t, plan.Measure{Kind: kind, First: part.first, Last: part.last})
		}
	}
	return &patternPath{
		length:   of("path_length", plan.Length, types.Int8),
		vertices: of("vertices", plan.VertexList, m.vidType().Array),
		edges:    of("edges", plan.EdgeList, types.Int8.Array),
		cost: func() (total *expr.Expr) {
			m.readInner = s.segments[part.first]
			for _, seg := range s.segments[part.first:part.last] {
				total = m.plus(total, seg.totalCost())
			}
			for side, isIncluded := range [...]bool{part.first == 0, part.last == len(s.segments)} {
				if isIncluded && len(s.ends[side].costs) > 0 {
					total = m.plus(total, m.costOf(s.ends[side], 0, 0))
				}
			}
			return total
		},
	}
}

func errAcrossSelector(location int32) error {
	return sqlerr.Unsupported("a condition that spans several parts of a path with a selector or quantifier").
		WithHint("To filter the paths once they are selected, put it in the WHERE after the pattern.").At(location)
}

func (s *pathSearch) bindSteps() error {
	for _, seg := range s.segments {
		if err := seg.bindConditions(); err != nil {
			return err
		}
		if s.node.Selector == plan.AnyCheapest {
			seg.node.Cost = len(seg.node.Cols)
			seg.store(func(step *match) *expr.Expr { return step.apply("float8", seg.cost(step)) })
		}
	}
	return nil
}

func (s *pathSearch) assemble() *plan.Paths {
	for _, seg := range s.segments {
		s.node.Segments = append(s.node.Segments, seg.assemble())
	}
	return s.node
}
