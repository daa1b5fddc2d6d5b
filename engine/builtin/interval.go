package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func init() {
	interval := types.Interval
	one, two := takes{interval}, takes{interval, interval}
	comparisons(interval)
	minMax(interval)
	operator("+", two, interval, tryInterval2(calendar.Interval.Add))
	operator("-", two, interval, tryInterval2(calendar.Interval.Sub))
	operator("-", one, interval, tryInterval1(calendar.Interval.Neg))
	commutative("*", interval, types.Float8, interval, expr.Immutable, func(c *expr.Call, v string, factor float64) (string, error) {
		return keepInterval(c)(calendar.UnpackInterval(v).Mul(factor))
	})
	operator("/", takes{interval, types.Float8}, interval, try2(func(c *expr.Call, v string, divisor float64) (string, error) {
		if divisor == 0 {
			return "", errDivisionByZero()
		}
		return keepInterval(c)(calendar.UnpackInterval(v).Div(divisor))
	}))
	function("justify_hours", one, interval, tryInterval1(calendar.Interval.JustifyHours))
	function("justify_days", one, interval, tryInterval1(calendar.Interval.JustifyDays))
	function("justify_interval", one, interval, tryInterval1(calendar.Interval.Justify))
	function("isfinite", one, types.Bool, map1(func(string) int64 { return 1 }))

	namedCast(types.Time, interval, Implicit, expr.Immutable, try1(func(c *expr.Call, clock int64) (string, error) {
		return keepInterval(c)(calendar.Interval{Micros: clock}, nil)
	}))
	namedCast(interval, types.Time, Assignment, expr.Immutable, map1(func(v string) int64 {
		return turnClock(0, calendar.UnpackInterval(v).Micros)
	}))

	aggregate("sum", one, interval, expr.AnyOrder, func(expr.Signature) expr.Accumulator { return &intervalSum{} })
	aggregate("avg", one, interval, expr.AnyOrder, func(expr.Signature) expr.Accumulator { return &intervalSum{average: true} })
}

// keepInterval returns a function that makes an interval, or its error, the result of a call.
func keepInterval(c *expr.Call) func(calendar.Interval, error) (string, error) {
	return func(v calendar.Interval, err error) (string, error) {
		c.Scratch = v.Pack(c.Scratch[:0])
		return c.Keep(c.Scratch), err
	}
}

func tryInterval1(f func(calendar.Interval) (calendar.Interval, error)) expr.Kernel {
	return try1(func(c *expr.Call, v string) (string, error) { return keepInterval(c)(f(calendar.UnpackInterval(v))) })
}

func tryInterval2(f func(a, b calendar.Interval) (calendar.Interval, error)) expr.Kernel {
	return try2(func(c *expr.Call, a, b string) (string, error) {
		return keepInterval(c)(f(calendar.UnpackInterval(a), calendar.UnpackInterval(b)))
	})
}

// intervalSum is the state of sum and avg.
type intervalSum struct {
	average bool
	sums    []calendar.Interval
	counts  []int64
}

func (a *intervalSum) Reset() { a.sums, a.counts = a.sums[:0], a.counts[:0] }

func (a *intervalSum) Grow(count int) {
	a.sums, a.counts = vector.Extend(a.sums, count), vector.Extend(a.counts, count)
}

func (a *intervalSum) add(group int32, sum calendar.Interval, count int64) (err error) {
	a.counts[group] += count
	a.sums[group], err = a.sums[group].Add(sum)
	return err
}

func (a *intervalSum) Add(args []*vector.Vector, sel, groups []int32, _ []int64) error {
	for _, row := range sel {
		if err := a.add(groups[row], calendar.UnpackInterval(args[0].Strs[row]), 1); err != nil {
			return err
		}
	}
	return nil
}

func (a *intervalSum) Merge(other expr.Accumulator, into []int32) error {
	source := other.(*intervalSum)
	for group, sum := range source.sums {
		if err := a.add(into[group], sum, source.counts[group]); err != nil {
			return err
		}
	}
	return nil
}

func (a *intervalSum) Result(out *vector.Vector, groups []int32) (err error) {
	for _, group := range groups {
		result, count := a.sums[group], a.counts[group]
		if count == 0 {
			out.Append(types.Null)
			continue
		}
		if a.average {
			if result, err = result.Div(float64(count)); err != nil {
				return err
			}
		}
		out.Append(types.IntervalValue(result))
	}
	return nil
}
