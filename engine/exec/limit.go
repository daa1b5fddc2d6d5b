package exec

import (
	"bytes"
	"cmp"
	"math"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) limit(n *plan.Limit, out *output) error {
	skip, err := q.rowCount(n.Offset, 0, "OFFSET", sqlerr.InvalidRowCountInOffset)
	if err != nil {
		return err
	}
	wanted, err := q.rowCount(n.Count, noLimit, "LIMIT", sqlerr.InvalidRowCountInLimit)
	if err != nil || wanted == 0 {
		return err
	}
	if len(n.Ties) > 0 {
		return q.limitWithTies(n, skip, wanted, out)
	}
	needed := skip + min(wanted, math.MaxInt-skip)
	next, done := out.sink(0), new(enough)
	var kept vector.Batch
	in := serially(func(b *vector.Batch) error {
		skipped := min(skip, len(b.Sel))
		kept = *b
		kept.Sel = b.Sel[skipped:][:min(wanted, len(b.Sel)-skipped)]
		skip, wanted = skip-skipped, wanted-len(kept.Sel)
		if len(kept.Sel) > 0 {
			if err := next(&kept); err != nil {
				return err
			}
		}
		if wanted == 0 {
			return done
		}
		return nil
	})
	if lock, ok := n.Input.(*plan.Lock); ok {
		return done.absorb(q.lock(lock, needed, q.Profile.observe(lock, in)))
	}
	if sort, ok := n.Input.(*plan.Sort); ok {
		return done.absorb(q.sort(sort, needed, q.Profile.observe(sort, in)))
	}
	return done.absorb(q.run(n.Input, in))
}

func (q *query) limitWithTies(n *plan.Limit, skip, wanted int, out *output) error {
	next, done := out.sink(0), new(enough)
	keys := q.newSorter(n.Ties, n.Input.Columns(), nil, noLimit, nil).values
	var key, last []byte
	var kept vector.Batch
	return done.absorb(q.run(n.Input, serially(func(b *vector.Batch) error {
		skipped := min(skip, len(b.Sel))
		kept, skip = *b, skip-skipped
		kept.Sel = b.Sel[skipped:]
		if err := expr.EvalAll(keys.evaluators, b, kept.Sel, keys.values); err != nil {
			return err
		}
		var end error
		for i, row := range kept.Sel {
			key = key[:0]
			for k, term := range n.Ties {
				key = appendSortKey(key, term, keys.values[k].Get(row))
			}
			if wanted--; wanted >= 0 {
				key, last = last, key
			} else if !bytes.Equal(key, last) {
				kept.Sel, end = kept.Sel[:i], done
				break
			}
		}
		if len(kept.Sel) == 0 {
			return end
		}
		return cmp.Or(next(&kept), end)
	})))
}

func (q *query) rowCount(e *expr.Expr, absent int, clause string, code sqlerr.Code) (int, error) {
	if e == nil {
		return absent, nil
	}
	switch count, err := q.env.Value(e); {
	case err != nil || count.Null:
		return absent, err
	case count.Int < 0:
		return 0, sqlerr.New(code, "%s must not be negative", clause)
	default:
		return int(count.Int), nil
	}
}
