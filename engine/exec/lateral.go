package exec

import (
	"errors"
	"slices"

	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// enough is returned by a sink that wants no more rows. Each consumer makes its own, to tell it from others'.
type enough struct{ _ byte }

func (*enough) Error() string { return "exec: no more rows are wanted" }

// absorb returns err unless it is e.
func (e *enough) absorb(err error) error {
	if errors.Is(err, e) {
		return nil
	}
	return err
}

// lateralJoin runs the right side once for each left row.
func (q *query) lateralJoin(n *plan.Join, out *output) error {
	left, right, result := n.Left.Columns(), n.Right.Columns(), n.Columns()
	return q.run(n.Left, out.fanningOut(func(next sink) sink {
		j := q.newMatcher(&n.Matching, left, right, result, next)
		values, settled := make([]types.Value, len(left)), new(enough)
		inner := q.nested(q.env.WithOuter(left, values))
		var row int32
		var leftRows []int32
		partners := serially(func(b *vector.Batch) error {
			leftRows = vector.Resize(leftRows, b.Len)
			for i := range leftRows {
				leftRows[i] = row
			}
			if sel, err := j.match(leftRows, b); err != nil || len(sel) == 0 || n.Kind < plan.Semi {
				return err
			}
			return settled
		})
		return func(b *vector.Batch) error {
			j.begin(b)
			for _, row = range b.Sel {
				for i, column := range b.Columns {
					values[i] = column.Get(row)
				}
				if err := settled.absorb(inner.run(n.Right, partners)); err != nil {
					return err
				}
			}
			return j.end()
		}
	}))
}

// walkJoin runs the right side once for each left batch, starting from the batch's keys.
func (q *query) walkJoin(n *plan.Join, out *output) error {
	left, right, result := n.Left.Columns(), n.Right.Columns(), n.Columns()
	rowColumn := slices.Index(right, n.Probes.Cols[0])
	return q.run(n.Left, out.fanningOut(func(next sink) sink {
		j := q.newMatcher(&n.Matching, left, right, result, next)
		keys, probes := q.newKeyReader(n.LeftKeys, left), newBatch(n.Probes.Cols)
		fed := &buffer{columns: probes.Columns}
		inner := q.nested(q.env).feeding(n.Probes, fed)
		var leftRows []int32
		partners := serially(func(b *vector.Batch) error {
			leftRows = vector.Extend(leftRows[:0], b.Len)
			for _, pair := range b.Sel {
				leftRows[pair] = int32(b.Columns[rowColumn].Ints[pair])
			}
			_, err := j.match(leftRows, b)
			return err
		})
		return func(b *vector.Batch) error {
			sel, err := keys.read(b)
			if err != nil {
				return err
			}
			probes.Columns[0].Reset(len(sel))
			for i, row := range sel {
				probes.Columns[0].Ints[i] = int64(row)
			}
			for i, key := range keys.values {
				probes.Columns[1+i].Gather(key, sel)
			}
			fed.rows = len(sel)
			j.begin(b)
			if err := inner.run(n.Right, partners); err != nil {
				return err
			}
			return j.end()
		}
	}))
}
