package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// callSet is one worker's state of all calls of an Aggregate.
type callSet struct {
	each   []*aggregateCall
	weight *expr.Evaluator
	memory *reservation
}

func (q *query) newCallSet(n *plan.Aggregate, memory *reservation) *callSet {
	s, input := &callSet{memory: memory}, n.Input.Columns()
	if n.Weight != nil {
		s.weight = q.env.Evaluator(n.Weight, input)
	}
	for _, call := range n.Calls {
		s.each = append(s.each, q.newAggregateCall(call, input, memory))
	}
	return s
}

func (s *callSet) grow(groups int) {
	for _, call := range s.each {
		call.state.Grow(groups)
	}
}

// reset starts again with so many empty groups. No call may have DISTINCT or ORDER BY.
func (s *callSet) reset(groups int) {
	for _, call := range s.each {
		call.state.Reset()
	}
	s.grow(groups)
}

func (s *callSet) add(b *vector.Batch, groups []int32) error {
	var weights []int64
	if s.weight != nil {
		weight, err := s.weight.Eval(b, b.Sel)
		if err != nil {
			return err
		}
		weights = weight.Ints
	}
	for _, call := range s.each {
		if err := call.add(b, groups, weights); err != nil {
			return err
		}
	}
	return nil
}

// results fills a column for each call with those of the first groups, at most a batch of them.
func (s *callSet) results(columns []*vector.Vector, groups int) error {
	for i, call := range s.each {
		columns[i].Reset(0)
		if err := call.state.Result(columns[i], vector.All(groups)); err != nil {
			return err
		}
	}
	return nil
}

// aggregateCall feeds one accumulator, after the call's FILTER, DISTINCT and ORDER BY.
type aggregateCall struct {
	*plan.AggregateCall
	state  expr.Accumulator
	memory *reservation
	filter *expr.Evaluator
	args   []*expr.Evaluator
	// values holds the arguments and then, under DISTINCT or ORDER BY, the group.
	values []*vector.Vector
	groups vector.Vector

	seen             *vector.KeyTable // under DISTINCT
	sorter           *sorter          // under ORDER BY
	rows, ids, fresh []int32
}

func (q *query) newAggregateCall(call *plan.AggregateCall, input []*expr.Column, memory *reservation) *aggregateCall {
	argTypes := expr.Types(call.Args)
	c := &aggregateCall{
		AggregateCall: call, memory: memory, args: q.env.Evaluators(call.Args, input), values: make([]*vector.Vector, len(call.Args)+1),
		state: call.Function.NewAccumulator(expr.Signature{Env: q.env, ArgTypes: argTypes, Result: call.Column.Type}),
	}
	c.values[len(call.Args)] = &c.groups
	if call.Filter != nil {
		c.filter = q.env.Evaluator(call.Filter, input)
	}
	if call.Distinct {
		c.seen = vector.NewKeyTable(append(slices.Clip(argTypes), types.Int4))
	}
	if len(call.Order) > 0 {
		c.sorter = q.newSorter(call.Order, input, append(slices.Clip(argTypes), types.Int4), noLimit, memory)
	}
	return c
}

func (c *aggregateCall) add(b *vector.Batch, groups []int32, weights []int64) (err error) {
	sel := b.Sel
	if c.filter != nil {
		if sel, err = c.filter.Select(b, sel); err != nil {
			return err
		}
	}
	if err := expr.EvalAll(c.args, b, sel, c.values); err != nil {
		return err
	}
	args := c.values[:len(c.args)]
	if !c.Function.TakesNulls {
		sel = withoutNulls(args, sel, &c.rows)
	}
	if c.seen != nil || c.sorter != nil {
		c.groups.Reset(b.Len)
		for _, row := range sel {
			c.groups.Ints[row] = int64(groups[row])
		}
	}
	if c.seen != nil {
		c.ids = vector.Resize(c.ids, b.Len)
		c.fresh = c.seen.Add(c.values, sel, c.ids, c.fresh[:0])
		sel = c.fresh
	}
	if c.seen != nil || c.Function.Folding == expr.InOrder { // these keep their arguments
		for _, arg := range args {
			if err := c.memory.Grow(arg.Size(sel) + int64(len(sel))*keyOverhead); err != nil {
				return err
			}
		}
	}
	switch {
	case len(sel) == 0:
		return nil
	case c.sorter != nil:
		return c.sorter.add(b, sel, c.values)
	case c.seen != nil || c.Function.Folding != expr.Weighted:
		weights = nil
	}
	return c.state.Add(args, sel, groups, weights)
}

// finish folds the rows that were held back to be sorted.
func (c *aggregateCall) finish(q *query) error {
	if c.sorter == nil {
		return nil
	}
	order, err := c.sorter.order()
	if err != nil {
		return err
	}
	return q.emitRows(c.sorter.rows, order, serially(func(b *vector.Batch) error {
		c.ids = vector.Resize(c.ids, b.Len)
		for row, group := range b.Columns[len(c.args)].Ints {
			c.ids[row] = int32(group)
		}
		return c.state.Add(b.Columns[:len(c.args)], b.Sel, c.ids, nil)
	}))
}
