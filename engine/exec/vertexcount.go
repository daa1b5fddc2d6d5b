package exec

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// verticesPerCountedRow says when a counter for every vertex pays: if there is a row for so many of them.
const verticesPerCountedRow = 16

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
		counts := make([]int64, limit+2)
		return counts, func(b *vector.Batch) error {
			var signs int64
			for _, row := range b.Sel {
				count := &counts[vertexSlot(b.Columns[0], row, limit)]
				*count += b.Columns[1].Ints[row]
				signs |= *count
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
