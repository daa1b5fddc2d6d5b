package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// build returns node with each of its join graphs replaced by the best plan found for it.
func (p *joinPlanner) build(node plan.Node) plan.Node {
	if isJoinGraph(node) {
		return p.buildStep(p.solve(node))
	}
	for _, input := range node.Inputs() {
		*input = p.build(*input)
	}
	plan.MapExprs(node, p.rename)
	// Above an anti join, the columns of its right side are made anew, as NULLs.
	if compute, ok := node.(*plan.Compute); ok {
		for _, column := range compute.Cols {
			delete(p.renames, column)
		}
	}
	return node
}

func (p *joinPlanner) rename(e *expr.Expr) *expr.Expr { return e.Substitute(p.renames) }

// remaining returns the conditions that are not in used, joined and renamed.
func (p *joinPlanner) remaining(conditions, used []*expr.Expr) *expr.Expr {
	_, rest := partition(conditions, func(c *expr.Expr) bool { return slices.ContainsFunc(used, c.Same) })
	return p.rename(expr.Conjunction(rest))
}

func (p *joinPlanner) buildStep(s *step) (node plan.Node) {
	r := s.relation
	if s.previous.joined == 0 {
		node = p.buildSource(r, s.source)
	} else {
		node = p.buildJoin(s, p.buildStep(s.previous))
		*node.Estimated() = s.Estimate
	}
	for _, c := range s.graph.classes {
		for _, member := range c.members {
			if s.graph.owners[member] == r.bit && c.constant == nil && s.leader(c).Column != member {
				p.renames[member] = p.rename(s.leader(c))
			}
		}
	}
	return plan.Where(node, p.remaining(s.after, nil).Conjuncts()...)
}

func (p *joinPlanner) buildJoin(s *step, left plan.Node) plan.Node {
	r := s.relation
	switch {
	case s.way != nil:
		return p.buildExpand(left, r, r.kind, s.way, s.conditions)
	case s.walk != nil:
		join := plan.NewJoin(r.kind, left, p.buildStep(s.walk.solution), nil)
		join.Probes, join.LeftKeys, join.Condition = s.walk.feed, slices.Clone(s.walk.keys), p.remaining(s.conditions, s.walk.used)
		plan.MapExprs(join, p.rename)
		return join
	case s.groups != nil:
		join := plan.NewJoin(r.kind, left, p.build(s.groups), nil)
		join.Lateral, join.Condition = true, p.remaining(s.conditions, nil)
		return join
	}
	if r.lateral {
		if node := p.lateralValues(s, left); node != nil {
			return node
		}
	}
	right := p.buildSource(r, s.source)
	linking, _ := partition(s.conditions, func(c *expr.Expr) bool { return !r.bit.covers(s.graph.ownersOf(c.Columns())) })
	if s.swapped {
		left, right = right, left
	}
	join := plan.NewJoin(r.kind, left, right, p.remaining(linking, nil))
	join.Lateral = r.lateral
	return join
}

func (p *joinPlanner) buildSource(r *relation, s source) (node plan.Node) {
	switch scan, isScan := r.node.(*plan.Scan); {
	case s.list != nil:
		node = p.buildExpand(p.build(s.list), r, plan.Inner, s.way, s.conditions)
	case s.way != nil:
		// What is the same for all rows is tested first, since it may guard the keys.
		own, guards := partition(s.conditions, func(c *expr.Expr) bool { return c.Reads(r.columns) })
		node = p.buildExpand(plan.Where(plan.OneRow(), p.remaining(guards, nil).Conjuncts()...), r, plan.Inner, s.way, own)
	case isScan:
		filtered := *scan
		filtered.Filter = p.remaining(append(scan.Filter.Conjuncts(), s.conditions...), nil)
		node = &filtered
	default:
		node = p.build(r.node)
		node = plan.Where(node, p.remaining(s.conditions, nil).Conjuncts()...)
	}
	*node.Estimated() = s.Estimate
	return node
}

func (p *joinPlanner) buildExpand(input plan.Node, r *relation, kind plan.JoinKind, way *access, conditions []*expr.Expr) plan.Node {
	if paths, ok := r.node.(*plan.Paths); ok {
		return p.buildPaths(input, paths, kind, way, conditions)
	}
	n := &plan.Expand{Input: input, Keys: slices.Clone(way.keys), Arms: slices.Clone(way.arms), Reached: r.columns}
	for i, arm := range n.Arms {
		scan := *arm.Scan
		n.Arms[i].Scan, n.Arms[i].Values, n.Arms[i].Bounds = &scan, slices.Clone(arm.Values), slices.Clone(arm.Bounds)
	}
	plan.MapExprs(n, p.rename)
	rest := p.remaining(conditions, way.used).Conjuncts()
	// What reads only the table is tested before the input's columns are copied to its rows.
	if _, isScan := r.node.(*plan.Scan); isScan {
		var local []*expr.Expr
		columns := input.Columns()
		rest, local = partition(rest, func(c *expr.Expr) bool { return c.Reads(columns) })
		for _, arm := range n.Arms {
			arm.Scan.Filter = expr.Conjunction(append(arm.Scan.Filter.Conjuncts(), local...))
		}
	}
	n.Kind, n.Condition = kind, expr.Conjunction(rest)
	return n
}
