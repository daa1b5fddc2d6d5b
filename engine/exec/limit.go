package exec

import (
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
	if sort, ok := n.Input.(*plan.Sort); ok {
		return done.absorb(q.sort(sort, needed, q.Profile.observe(sort, in)))
	}
	return done.absorb(q.run(n.Input, in))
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
