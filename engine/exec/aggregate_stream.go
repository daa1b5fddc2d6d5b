package exec

import (
	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// The aggregates here need no hash table, and hold a batch of groups at a time.

// aggregateEachRow streams an aggregate whose groups have one row each.
func (q *query) aggregateEachRow(n *plan.Aggregate, out *output) error {
	input, values := n.Input.Columns(), plan.NamedValues(n.Keys, n.Carried)
	if n.Weight != nil && n.OnlyCountsRows() {
		return q.project(n.Input, append(values, n.Weight), out)
	}
	return q.run(n.Input, out.through(func(next sink) sink {
		evaluators, calls, result := q.env.Evaluators(values, input), q.newCallSet(n, new(reservation)), newBatch(n.Columns())
		return func(b *vector.Batch) error {
			defer calls.memory.Release()
			if err := expr.EvalAll(evaluators, b, b.Sel, result.Columns); err != nil {
				return err
			}
			calls.reset(b.Len)
			if err := calls.add(b, vector.All(b.Len)); err != nil {
				return err
			}
			if err := calls.results(result.Columns[len(values):], b.Len); err != nil {
				return err
			}
			result.Len, result.Sel = b.Len, b.Sel
			return next(result)
		}
	}))
}

// groupsBySource reports whether an aggregate's first key is the source of the edges that it scans.
func groupsBySource(n *plan.Aggregate) bool {
	scan, ok := n.Input.(*plan.Scan)
	key := n.Keys[0].Value
	return ok && scan.Table.Kind == catalog.Edge && key.Op == expr.ColumnRef && key.Column == scan.At(scan.Table.Key[catalog.Src])
}

// aggregateBySource streams such an aggregate. Runs are in order of source, so one
// worker can take all the edges of a range of vertices, and has their groups complete.
func (q *query) aggregateBySource(n *plan.Aggregate, out *output) error {
	var parts []*sourceGroups
	width := min(q.BatchSize, q.snapshot.Vertices().Limit())
	in := out.through(func(next sink) sink {
		part := &sourceGroups{
			source: q.env.Evaluator(n.Keys[0].Value, n.Input.Columns()), calls: q.newCallSet(n, nil),
			width: int64(width), next: next, result: newBatch(n.Columns()), seen: csr.NewSet(width),
		}
		parts = append(parts, part)
		part.calls.reset(width)
		return part.add
	})
	if err := q.scanWith(q.scanBySource, n.Input.(*plan.Scan), q.Profile.observe(n.Input, in)); err != nil {
		return err
	}
	for _, part := range parts {
		if err := part.flush(); err != nil {
			return err
		}
	}
	return nil
}

// sourceGroups is one worker's groups: a vertex each, for width of them from first on.
type sourceGroups struct {
	source       *expr.Evaluator
	calls        *callSet
	first, width int64
	seen         csr.Set // the groups that have a row

	groups, kept []int32
	result       *vector.Batch
	next         sink
}

func (g *sourceGroups) add(b *vector.Batch) error {
	sources, err := g.source.Eval(b, b.Sel)
	if err != nil {
		return err
	}
	if first := sources.Ints[b.Sel[0]] / g.width * g.width; first != g.first {
		if err := g.flush(); err != nil {
			return err
		}
		g.first = first
	}
	g.groups = vector.Resize(g.groups, b.Len)
	for _, row := range b.Sel {
		g.groups[row] = int32(sources.Ints[row] - g.first)
		g.seen.Add(uint32(g.groups[row]))
	}
	return g.calls.add(b, g.groups)
}

// flush sends the groups on, and starts afresh.
func (g *sourceGroups) flush() error {
	vertices := g.result.Columns[0]
	vertices.Reset(int(g.width))
	g.kept = g.kept[:0]
	for group := range g.seen.All() {
		vertices.Ints[group], g.kept = g.first+int64(group), append(g.kept, int32(group))
	}
	if len(g.kept) == 0 {
		return nil
	}
	if err := g.calls.results(g.result.Columns[1:], int(g.width)); err != nil {
		return err
	}
	clear(g.seen)
	g.calls.reset(int(g.width))
	g.result.Len, g.result.Sel = int(g.width), g.kept
	return g.next(g.result)
}
