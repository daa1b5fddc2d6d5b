package exec

import (
	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// countByVertex is count(*) grouped by one vertex, in an array by dense id. It
// gives the vertices in ascending order, in which a CSR is quickest to walk.
func (q *query) countByVertex(n *plan.Aggregate, out *output) error {
	memory := new(reservation)
	defer memory.Release()
	limit, values := q.snapshot.Vertices().Limit(), []*expr.Expr{n.Keys[0].Value, n.Weight}
	if n.Weight == nil {
		values[1] = expr.NewConstant(types.Int8, types.IntValue(1))
	}
	if err := memory.Grow(int64(limit*q.workers) * 8 / slack); err != nil {
		return err
	}
	var parts [][]int64
	err := q.project(n.Input, values, perWorker(&parts, false, func() ([]int64, sink) {
		counts := bulk.Make[int64](limit + 2)
		var slots []int64
		return counts, func(b *vector.Batch) error {
			// Loading all counts first lets their cache misses overlap, which stores in between would hinder.
			var signs int64
			slots = vector.Resize(slots, len(b.Sel))
			for i, row := range b.Sel {
				slots[i] = vertexSlot(b.Columns[0], row, limit)
			}
			for _, slot := range slots {
				signs |= counts[slot]
			}
			weights := b.Columns[1].Ints
			for i, row := range b.Sel {
				counts[slots[i]] += weights[row]
				signs |= counts[slots[i]]
			}
			return checkNoOverflow(signs)
		}
	}))
	if err != nil || len(parts) == 0 {
		return err
	}
	return q.morsels(limit+2, out, func(next sink) func(start, end int) error {
		batch := newBatch(n.Columns())
		var kept []int32
		return func(start, end int) error {
			vertices, totals := batch.Columns[0], batch.Columns[1]
			vertices.Reset(end - start)
			totals.Reset(end - start)
			kept = vector.Resize(kept, end-start)
			var found, signs int64
			for i := range end - start {
				var total int64
				for _, counts := range parts {
					total += counts[start+i]
					signs |= total
				}
				vertices.Ints[i], totals.Ints[i], kept[found] = int64(start+i-2), total, int32(i)
				found += types.BoolInt(total != 0)
			}
			if start == 0 {
				vertices.SetNull(0)
			}
			if batch.Len, batch.Sel = end-start, kept[:found]; signs < 0 || found == 0 {
				return checkNoOverflow(signs)
			}
			return next(batch)
		}
	})
}

// checkNoOverflow takes the OR of counts, which only grow, so that an overflow shows as a sign.
func checkNoOverflow(signs int64) error {
	if signs < 0 {
		return sqlerr.New(sqlerr.NumericValueOutOfRange, "bigint out of range")
	}
	return nil
}
