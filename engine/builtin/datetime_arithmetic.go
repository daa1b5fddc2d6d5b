package builtin

import (
	"time"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func init() {
	date, interval := types.Date, types.Interval
	commutative("+", date, types.Int4, date, expr.Immutable, addDays)
	operator("-", takes{date, types.Int4}, date, try2(func(c *expr.Call, days, n int64) (int64, error) { return addDays(c, days, -n) }))
	operator("-", takes{date, date}, types.Int4, try2(subtractDates))
	function("isfinite", takes{date}, types.Bool, map1(func(days int64) int64 { return types.BoolInt(!calendar.InfiniteDate(days)) }))

	commutative("+", date, types.Time, types.Timestamp, expr.Immutable, dateAtTime)
	commutative("+", date, types.Timetz, types.Timestamptz, expr.Immutable, dateAtTimetz)
	function("timestamp", takes{date, types.Time}, types.Timestamp, try2(dateAtTime))
	function("timestamptz", takes{date, types.Timetz}, types.Timestamptz, try2(dateAtTimetz))
	stable(function("timestamptz", takes{date, types.Time}, types.Timestamptz, try2(func(c *expr.Call, days, clock int64) (int64, error) {
		local, err := dateAtTime(c, days, clock)
		if err != nil {
			return 0, err
		}
		return instantIn(sessionZone(c), local)
	})))

	shiftOperators(date, types.Timestamp, func(c *expr.Call, days int64, by calendar.Interval) (int64, error) {
		t, err := dateToTimestamp(c, days)
		if err != nil {
			return 0, err
		}
		return calendar.Shift(time.UTC, t, by)
	})
	shiftOperators(types.Time, types.Time, func(_ *expr.Call, clock int64, by calendar.Interval) (int64, error) {
		return turnClock(clock, by.Micros), nil
	})
	shiftOperators(types.Timetz, types.Timetz, func(_ *expr.Call, packed int64, by calendar.Interval) (int64, error) {
		z := calendar.UnpackZonedClock(packed)
		z.Clock = turnClock(z.Clock, by.Micros)
		return z.Pack(), nil
	})
	operator("-", takes{types.Time, types.Time}, interval, try2(func(c *expr.Call, a, b int64) (string, error) {
		return keepInterval(c)(calendar.Interval{Micros: a - b}, nil)
	}))

	for _, t := range timestampTypes {
		shiftOperators(t, t, func(c *expr.Call, v int64, by calendar.Interval) (int64, error) {
			return calendar.Shift(zoneOf(c.Env, t), v, by)
		})
		operator("-", takes{t, t}, interval, try2(func(c *expr.Call, end, start int64) (string, error) {
			return keepInterval(c)(calendar.Elapsed(end, start))
		}))
		function("age", takes{t, t}, interval, try2(age)).Volatility = volatilityOf(t)
		stable(function("age", takes{t}, interval, try1(func(c *expr.Call, start int64) (string, error) {
			return age(c, midnight(zoneOf(c.Env, t), today(c)), start)
		})))
		function("isfinite", takes{t}, types.Bool, map1(func(v int64) int64 { return types.BoolInt(!calendar.InfiniteTimestamp(v)) }))
		Register(&expr.Function{Name: "generate_series", Args: takes{t, t, interval}, Result: t, Volatility: volatilityOf(t), Rows: timestampSeries})
	}
}

// commutative registers an operator for both orders of two different types.
func commutative[A, B, R vector.Element](
	symbol string, left, right, result *types.Type, volatility expr.Volatility, f func(*expr.Call, A, B) (R, error),
) {
	operator(symbol, takes{left, right}, result, try2(f)).Volatility = volatility
	operator(symbol, takes{right, left}, result, try2(func(c *expr.Call, b B, a A) (R, error) { return f(c, a, b) })).Volatility = volatility
}

// shiftOperators registers the addition and subtraction of an interval.
func shiftOperators(t, result *types.Type, shift func(*expr.Call, int64, calendar.Interval) (int64, error)) {
	commutative("+", t, types.Interval, result, volatilityOf(t), func(c *expr.Call, v int64, by string) (int64, error) {
		return shift(c, v, calendar.UnpackInterval(by))
	})
	operator("-", takes{t, types.Interval}, result, try2(func(c *expr.Call, v int64, packed string) (int64, error) {
		by := calendar.UnpackInterval(packed)
		return shift(c, v, calendar.Interval{Months: -by.Months, Days: -by.Days, Micros: -by.Micros})
	})).Volatility = volatilityOf(t)
}

// turnClock moves a time of day, around midnight if need be.
func turnClock(clock, micros int64) int64 {
	_, clock = calendar.Split(clock + micros%calendar.Day)
	return clock
}

func addDays(_ *expr.Call, days, n int64) (int64, error) {
	switch {
	case calendar.InfiniteDate(days):
		return days, nil
	case !calendar.ValidDate(days + n):
		return 0, calendar.ErrRange("date")
	}
	return days + n, nil
}

func subtractDates(_ *expr.Call, a, b int64) (int64, error) {
	if calendar.InfiniteDate(a) || calendar.InfiniteDate(b) {
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, "cannot subtract infinite dates")
	}
	return a - b, nil
}

func dateAtTime(_ *expr.Call, days, clock int64) (int64, error) {
	switch t := midnight(time.UTC, days); {
	case calendar.InfiniteDate(days):
		return t, nil
	case calendar.ValidTimestamp(t):
		return calendar.CheckTimestamp(t + clock)
	}
	return 0, errDateBeyondTimestamps()
}

func dateAtTimetz(c *expr.Call, days, packed int64) (int64, error) {
	z := calendar.UnpackZonedClock(packed)
	t, err := dateAtTime(c, days, z.Clock-z.Offset*calendar.Second)
	if err != nil {
		return 0, errDateBeyondTimestamps()
	}
	return t, nil
}

func age(c *expr.Call, end, start int64) (string, error) {
	return keepInterval(c)(calendar.Age(zoneOf(c.Env, c.ArgTypes[0]), end, start))
}

func timestampSeries(call expr.Signature, args []types.Value, emit func(row ...types.Value) error) (err error) {
	step := calendar.UnpackInterval(args[2].Str)
	direction := step.Sign()
	if direction == 0 {
		return sqlerr.New(sqlerr.InvalidParameterValue, "step size cannot equal zero")
	}
	zone, stop, row := zoneOf(call.Env, call.Result), args[1].Int, make([]types.Value, 1)
	for t := args[0].Int; direction > 0 && t <= stop || direction < 0 && t >= stop; {
		row[0] = types.IntValue(t)
		if t, err = calendar.Shift(zone, t, step); err != nil {
			return err
		}
		if err := emit(row...); err != nil {
			return err
		}
	}
	return nil
}
