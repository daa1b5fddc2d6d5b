package builtin

import (
	"bytes"
	"math"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// An aggregate that is called WITHIN GROUP runs in two steps. Gather lists a
// group's values in order, and then the function that is registered under the
// aggregate's name takes the direct arguments and that list. So several
// percentiles of one column share a sort.
var (
	// Gather gives the values that are not NULL as items, or NULL if there is none.
	Gather = &expr.Function{Name: "gather", Result: types.Bytea, NewAccumulator: newCollector(gatherItem, finishAsIs)}
	// OrderKey gives bytes that sort as a row does. For each term it takes the
	// value, whether it descends, and whether NULL comes first. A hypothetical-set
	// aggregate, which is Variadic, takes the key of its direct arguments and the gathered keys.
	OrderKey = &expr.Function{Name: "order_key", Result: types.Bytea, TakesNulls: true, Kernel: ByRow(orderKey)}
)

func init() {
	withinGroup := func(name string, args takes, result *types.Type, f func(*expr.Call, []types.Value) (types.Value, error)) *expr.Function {
		return Register(&expr.Function{Name: name, Args: args, Result: result, WithinGroup: true, Kernel: ByRow(f)})
	}
	for _, t := range (takes{types.Float8, types.Interval}) {
		withinGroup("percentile_cont", takes{types.Float8, t}, t, percentile(interpolated).one)
		withinGroup("percentile_cont", takes{types.Float8.Array, t}, t.Array, percentile(interpolated).each)
	}
	withinGroup("percentile_disc", takes{types.Float8, types.AnyElement}, types.AnyElement, percentile(discrete).one)
	withinGroup("percentile_disc", takes{types.Float8.Array, types.AnyElement}, types.AnyArray, percentile(discrete).each)
	withinGroup("mode", takes{types.AnyElement}, types.AnyElement, mostFrequent)

	hypothetical := func(name string, result *types.Type, f func(standing) types.Value) {
		variadic(takesNulls(withinGroup(name, takes{types.Any}, result, func(_ *expr.Call, args []types.Value) (types.Value, error) {
			return f(standingOf(args[0].Str, args[1].Str)), nil
		})))
	}
	hypothetical("rank", types.Int8, func(s standing) types.Value { return types.IntValue(s.before + 1) })
	hypothetical("dense_rank", types.Int8, func(s standing) types.Value { return types.IntValue(s.distinctBefore + 1) })
	hypothetical("percent_rank", types.Float8, func(s standing) types.Value { return types.FloatValue(float64(s.before) / float64(max(s.rows, 1))) })
	hypothetical("cume_dist", types.Float8, func(s standing) types.Value { return types.FloatValue(float64(s.notAfter+1) / float64(s.rows+1)) })
}

func gatherItem(call expr.Signature, items *[]byte, args []types.Value) (err error) {
	*items, err = appendItem(*items, call.ArgTypes[0], args[0])
	return err
}

func orderKey(c *expr.Call, args []types.Value) (types.Value, error) {
	key := c.Scratch[:0]
	for i := 0; i < len(args); i += 3 {
		key = c.ArgTypes[i].AppendOrderedKey(key, args[i], args[i+1].Int == 1, args[i+2].Int == 1)
	}
	return builtValue(c, key)
}

// A percentile finds the value that lies a fraction of the way through some, of which there is at least one.
type percentile func(t *types.Type, sorted *vector.Vector, fraction float64) (types.Value, error)

func itemVector(t *types.Type, items string) *vector.Vector {
	values := vector.New(t)
	for _, value := range (types.Array{Elem: t, Items: items}).All() {
		values.Append(value)
	}
	return values
}

func (p percentile) at(t *types.Type, sorted *vector.Vector, fraction types.Value) (types.Value, error) {
	switch f := fraction.Float; {
	case fraction.Null:
		return types.Null, nil
	case f < 0 || f > 1 || math.IsNaN(f):
		return types.Null, sqlerr.New(sqlerr.NumericValueOutOfRange, "percentile value %.6g is not between 0 and 1", f)
	}
	return p(t, sorted, fraction.Float)
}

func (p percentile) one(c *expr.Call, args []types.Value) (types.Value, error) {
	return p.at(c.Result, itemVector(c.Result, args[1].Str), args[0])
}

func (p percentile) each(c *expr.Call, args []types.Value) (types.Value, error) {
	t, fractions := c.Result.Elem, c.ArgTypes[0].ReadArray(args[0].Str)
	sorted, items := itemVector(t, args[1].Str), c.Scratch[:0]
	for _, fraction := range fractions.All() {
		value, err := p.at(t, sorted, fraction)
		if err == nil {
			items, err = appendItem(items, t, value)
		}
		if err != nil {
			return types.Null, err
		}
	}
	return builtArray(c, items, fractions.Shape)
}

func discrete(_ *types.Type, sorted *vector.Vector, fraction float64) (types.Value, error) {
	return sorted.Get(max(int32(math.Ceil(fraction*float64(sorted.Len())))-1, 0)), nil
}

func interpolated(t *types.Type, sorted *vector.Vector, fraction float64) (types.Value, error) {
	row, part := math.Modf(fraction * float64(sorted.Len()-1))
	low := sorted.Get(int32(row))
	if part == 0 {
		return low, nil
	}
	high := sorted.Get(int32(row) + 1)
	if t == types.Float8 {
		return types.FloatValue(low.Float + float64(part*(high.Float-low.Float))), nil
	}
	start := calendar.UnpackInterval(low.Str)
	result, err := calendar.UnpackInterval(high.Str).Sub(start)
	if err == nil {
		result, err = result.Mul(part)
	}
	if err == nil {
		result, err = result.Add(start)
	}
	return types.IntervalValue(result), err
}

// mostFrequent prefers the first of values that are equally frequent.
func mostFrequent(c *expr.Call, args []types.Value) (best types.Value, _ error) {
	var key, previous []byte
	var first types.Value
	run, longest := 0, 0
	for _, value := range (types.Array{Elem: c.Result, Items: args[0].Str}).All() {
		if key, previous = c.Result.AppendKey(previous[:0], value), key; !bytes.Equal(key, previous) {
			first, run = value, 0
		}
		if run++; run > longest {
			best, longest = first, run
		}
	}
	return best, nil
}

// standing is where a row would be among those of a group.
type standing struct{ rows, before, distinctBefore, notAfter int64 }

func standingOf(key, keys string) (s standing) {
	previous := ""
	for _, other := range (types.Array{Elem: types.Bytea, Items: keys}).All() {
		s.rows++
		s.before += types.BoolInt(other.Str < key)
		s.distinctBefore += types.BoolInt(other.Str < key && other.Str != previous)
		s.notAfter += types.BoolInt(other.Str <= key)
		previous = other.Str
	}
	return s
}
