package exec

import (
	"github.com/RoaringBitmap/roaring/roaring64"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) effects(n *plan.Effects, out *output) error {
	if n.Locks {
		q.workers = 1 // a transaction belongs to one goroutine, and a Lock may be in any subquery
	}
	aside := func(steps []plan.Node) error {
		defer func(written int64) { q.written = written }(q.written)
		for _, step := range steps {
			if err := q.run(step, serially(func(*vector.Batch) error { return nil })); err != nil {
				return err
			}
		}
		return nil
	}
	if err := aside(n.Before); err != nil {
		return err
	}
	result, err := collect(expr.ColumnTypes(n.Columns()), &q.memory, true, q.runner(n.Input))
	if err != nil {
		return err
	}
	if err := aside(n.After); err != nil {
		return err
	}
	if err := q.settle(); err != nil {
		return err
	}
	return q.emit(result, out)
}

// lock runs a Lock whose consumer will stop once it has the needed number of rows.
func (q *query) lock(n *plan.Lock, needed int, out *output) error {
	lockers, skips := make([]rowLocker, len(n.Targets)), false
	for i, target := range n.Targets {
		if err := q.Txn.Refer(q.env.Context, target.Table); err != nil {
			return err
		}
		lockers[i] = rowLocker{LockTarget: target, query: q, refs: q.env.Evaluator(target.Ref, n.Columns())}
		skips = skips || target.Policy == engine.SkipLocked
	}
	next := out.sink(0)
	var kept vector.Batch
	in := serially(func(b *vector.Batch) (err error) {
		kept = *b
		for rest := b.Sel; len(rest) > 0; {
			count := min(len(rest), max(needed, 1))
			kept.Sel, rest = rest[:count], rest[count:]
			for i := 0; err == nil && i < len(lockers) && len(kept.Sel) > 0; i++ {
				kept.Sel, err = lockers[i].lock(&kept)
			}
			if needed -= len(kept.Sel); err == nil && len(kept.Sel) > 0 {
				err = next(&kept)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	if sort, ok := n.Input.(*plan.Sort); ok && !skips {
		return q.sort(sort, needed, q.Profile.observe(sort, in))
	}
	return q.run(n.Input, in)
}

type rowLocker struct {
	plan.LockTarget
	query *query
	refs  *expr.Evaluator
	sel   []int32
}

// lock returns the rows of a batch that it has locked.
func (l *rowLocker) lock(b *vector.Batch) ([]int32, error) {
	q := l.query
	refs, err := l.refs.Eval(b, b.Sel)
	if err != nil {
		return nil, err
	}
	table, ids := q.snapshot.Table(l.Table), roaring64.New()
	idOf := func(row int32) uint64 { return uint64(table.ID(store.Ref(refs.Ints[row]))) }
	for _, row := range b.Sel {
		ids.Add(idOf(row))
	}
	if err := q.Txn.LockRows(q.env.Context, l.Table, ids, l.Strength, l.Policy); err != nil {
		return nil, err
	}
	l.sel = l.sel[:0]
	for _, row := range b.Sel {
		if ids.Contains(idOf(row)) {
			l.sel = append(l.sel, row)
		}
	}
	return l.sel, q.Txn.CheckUnchanged(l.Table, ids)
}
