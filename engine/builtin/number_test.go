package builtin

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// callOn returns a call of a function on columns of the given types.
func callOn(t *testing.T, name string, args ...*types.Type) (*expr.Expr, []*expr.Column) {
	o, err := ResolveFunction(name, args)
	if err != nil {
		t.Fatal(err)
	}
	input := inputColumns(args)
	return o.Call(expr.Refs(input)...), input
}

// Merging changes the rounding of a float aggregate, so TestPostgres cannot compare its digits.
func TestFloatAggregatesMerge(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, f := range All() {
		if f.Folding != expr.AnyOrder || f.Result != types.Float8 || f.Args[0] != types.Float8 {
			continue
		}
		rows := make([][]sample, 20)
		for i := range rows {
			for range f.Args {
				rows[i] = append(rows[i], sample{value: types.FloatValue(1000 + float64(i) + random.NormFloat64())})
			}
		}
		call, input := callOn(t, f.Name, f.Args...)
		result := func(merged int) float64 {
			v, err := fold{merged: merged}.run(call, input, rows)
			if err != nil {
				t.Fatal(err)
			}
			return v.Float
		}
		for _, merged := range []int{1, 7, 19} {
			if got, want := result(merged), result(0); !(math.Abs(got/want-1) < 1e-9) {
				t.Errorf("%s with %d rows merged: got %v, want %v", f.Name, merged, got, want)
			}
		}
	}
}

// These weights stand for more rows than PostgreSQL could be given.
func TestSumsOfHeavyRows(t *testing.T) {
	const heavy = 1 << 61
	for _, c := range []struct {
		name   string
		of     *types.Type
		values []int64
		want   outcome
	}{
		{"sum", types.Int4, []int64{1, 2}, `"6917529027641081856" ;`},
		{"sum", types.Int4, []int64{100, -101}, `"-2305843009213693952" ;`},
		{"sum", types.Int4, []int64{2, 2}, failure("22003", "bigint out of range")},
		{"sum", types.Int8, []int64{math.MinInt64, math.MinInt64}, `"-42535295865117307932921825928971026432" ;`},
		{"avg", types.Int8, []int64{math.MaxInt64, math.MaxInt64 - 2}, `"9223372036854775806" ;`},
		{"avg", types.Int4, []int64{1, 1, 1, 1}, failure("22003", "bigint out of range")},
	} {
		call, _ := callOn(t, c.name, c.of)
		got := attempt(func() (outcome, error) {
			state, n, out := call.Function.NewAccumulator(signatureOf(call)), len(c.values), vector.New(call.Type)
			state.Grow(1)
			if err := state.Add([]*vector.Vector{{Ints: c.values}}, vector.All(n), make([]int32, n), slices.Repeat([]int64{heavy}, n)); err != nil {
				return "", err
			}
			if err := state.Result(out, []int32{0}); err != nil {
				return "", err
			}
			return valueOutcome(call.Type, out.Get(0)), nil
		})
		if got != c.want {
			t.Errorf("%s of %v: got %s, want %s", c.name, c.values, got, c.want)
		}
	}
}

func TestRandomDiffersByRow(t *testing.T) {
	call, _ := callOn(t, "random")
	out, err := testEnv.Evaluator(call, nil).Eval(&vector.Batch{Len: 100}, vector.All(100))
	if err != nil {
		t.Fatal(err)
	}
	drawn := slices.Compact(slices.Sorted(slices.Values(out.Floats)))
	if len(drawn) != 100 || drawn[0] < 0 || drawn[99] >= 1 {
		t.Errorf("got %v, want 100 different numbers from 0 up to 1", drawn)
	}
}
