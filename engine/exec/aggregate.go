package exec

import (
	"cmp"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// verticesPerGroupedRow says when a place for every vertex pays: if there is a row for so many of them.
const verticesPerGroupedRow = 16

func (q *query) aggregate(n *plan.Aggregate, out *output) error {
	serial := n.Ordered || n.NeedsOrder()
	byVertex := len(n.Keys) == 1 && n.Keys[0].Value.Type == types.Vertex && len(n.Carried) == 0 && !serial
	isDense := n.Input.Estimated().Rows*verticesPerGroupedRow >= float64(q.snapshot.Vertices().Limit())
	switch {
	case n.Singletons:
		return q.aggregateEachRow(n, out)
	case byVertex && len(n.Calls) == 0:
		return q.distinctVertices(n, out)
	case byVertex && isDense && groupsBySource(n):
		return q.aggregateBySource(n, out)
	case byVertex && isDense && n.OnlyCountsRows():
		return q.countByVertex(n, out)
	case n.Clusters != nil && (serial || !out.serial): // streaming to a serial consumer would leave cores idle
		return q.inClusters(n.Input, n.Clusters, serial, out, func(memory *reservation) holder {
			a := q.newAggregator(n, memory)
			a.grouper.limit = 0 // an array for all vertices would not pay
			return a
		})
	}
	memory := new(reservation)
	defer memory.Release()
	var parts []*aggregator
	in := perWorker(&parts, serial, func() (*aggregator, sink) {
		part := q.newAggregator(n, memory)
		return part, part.add
	})
	in.sink(0)
	if err := q.run(n.Input, in); err != nil {
		return err
	}
	whole := parts[0]
	for _, part := range parts[1:] {
		if err := whole.merge(part); err != nil {
			return err
		}
	}
	return whole.emit(out)
}

// aggregator is one worker's groups.
type aggregator struct {
	query *query
	node  *plan.Aggregate
	// values evaluates the keys and then the carried values, which groups holds for each group.
	values  []*expr.Evaluator
	vectors []*vector.Vector
	groups  *buffer
	grouper *grouper
	calls   *callSet

	ids, fresh []int32
}

func (q *query) newAggregator(n *plan.Aggregate, memory *reservation) *aggregator {
	input, values := n.Input.Columns(), plan.NamedValues(n.Keys, n.Carried)
	a := &aggregator{
		query: q, node: n, values: q.env.Evaluators(values, input), vectors: make([]*vector.Vector, len(values)),
		groups: newBuffer(expr.Types(values), memory), calls: q.newCallSet(n, memory),
	}
	switch {
	case n.Scalar:
		a.groups.rows = 1
		a.calls.grow(a.groups.rows)
	case n.EachRowOf != nil:
		fed := q.fed(n.EachRowOf)
		a.groups.columns[0], a.groups.rows = fed.columns[0], fed.rows
		a.calls.grow(a.groups.rows)
	default:
		a.grouper = q.newGrouper(expr.Types(values[:len(n.Keys)]))
	}
	return a
}

// firstGroup is the group of every row of a scalar aggregate.
var firstGroup [vector.MaxBatch]int32

// group returns the group of each row, given its keys and carried values.
func (a *aggregator) group(values []*vector.Vector, b *vector.Batch) ([]int32, error) {
	if a.node.Scalar {
		return firstGroup[:b.Len], nil
	}
	if a.ids = vector.Resize(a.ids, b.Len); a.node.EachRowOf != nil {
		for _, row := range b.Sel {
			a.ids[row] = int32(values[0].Ints[row])
		}
		return a.ids, nil
	}
	if a.fresh = a.grouper.add(values[:len(a.node.Keys)], b.Sel, a.ids, a.fresh[:0], a.groups); len(a.fresh) == 0 {
		return a.ids, nil
	}
	if err := a.groups.add(values, a.fresh); err != nil {
		return nil, err
	}
	a.calls.grow(a.groups.rows)
	return a.ids, a.groups.memory.Grow(int64(len(a.fresh)) * keyOverhead * int64(1+len(a.node.Calls)))
}

func (a *aggregator) add(b *vector.Batch) error {
	if err := expr.EvalAll(a.values, b, b.Sel, a.vectors); err != nil {
		return err
	}
	groups, err := a.group(a.vectors, b)
	if err != nil {
		return err
	}
	return a.calls.add(b, groups)
}

func (a *aggregator) held() int { return a.groups.rows }

func (a *aggregator) merge(other *aggregator) error {
	into := make([]int32, 0, other.groups.rows)
	for view := other.groups.viewer(); len(into) < other.groups.rows; {
		b := view(len(into), min(len(into)+vector.MaxBatch, other.groups.rows))
		groups, err := a.group(b.Columns, b)
		if err = cmp.Or(err, a.query.cancelled()); err != nil {
			return err
		}
		into = append(into, groups...)
	}
	for i, call := range a.calls.each {
		if err := cmp.Or(call.state.Merge(other.calls.each[i].state, into), a.query.cancelled()); err != nil {
			return err
		}
	}
	return nil
}

func (a *aggregator) emit(out *output) error {
	var groups []int32
	for _, call := range a.calls.each {
		if err := call.finish(a.query); err != nil {
			return err
		}
		results := vector.New(call.Column.Type)
		for start := 0; start < a.groups.rows; start += len(groups) {
			groups = vector.Resize(groups, min(vector.MaxBatch, a.groups.rows-start))
			for i := range groups {
				groups[i] = int32(start + i)
			}
			if err := cmp.Or(call.state.Result(results, groups), a.query.cancelled()); err != nil {
				return err
			}
		}
		a.groups.columns = append(a.groups.columns, results)
	}
	return a.query.emit(a.groups, out)
}
