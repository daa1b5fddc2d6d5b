package exec

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// patient is a context for one goroutine, which is cancelled once it has been asked more than so many times.
type patient struct {
	context.Context
	asked, limit int
}

func (p *patient) Err() error {
	if p.asked++; p.asked > p.limit {
		return context.Canceled
	}
	return nil
}

// SQL cannot say where a cancellation strikes, so this tries each place in turn.
func TestSortStopsAtAnyPoint(t *testing.T) {
	const batches, terms = 4, 2
	random := rand.New(rand.NewPCG(1, 0))
	text := func(prefix int) func() types.Value {
		return func() types.Value { return types.StrValue(fmt.Sprint(strings.Repeat("x", prefix), random.IntN(1000))) }
	}
	for name, c := range map[string]struct {
		kind        *types.Type
		value       func() types.Value
		leastPasses int
	}{
		"narrow numbers": {types.Int8, func() types.Value { return types.IntValue(random.Int64N(1000)) }, 4},
		"wide numbers":   {types.Int8, func() types.Value { return types.IntValue(random.Int64N(3) << 61) }, 4},
		"text":           {types.Text, text(0), 4},
		"long prefix":    {types.Text, text(100), 30},
	} {
		t.Run(name, func(t *testing.T) {
			ctx, memory := &patient{Context: context.Background(), limit: 1 << 30}, new(reservation)
			defer memory.Release()
			q := &query{statement: &statement{}, env: &expr.Env{Context: ctx}}
			input := []*expr.Column{{Type: c.kind}, {Type: c.kind}}
			s := q.newSorter([]plan.SortKey{{Value: input[0].Ref()}, {Value: input[1].Ref()}}, input, nil, noLimit, memory)
			var keys [batches * vector.MaxBatch][]byte
			for batch := range batches {
				b := vector.NewBatch(expr.ColumnTypes(input))
				for i := range vector.MaxBatch * terms {
					value, key := c.value(), &keys[batch*vector.MaxBatch+i/terms]
					b.Columns[i%terms].Append(value)
					*key = c.kind.AppendOrderedKey(*key, value, false, false)
				}
				b.SetLen(vector.MaxBatch)
				if err := s.add(b, b.Sel, nil); err != nil {
					t.Fatal(err)
				}
			}
			ctx.asked = 0
			order, err := s.order()
			if err != nil || !slices.IsSortedFunc(order, func(a, b int32) int { return slices.Compare(keys[a], keys[b]) }) {
				t.Fatalf("left alone, the rows are not sorted (error: %v)", err)
			}
			checks := ctx.asked
			if checks < c.leastPasses*batches {
				t.Errorf("%d checks in %d batches, want %d for each", checks, batches, c.leastPasses)
			}
			for limit := range checks {
				ctx.asked, ctx.limit = 0, limit
				// It asks twice at the end: whether it is cancelled, and why.
				if _, err := s.order(); !errors.Is(err, context.Canceled) || ctx.asked > limit+2 {
					t.Fatalf("cancelled after check %d of %d, it went on to check %d and gave the error %v", limit, checks, ctx.asked, err)
				}
			}
		})
	}
}
