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

	numbers, distinct, places []int32
}

func (q *query) newSubqueryBatch(env *expr.Env, sub *expr.Subquery) *subqueryBatch {
	feed := sub.Batch.(*plan.Feed)
	s := &subqueryBatch{Subquery: sub, fed: &buffer{columns: newBatch(feed.Cols).Columns}}
	s.inner, s.values.Rep = q.nested(env).feeding(feed, s.fed), sub.Plan.Columns()[0].Type.Rep
	s.take = serially(func(b *vector.Batch) error {
		numbers, isSet := b.Columns[1].Ints, s.isSet
		s.places = vector.Resize(s.places, len(b.Sel))
		for i, row := range b.Sel {
			if isSet[numbers[row]] && s.Kind == expr.ScalarSubquery {
				return errSeveralRows()
			}
			isSet[numbers[row]], s.places[i] = true, int32(numbers[row])
		}
		s.values.Scatter(s.places, b.Columns[0], b.Sel)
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
	s.isSet = vector.Extend(s.isSet[:0], len(rows))
	s.values.Reset(len(rows))
	if err := s.inner.run(s.Plan.(plan.Node), s.take); err != nil {
		return err
	}
	unset := types.Null
	if s.Kind == expr.ExistsSubquery {
		unset = types.BoolValue(false)
	}
	for number, isSet := range s.isSet {
		if !isSet {
			s.values.Set(int32(number), unset)
		}
	}
	c.Out.Scatter(c.Sel, &s.values, s.numbers)
	return nil
}

// number fills numbers, in the order of the selection, and returns a row for each. Rows with the
// same arguments share one if those are integers, whose equal values cannot be told apart.
func (s *subqueryBatch) number(c *expr.Call) []int32 {
	if slices.ContainsFunc(c.Args, func(arg *vector.Vector) bool { return arg.Rep != types.IntRep }) || rises(c.Args[0], c.Sel) {
		s.numbers = append(s.numbers[:0], vector.All(len(c.Sel))...)
		return c.Sel
	}
	s.numbers = vector.Resize(s.numbers, c.Out.Len())
	s.distinct = vector.NewKeyTable(slices.Repeat([]*types.Type{types.Int8}, len(c.Args))).Add(c.Args, c.Sel, s.numbers, s.distinct[:0])
	for i, row := range c.Sel {
		s.numbers[i] = s.numbers[row]
	}
	s.numbers = s.numbers[:len(c.Sel)]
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
