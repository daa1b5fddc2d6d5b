package exec

import (
	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// indexProbe finds the entries of an index that equal an Expand's keys and lie within an arm's bounds.
type indexProbe struct {
	arm    *plan.Arm
	bounds *keyReader
	key    []byte
}

func (q *query) newIndexProbe(arm *plan.Arm, left []*expr.Column) *indexProbe {
	limits := make([]*expr.Expr, len(arm.Bounds))
	for i, bound := range arm.Bounds {
		limits[i] = bound.Value
	}
	return &indexProbe{arm: arm, bounds: q.newKeyReader(limits, left)}
}

// begin evaluates the bounds for some rows of a batch, and returns those where none is NULL.
func (p *indexProbe) begin(left *vector.Batch, sel []int32) ([]int32, error) {
	return p.bounds.read(&vector.Batch{Columns: left.Columns, Len: left.Len, Sel: sel})
}

func (p *indexProbe) columnType(i int) *types.Type {
	return p.arm.Scan.Table.StoredType(p.arm.Index.Columns[i])
}

func (p *indexProbe) find(index *store.Index, keys []*vector.Vector, sel []int32, spans []csr.Span) {
	for i, row := range sel {
		p.key = p.key[:0]
		for k, key := range keys {
			p.key = p.columnType(k).AppendKey(p.key, key.Get(row))
		}
		span, prefix := csr.Span{End: uint32(len(index.Positions))}, len(p.key)
		if prefix > 0 {
			span = index.Find(p.key)
			if len(p.arm.Bounds) > 0 { // NULLs come last, and are within no bound
				p.key = p.columnType(len(keys)).AppendKey(p.key, types.Null)
				span.End = index.Seek(p.key, false)
			}
		}
		for b, bound := range p.arm.Bounds {
			p.key = p.columnType(len(keys)).AppendKey(p.key[:prefix], p.bounds.values[b].Get(row))
			if bound.Op == expr.Greater || bound.Op == expr.GreaterEqual {
				span.Start = max(span.Start, index.Seek(p.key, bound.Op == expr.Greater))
			} else {
				span.End = min(span.End, index.Seek(p.key, bound.Op == expr.LessEqual))
			}
		}
		spans[i] = csr.Span{Start: span.Start, End: max(span.Start, span.End)}
	}
}
