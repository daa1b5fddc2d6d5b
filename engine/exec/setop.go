package exec

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) unionAll(n *plan.Append, out *output) error {
	for _, branch := range n.Branches {
		if err := q.run(branch, out); err != nil {
			return err
		}
	}
	return nil
}

// rowSet numbers whole rows.
type rowSet struct {
	table      *vector.KeyTable
	memory     *reservation
	ids, fresh []int32
}

func newRowSet(columns []*expr.Column, memory *reservation) *rowSet {
	return &rowSet{table: vector.NewKeyTable(expr.ColumnTypes(columns)), memory: memory}
}

// add fills ids with the number of each row of a batch, and fresh with the rows not seen before.
func (s *rowSet) add(b *vector.Batch) error {
	s.ids = vector.Resize(s.ids, b.Len)
	s.fresh = s.table.Add(b.Columns, b.Sel, s.ids, s.fresh[:0])
	bytes := int64(len(s.fresh)) * keyOverhead
	for _, column := range b.Columns {
		bytes += column.Size(s.fresh)
	}
	return s.memory.Grow(bytes)
}

// setOp counts the right side's rows, and lets each left row use up one of its equals.
func (q *query) setOp(n *plan.SetOp, out *output) error {
	memory := new(reservation)
	defer memory.Release()
	rows := newRowSet(n.Cols, memory)
	var unused []int64
	add := func(b *vector.Batch) error {
		err := rows.add(b)
		unused = vector.Extend(unused, rows.table.Len())
		return err
	}
	err := q.run(n.Right, serially(func(b *vector.Batch) error {
		if err := add(b); err != nil {
			return err
		}
		for _, row := range b.Sel {
			unused[rows.ids[row]]++
		}
		return nil
	}))
	if err != nil {
		return err
	}
	const spent = -1 // without ALL, a row's first appearance settles it
	next := out.sink(0)
	var kept vector.Batch
	return q.run(n.Left, serially(func(b *vector.Batch) error {
		if err := add(b); err != nil {
			return err
		}
		kept = vector.Batch{Columns: b.Columns, Len: b.Len, Sel: kept.Sel[:0]}
		for _, row := range b.Sel {
			count := &unused[rows.ids[row]]
			if *count != spent && *count > 0 != n.Except {
				kept.Sel = append(kept.Sel, row)
			}
			if *count = max(*count-1, 0); !n.All {
				*count = spent
			}
		}
		if len(kept.Sel) == 0 {
			return nil
		}
		return next(&kept)
	}))
}

// recursive gives each row as soon as it is found, so that a LIMIT can end a recursion that would not.
func (q *query) recursive(n *plan.Recursive, out *output) error {
	memory := new(reservation)
	defer memory.Release()
	columns, next := expr.ColumnTypes(n.Cols), out.sink(0)
	seen, round := newRowSet(n.Cols, memory), newBuffer(columns, memory)
	var kept vector.Batch
	in := serially(func(b *vector.Batch) error {
		if kept = *b; n.Distinct {
			if err := seen.add(b); err != nil || len(seen.fresh) == 0 {
				return err
			}
			kept.Sel = seen.fresh
		}
		if err := round.add(kept.Columns, kept.Sel); err != nil {
			return err
		}
		return next(&kept)
	})
	err := q.run(n.Seed, in)
	for err == nil && round.rows > 0 {
		previous := round
		round = newBuffer(columns, memory)
		err = q.feeding(n.Previous, previous).run(n.Step, in)
		previous.discard()
	}
	return err
}
