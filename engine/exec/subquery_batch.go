package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// subqueryBatch runs a correlated subquery once for a whole batch of outer rows.
type subqueryBatch struct {
	*expr.Subquery
	inner *query
	fed   *buffer
	// values has the result for each fed row, and isSet says whether the plan has given it.
	values vector.Vector
	isSet  []bool
	take   *output

	numbers, distinct []int32
}

func (q *query) newSubqueryBatch(env *expr.Env, sub *expr.Subquery) *subqueryBatch {
	feed := sub.Batch.(*plan.Feed)
	s := &subqueryBatch{Subquery: sub, fed: &buffer{columns: newBatch(feed.Cols).Columns}}
	s.inner, s.values.Rep = q.nested(env).feeding(feed, s.fed), sub.Plan.Columns()[0].Type.Rep
	s.take = serially(func(b *vector.Batch) error {
		for _, row := range b.Sel {
			number := int32(b.Columns[1].Ints[row])
			if s.isSet[number] && s.Kind == expr.ScalarSubquery {
				return errSeveralRows()
			}
			s.isSet[number] = true
			s.values.Set(number, b.Columns[0].Get(row))
		}
		return nil
	})
	return s
}

func (s *subqueryBatch) run(c *expr.Call) error {
	rows := s.number(c)
	s.fed.rows = len(rows)
	s.fed.columns[0].Reset(len(rows))
	for i := range rows {
		s.fed.columns[0].Ints[i] = int64(i)
	}
	for i, arg := range c.Args {
		s.fed.columns[1+i].Gather(arg, rows)
	}
	if s.isSet = vector.Extend(s.isSet[:0], len(rows)); s.Kind == expr.ExistsSubquery {
		s.values.Fill(types.BoolValue(false), len(rows))
	} else {
		s.values.Fill(types.Null, len(rows))
	}
	if err := s.inner.run(s.Plan.(plan.Node), s.take); err != nil {
		return err
	}
	for _, row := range c.Sel {
		c.Out.Set(row, s.values.Get(s.numbers[row]))
	}
	return nil
}

// number fills numbers, and returns a row for each. Rows with the same arguments
// share one if those are integers, whose equal values cannot be told apart.
func (s *subqueryBatch) number(c *expr.Call) []int32 {
	s.numbers = vector.Resize(s.numbers, c.Out.Len())
	if slices.ContainsFunc(c.Args, func(arg *vector.Vector) bool { return arg.Rep != types.IntRep }) || rises(c.Args[0], c.Sel) {
		for i, row := range c.Sel {
			s.numbers[row] = int32(i)
		}
		return c.Sel
	}
	s.distinct = vector.NewKeyTable(slices.Repeat([]*types.Type{types.Int8}, len(c.Args))).Add(c.Args, c.Sel, s.numbers, s.distinct[:0])
	return s.distinct
}

// rises reports whether each selected integer is greater than the one before, as a scanned key is, so that none repeats.
func rises(values *vector.Vector, sel []int32) bool {
	for i := 1; i < len(sel); i++ {
		if values.Ints[sel[i]] <= values.Ints[sel[i-1]] {
			return false
		}
	}
	return true
}
