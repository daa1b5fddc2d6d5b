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
		return q.buildJoinTable(n, memory, out.serial)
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

// joinTable is the right side of a hash join, with its rows listed by key as a CSR lists edges by vertex.
type joinTable struct {
	rows    *buffer // the right columns, then the keys
	keys    *vector.KeyTable
	offsets []int32 // by key number, into order
	order   []int32
	// isUnique says that each row has a key of its own, whose number is the row's.
	isUnique bool
}

// keyOverhead is what a hash table holds for an entry, besides the entry's columns.
const keyOverhead = 32

func (q *query) buildJoinTable(n *plan.Join, memory *reservation, serial bool) (*joinTable, error) {
	width := len(n.Right.Columns())
	values := append(expr.Refs(n.Right.Columns()), n.RightKeys...)
	rows, err := collect(expr.Types(values), memory, serial, func(out *output) error { return q.project(n.Right, values, out) })
	if err != nil {
		return nil, err
	}
	if err := memory.Grow(int64(rows.rows) * keyOverhead); err != nil {
		return nil, err
	}
	t := &joinTable{rows: rows, keys: vector.NewKeyTable(expr.Types(n.RightKeys))}
	ids := slices.Repeat([]int32{vector.Absent}, rows.rows)
	t.keys.Expect(rows.rows)
	var known, fresh []int32
	for view, start := rows.viewer(), 0; start < rows.rows; start += vector.MaxBatch {
		if err := q.cancelled(); err != nil {
			return nil, err
		}
		b := view(start, min(start+vector.MaxBatch, rows.rows))
		keys := b.Columns[width:]
		fresh = t.keys.Add(keys, withoutNulls(keys, b.Sel, &known), ids[start:], fresh[:0])
	}
	t.isUnique = t.keys.Len() == rows.rows
	// Counting two places on leaves each key's start one place on, which filling then moves to its end.
	offsets := make([]int32, t.keys.Len()+2)
	for _, id := range ids {
		if id != vector.Absent {
			offsets[id+2]++
		}
	}
	for i := 1; i < len(offsets); i++ {
		offsets[i] += offsets[i-1]
	}
	t.offsets, t.order = offsets, make([]int32, rows.rows)
	for row, id := range ids {
		if id != vector.Absent {
			t.order[offsets[id+1]] = int32(row)
			offsets[id+1]++
		}
	}
	return t, nil
}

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
	onlyCounts, size := p.onlyCounts(), p.query.BatchSize
	if p.table.isUnique && !onlyCounts {
		p.pairUnique(sel)
		sel = nil
	}
	for _, row := range sel {
		id := p.ids[row]
		if id == vector.Absent {
			continue
		}
		partners := p.table.order[p.table.offsets[id]:p.table.offsets[id+1]]
		if onlyCounts {
			p.counts[row] = int64(len(partners))
			continue
		}
		for _, partner := range partners {
			p.leftRows, p.rightRows = append(p.leftRows, row), append(p.rightRows, partner)
			if len(p.leftRows) < size {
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
	return q.emitRows(table.rows, unmatched, out.through(func(next sink) sink { return q.projecting(values, right, next) }))
}
