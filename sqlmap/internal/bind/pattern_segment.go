package bind

import (
	"maps"
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// segment is a quantified term of a search, or some terms between those.
// A plan has one use, so its step is bound twice: to be searched forwards, and backwards.
type segment struct {
	search *pathSearch
	terms  []*parse.Term
	repeat *parse.Quantifier // nil if it is taken once
	node   *plan.Segment
	steps  [2]*match
	values [2][]*expr.Expr // of node.Cols
}

func (seg *segment) index() int { return slices.Index(seg.search.segments, seg) }

func (seg *segment) declare() error {
	owner := seg.search.owner
	for side := range seg.steps {
		step := owner.newMatch(owner.scope)
		step.step, seg.steps[side] = seg, step
		if _, err := step.extendChain(step.newChain(), &parse.Path{Terms: seg.terms}); err != nil {
			return err
		}
	}
	edges := len(seg.steps[0].chains[0].edges)
	seg.node.Edges = edges
	seg.node.IsUndirected = hasTerm(&parse.Path{Terms: seg.terms}, func(term *parse.Term) bool { return term.Leftwards && term.Rightwards })
	for _, position := range [...]int{0, edges} {
		seg.store(func(step *match) *expr.Expr { return step.chains[0].id(position) })
	}
	for i := range edges {
		seg.store(func(step *match) *expr.Expr { return step.chains[0].edges[i].id })
	}
	for position := 1; position < edges; position++ {
		seg.store(func(step *match) *expr.Expr { return step.chains[0].id(position) })
	}
	for _, name := range slices.Sorted(maps.Keys(seg.steps[0].variables)) {
		if !owner.declares(name) {
			owner.inner[name] = seg
		} else if err := seg.redeclare(name); err != nil {
			return err
		}
	}
	return nil
}

// redeclare makes an element of the segment the same as the one that has its name elsewhere.
func (seg *segment) redeclare(name string) error {
	owner, own, other := seg.search.owner, seg.steps[0].variables[name], seg.search.owner.inner[name]
	at := parse.Ident{Name: name, Location: seg.terms[0].Location}
	if seg.repeat != nil || other != nil && other.repeat != nil {
		return sqlerr.New(sqlerr.DuplicateAlias, `variable "%s" is declared under a quantifier, and elsewhere too`, name).At(at.Location)
	}
	identify := func(_ *match, e *element) (*expr.Expr, error) {
		switch {
		case e.vertex != nil && own.vertex != nil:
			return e.vertex.id.Ref(), nil
		case e.edge != nil && own.edge != nil:
			return e.edge.id, nil
		}
		return nil, errRedeclared(at)
	}
	theirs, err := owner.read(at, identify)
	if err != nil {
		return err
	}
	mine := func(step *match) *expr.Expr {
		id, _ := identify(step, step.variables[name])
		return id
	}
	isEnd := other == nil && slices.ContainsFunc(seg.search.ends[:], func(c *chain) bool { return slices.Contains(c.positions[0], owner.variables[name].vertex) })
	switch {
	case seg.search.node.Selector != plan.AllPaths && isEnd: // it must hold before the selection
		for _, step := range seg.steps {
			step.conditions = append(step.conditions, equal(mine(step), theirs))
		}
	case seg.search.node.Selector != plan.AllPaths && other != nil && other.search == seg.search:
		return errAcrossSelector(at.Location)
	default:
		owner.conditions = append(owner.conditions, equal(seg.pick(seg.store(mine)), theirs))
	}
	return nil
}

// bindConditions binds the terms' expressions within the step. A WHERE that reads
// another segment is left to the MATCH, where that makes no difference.
func (seg *segment) bindConditions() error {
	owner := seg.search.owner
	for i, term := range seg.steps[0].pending {
		for side, step := range seg.steps {
			owner.readInner = nil
			conditions := len(step.conditions)
			err := step.bindTerm(step.pending[i])
			if err != nil && owner.readInner != nil && seg.repeat == nil && seg.search.node.Selector == plan.AllPaths && len(term.Properties) == 0 && term.Cost == nil {
				if step.conditions = step.conditions[:conditions]; side == plan.Forward {
					owner.require(term.Where)
				}
			} else if err != nil {
				return err
			}
		}
	}
	return nil
}

// store makes each step give one more value, and returns its column.
func (seg *segment) store(value func(step *match) *expr.Expr) *expr.Column {
	for side, step := range seg.steps {
		seg.values[side] = append(seg.values[side], value(step))
	}
	first := seg.values[0][len(seg.node.Cols)]
	seg.node.Cols = append(seg.node.Cols, expr.NewColumn(first.String(), first))
	return seg.node.Cols[len(seg.node.Cols)-1]
}

// storeBound is store for a value whose binding can fail.
func (seg *segment) storeBound(bind func(step *match) (*expr.Expr, error)) (_ *expr.Column, err error) {
	values := map[*match]*expr.Expr{}
	for _, step := range seg.steps {
		if values[step], err = bind(step); err != nil {
			return nil, err
		}
	}
	return seg.store(func(step *match) *expr.Expr { return values[step] }), nil
}

// pick returns a stored value of the segment's only step.
func (seg *segment) pick(column *expr.Column) *expr.Expr {
	picked := seg.search.add(column.Name, column.Type, plan.Measure{Kind: plan.Pick, First: seg.index(), Last: seg.index() + 1, Index: slices.Index(seg.node.Cols, column)})
	picked.Mod = column.Mod
	return picked
}

func (seg *segment) addFold(call *plan.AggregateCall) *expr.Expr {
	return seg.search.add(call.Column.Name, call.Column.Type, plan.Measure{Kind: plan.Fold, First: seg.index(), Last: seg.index() + 1, Call: call})
}

// fold binds an aggregate over the segment's steps.
func (seg *segment) fold(n *parse.FuncCall) (*expr.Expr, error) {
	inputs := map[*match][]**expr.Expr{}
	var call *plan.AggregateCall
	for _, step := range slices.Backward(seg.steps[:]) {
		s := *step.scope
		s.clause, s.grouping = "", &grouping{}
		if _, err := step.call(n, &s); err != nil {
			return nil, err
		}
		call = s.grouping.calls[0]
		inputs[step] = slices.DeleteFunc((&plan.Aggregate{Calls: s.grouping.calls}).Exprs(), func(e **expr.Expr) bool { return *e == nil })
	}
	for i, input := range inputs[seg.steps[0]] {
		*input = seg.store(func(step *match) *expr.Expr { return *inputs[step][i] }).Ref()
	}
	return seg.addFold(call), nil
}

func (seg *segment) cost(step *match) *expr.Expr {
	return step.costOf(step.chains[0], 0, seg.node.Edges)
}

// totalCost returns the sum of the costs of the segment's steps.
func (seg *segment) totalCost() *expr.Expr {
	m, cost := seg.search.owner, seg.store(seg.cost)
	sum, _ := builtin.ResolveFunction("sum", []*types.Type{cost.Type}) // every type of cost has one
	total := seg.addFold(&plan.AggregateCall{Column: &expr.Column{Name: "path_cost", Type: sum.Result}, Function: sum.Function, Args: []*expr.Expr{cost.Ref()}})
	return expr.New(expr.Coalesce, cost.Type, m.apply(cost.Type.Name, total), m.apply(cost.Type.Name, integer(0)))
}

func (seg *segment) assemble() *plan.Segment {
	for side, step := range seg.steps {
		feed := &plan.Feed{Name: "Reached", Cols: []*expr.Column{{Name: "reached", Type: types.Vertex, Mod: types.NoMod}}, Leads: true}
		near := step.chains[0].positions[side*seg.node.Edges]
		for _, v := range near {
			v.isKnownToExist = true
		}
		seg.node.Feeds[side] = feed
		seg.node.Steps[side] = plan.NewProject(step.assemble(step.bindAll(feed, near, feed.Cols[0].Ref())), seg.values[side]...)
	}
	return seg.node
}
