package exec

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) groupingSets(n *plan.GroupingSets, out *output) error {
	input := n.Input.Columns()
	err := q.run(n.Input, out.fanningOut(func(next sink) sink {
		sets := make([]sink, len(n.Sets))
		for i, values := range n.Sets {
			sets[i] = q.projecting(append(expr.Refs(input), values...), input, next)
		}
		return func(b *vector.Batch) error {
			for _, set := range sets {
				if err := cmp.Or(set(b), q.cancelled()); err != nil {
					return err
				}
			}
			return nil
		}
	}))
	if err != nil {
		return err
	}
	nulls := make([]*expr.Expr, len(input))
	for i, column := range input {
		nulls[i] = expr.NewConstant(column.Type, types.Null)
	}
	placeholders := &plan.Values{Cols: n.Columns()}
	for _, values := range n.Placeholders {
		placeholders.Rows = append(placeholders.Rows, slices.Concat(nulls, values))
	}
	return q.values(placeholders, out)
}

func (q *query) unroll(n *plan.Unroll, out *output) error {
	memory := new(reservation)
	defer memory.Release()
	input, result := n.Input.Columns(), n.Columns()
	return q.run(n.Input, out.fanningOut(func(next sink) sink {
		u := &unroller{
			query: q, node: n, memory: memory, next: next, made: newBatch(n.Cols), result: newBatch(result),
			fromInput: positionsOf(result, input), fromMade: positionsOf(result, n.Cols),
		}
		for _, call := range n.Calls {
			u.calls = append(u.calls, q.newSetCall(call, input))
		}
		u.emit, u.hold = u.step, u.keep
		return u.add
	}))
}

// setCall is one call of an Unroll.
type setCall struct {
	*expr.Expr
	signature expr.Signature
	args      *keyReader
	row       []types.Value
	// results holds what it gave for the current input row, unless it is the first call.
	results *vector.Vector
}

func (q *query) newSetCall(e *expr.Expr, input []*expr.Column) *setCall {
	args := e.Args
	if !e.ReturnsSet() {
		args = []*expr.Expr{e}
	}
	return &setCall{
		Expr: e, signature: expr.Signature{Env: q.env, ArgTypes: expr.Types(args), Result: e.Type},
		args: q.newKeyReader(args, input), row: make([]types.Value, len(args)), results: vector.New(e.Type),
	}
}

func (c *setCall) run(row int32, emit func(...types.Value) error) error {
	for i, arg := range c.args.values {
		c.row[i] = arg.Get(row)
	}
	switch {
	case !c.ReturnsSet():
		return emit(c.row...)
	case !c.Function.TakesNulls && slices.Contains(c.row, types.Null):
		return nil
	}
	return c.Function.Rows(c.signature, c.row, emit)
}

func (c *setCall) value(columns []types.Value) types.Value {
	if len(columns) > 1 {
		return c.Type.RecordValue(columns...)
	}
	return columns[0]
}

// unroller is one worker of an Unroll. It streams the results of the first call, having stored the others'.
type unroller struct {
	query  *query
	node   *plan.Unroll
	calls  []*setCall
	next   sink
	memory *reservation
	// emit and hold are step and keep, bound once.
	emit, hold func(...types.Value) error

	input *vector.Batch
	row   int32
	steps int
	// holding is the call being stored, held the bytes stored for this row, and charged the most for any.
	holding       *setCall
	held, charged int64

	// made holds the node's own columns for the input rows in sources.
	made, result        *vector.Batch
	sources             []int32
	fromInput, fromMade []int
}

func (u *unroller) add(b *vector.Batch) error {
	u.input = b
	for _, call := range u.calls {
		if err := expr.EvalAll(call.args.evaluators, b, b.Sel, call.args.values); err != nil {
			return err
		}
	}
	for _, u.row = range b.Sel {
		longest := 0
		u.steps, u.held = 0, 0
		for _, u.holding = range u.calls[1:] {
			u.holding.results.Reset(0)
			if err := u.holding.run(u.row, u.hold); err != nil {
				return err
			}
			longest = max(longest, u.holding.results.Len())
		}
		err := u.calls[0].run(u.row, u.emit)
		for err == nil && u.steps < longest {
			err = u.step(types.Null)
		}
		if err != nil {
			return err
		}
	}
	return u.flush()
}

func (u *unroller) keep(columns ...types.Value) error {
	const valueSize, chargeUnit = 16, 64 << 10
	value := u.holding.value(columns)
	u.holding.results.Append(value)
	if u.held += valueSize + int64(len(value.Str)); u.held < u.charged+chargeUnit {
		return nil
	}
	more := u.held - u.charged
	u.charged = u.held
	return cmp.Or(u.memory.Grow(more), u.query.cancelled())
}

func (u *unroller) step(first ...types.Value) error {
	u.made.Columns[0].Append(u.calls[0].value(first))
	for i, call := range u.calls[1:] {
		value := types.Null
		if u.steps < call.results.Len() {
			value = call.results.Get(int32(u.steps))
		}
		u.made.Columns[1+i].Append(value)
	}
	if u.steps++; u.node.Ordinality {
		u.made.Columns[len(u.calls)].Append(types.IntValue(int64(u.steps)))
	}
	if u.sources = append(u.sources, u.row); len(u.sources) < u.query.BatchSize {
		return nil
	}
	return u.flush()
}

func (u *unroller) flush() error {
	if err := u.query.cancelled(); err != nil || len(u.sources) == 0 {
		return err
	}
	for i, position := range u.fromInput {
		if position >= 0 {
			u.result.Columns[i].Gather(u.input.Columns[position], u.sources)
		} else {
			u.result.Columns[i] = u.made.Columns[u.fromMade[i]]
		}
	}
	u.result.SetLen(len(u.sources))
	u.sources = u.sources[:0]
	defer u.made.Clear()
	return u.next(u.result)
}
