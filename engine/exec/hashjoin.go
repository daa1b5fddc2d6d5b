package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) join(n *plan.Join, out *output) error {
	switch {
	case n.Lateral:
		return q.lateralJoin(n, out)
	case n.Probes != nil:
		return q.walkJoin(n, out)
	case n.Kind >= plan.Semi && n.Condition == nil && len(n.RightKeys) == 1 && n.RightKeys[0].Type == types.Vertex:
		return q.vertexSetJoin(n, out)
	}
	table, release, err := prepared(q, n, n.Reusable, func(memory *reservation) (*joinTable, error) {
		return q.buildJoinTable(n, memory, out.ordered)
	})
	defer release()
	if err != nil || table.rows.rows == 0 && (n.Kind == plan.Inner || n.Kind == plan.Semi) {
		return err
	}
	left, right, result := n.Left.Columns(), n.Right.Columns(), n.Columns()
	var probers []*prober
	err = q.run(n.Left, out.fanningOut(func(next sink) sink {
		p := &prober{
			matcher: q.newMatcher(&n.Matching, left, right, result, next),
			table:   table, keys: q.newKeyReader(n.LeftKeys, left), right: newBatch(right),
		}
		if n.Kind == plan.Full {
			p.matched = csr.NewSet(table.rows.rows)
		}
		probers = append(probers, p)
		return p.probe
	}))
	if err != nil || n.Kind != plan.Full {
		return err
	}
	return q.emitUnmatched(n, table, probers, out)
}

// prepared builds what a node needs before its input runs: once for the whole
// statement if it is reusable, and otherwise afresh, to be released after use.
func prepared[T any](q *query, node plan.Node, reusable bool, build func(*reservation) (T, error)) (result T, release func(), err error) {
	if reusable && q.repeats() {
		result, err = once(q, node, func() (T, error) { return build(&q.memory) })
		return result, func() {}, err
	}
	memory := new(reservation)
	result, err = build(memory)
	return result, memory.Release, err
}

// repeats reports whether the running subtree may run again.
func (q *query) repeats() bool { return q.feeds != nil || q.env != &q.Env }

// prober is one worker of a hash join.
type prober struct {
	*matcher
	table   *joinTable
	keys    *keyReader
	scratch vector.KeyProbe
	ids     []int32

	leftRows, rightRows []int32
	right               *vector.Batch
	matched             csr.Set // the right rows that found a partner, for a full join
}

func (p *prober) probe(left *vector.Batch) error {
	sel, err := p.keys.read(left)
	if err != nil {
		return err
	}
	p.begin(left)
	p.ids = vector.Resize(p.ids, left.Len)
	p.table.keys.Find(&p.scratch, p.keys.values, sel, p.ids)
	if p.table.order == nil && !p.onlyCounts {
		p.pairUnique(sel)
		sel = nil
	}
	for _, row := range sel {
		partners := p.table.partners(p.ids, row)
		if p.onlyCounts {
			p.counts[row] = int64(len(partners))
			continue
		}
		for _, partner := range partners {
			p.leftRows, p.rightRows = append(p.leftRows, row), append(p.rightRows, partner)
			if len(p.leftRows) < p.query.BatchSize {
				continue
			}
			if err := p.flush(); err != nil {
				return err
			}
			if p.Kind >= plan.Semi && p.counts[row] > 0 {
				break
			}
		}
	}
	if err := p.flush(); err != nil {
		return err
	}
	return p.end()
}

// pairUnique pairs each row with the one that has its key, if there is one.
func (p *prober) pairUnique(sel []int32) {
	left, right, n := vector.Resize(p.leftRows, len(sel)), vector.Resize(p.rightRows, len(sel)), int64(0)
	for _, row := range sel {
		left[n], right[n] = row, p.ids[row]
		n += types.BoolInt(p.ids[row] != vector.Absent)
	}
	p.leftRows, p.rightRows = left[:n], right[:n]
}

func (p *prober) flush() error {
	if len(p.leftRows) == 0 {
		return nil
	}
	for i, column := range p.right.Columns {
		column.Gather(p.table.rows.columns[i], p.rightRows)
	}
	p.right.SetLen(len(p.rightRows))
	sel, err := p.match(p.leftRows, p.right)
	if p.matched != nil {
		for _, pair := range sel {
			p.matched.Add(uint32(p.rightRows[pair]))
		}
	}
	p.leftRows, p.rightRows = p.leftRows[:0], p.rightRows[:0]
	return err
}

// emitUnmatched gives the right rows of a full join that no worker matched.
func (q *query) emitUnmatched(n *plan.Join, table *joinTable, probers []*prober, out *output) error {
	var unmatched []int32
	for row := range uint32(table.rows.rows) {
		if !slices.ContainsFunc(probers, func(p *prober) bool { return p.matched.Has(row) }) {
			unmatched = append(unmatched, int32(row))
		}
	}
	right, values := n.Right.Columns(), expr.Refs(n.Columns())
	for i, value := range values {
		if !slices.Contains(right, value.Column) {
			values[i] = expr.NewConstant(value.Type, types.Null)
		}
	}
	withoutKeys := &buffer{columns: table.rows.columns[:len(right)], rows: table.rows.rows}
	return q.emitRows(withoutKeys, unmatched, out.through(func(next sink) sink { return q.projecting(values, right, next) }))
}
