package builtin

import (
	"time"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

func init() {
	date, local, instant := types.Date, types.Timestamp, types.Timestamptz
	for _, t := range (takes{date, local, instant, types.Time, types.Timetz}) {
		comparisons(t)
		minMax(t)
	}

	namedCast(date, local, Implicit, expr.Immutable, try1(dateToTimestamp))
	namedCast(date, instant, Implicit, expr.Stable, try1(dateToTimestamp))
	namedCast(local, instant, Implicit, expr.Stable, try1(func(c *expr.Call, t int64) (int64, error) { return instantIn(sessionZone(c), t) }))
	namedCast(instant, local, Assignment, expr.Stable, try1(func(c *expr.Call, t int64) (int64, error) { return localIn(sessionZone(c), t) }))
	namedCast(types.Time, types.Timetz, Implicit, expr.Stable, try1(timeToTimetz))
	namedCast(types.Timetz, types.Time, Assignment, expr.Immutable, map1(func(z int64) int64 { return calendar.UnpackZonedClock(z).Clock }))
	namedCast(instant, types.Timetz, Assignment, expr.Stable, ByRow(timestampToClock))
	for _, t := range timestampTypes {
		namedCast(t, date, Assignment, volatilityOf(t), try1(timestampToDate))
		namedCast(t, types.Time, Assignment, volatilityOf(t), ByRow(timestampToClock))
		mixedComparisons(date, t, midnight)
	}
	mixedComparisons(local, instant, func(zone *time.Location, t int64) int64 {
		if calendar.InfiniteTimestamp(t) {
			return t
		}
		return calendar.ToInstant(zone, t)
	})
}

var timestampTypes = takes{types.Timestamp, types.Timestamptz}

// namedCast registers a cast that can also be called by its result's name, as in date(x).
func namedCast(from, to *types.Type, context CastContext, volatility expr.Volatility, kernel expr.Kernel) {
	cast(from, to, context, kernel).Volatility = volatility
	function(to.Name, takes{from}, to, kernel).Volatility = volatility
}

// mixedComparisons compares a narrow type with a wide one. Unlike the cast,
// widen does not fail: it may give a value beyond the range, which still compares rightly.
func mixedComparisons(narrow, wide *types.Type, widen func(zone *time.Location, v int64) int64) {
	widening := &expr.Function{
		Name: wide.Name, Syntax: expr.CastSyntax, Args: takes{narrow}, Result: wide, Volatility: volatilityOf(wide),
		Kernel: try1(func(c *expr.Call, v int64) (int64, error) { return widen(zoneOf(c.Env, wide), v), nil }),
	}
	for op := expr.Equal; op.IsComparison(); op++ {
		operator(op.Symbol(), takes{narrow, wide}, types.Bool, nil).Inline = func(args []*expr.Expr) *expr.Expr {
			return expr.NewTest(op, expr.NewCall(widening, wide, args[0]), args[1])
		}
		operator(op.Symbol(), takes{wide, narrow}, types.Bool, nil).Inline = func(args []*expr.Expr) *expr.Expr {
			return expr.NewTest(op, args[0], expr.NewCall(widening, wide, args[1]))
		}
	}
}

func sessionZone(c *expr.Call) *time.Location { return c.Env.Style.TimeZone }

// zoneOf returns the zone whose calendar the values of a type follow. Taking
// UTC for those without a zone lets one function serve both kinds of timestamp.
func zoneOf(env *expr.Env, t *types.Type) *time.Location {
	if t == types.Timestamptz {
		return env.Style.TimeZone
	}
	return time.UTC
}

// volatilityOf is the volatility of a function that calls zoneOf.
func volatilityOf(t *types.Type) expr.Volatility {
	if t == types.Timestamptz {
		return expr.Stable
	}
	return expr.Immutable
}

func instantIn(zone *time.Location, local int64) (int64, error) {
	if calendar.InfiniteTimestamp(local) {
		return local, nil
	}
	return calendar.CheckTimestamp(calendar.ToInstant(zone, local))
}

func localIn(zone *time.Location, instant int64) (int64, error) {
	if calendar.InfiniteTimestamp(instant) {
		return instant, nil
	}
	return calendar.CheckTimestamp(calendar.ToLocal(zone, instant))
}

// midnight returns the start of a date, which may lie beyond the range of timestamps.
func midnight(zone *time.Location, days int64) int64 {
	switch days {
	case calendar.PastDate:
		return calendar.PastTimestamp
	case calendar.FutureDate:
		return calendar.FutureTimestamp
	}
	return calendar.ToInstant(zone, calendar.Join(days, 0))
}

// dateToTimestamp converts to the call's result type.
func dateToTimestamp(c *expr.Call, days int64) (int64, error) {
	t := midnight(zoneOf(c.Env, c.Result), days)
	if fits := calendar.ValidTimestamp(t) && calendar.ValidTimestamp(calendar.Join(days, 0)); !fits && !calendar.InfiniteDate(days) {
		return 0, errDateBeyondTimestamps()
	}
	return t, nil
}

func errDateBeyondTimestamps() error {
	return sqlerr.New(sqlerr.DatetimeFieldOverflow, "date out of range for timestamp")
}

func timestampToDate(c *expr.Call, t int64) (int64, error) {
	switch t {
	case calendar.PastTimestamp:
		return calendar.PastDate, nil
	case calendar.FutureTimestamp:
		return calendar.FutureDate, nil
	}
	days, _ := calendar.SplitLocal(zoneOf(c.Env, c.ArgTypes[0]), t)
	return days, nil
}

func timestampToClock(c *expr.Call, args []types.Value) (types.Value, error) {
	t := args[0].Int
	if calendar.InfiniteTimestamp(t) {
		return types.Null, nil
	}
	offset := calendar.OffsetAt(zoneOf(c.Env, c.ArgTypes[0]), t)
	_, clock := calendar.Split(t + offset*calendar.Second)
	if c.Result == types.Timetz {
		return types.IntValue(calendar.ZonedClock{Clock: clock, Offset: offset}.Pack()), nil
	}
	return types.IntValue(clock), nil
}

// today returns the session's date at the start of the transaction.
func today(c *expr.Call) int64 {
	days, _ := calendar.SplitLocal(sessionZone(c), calendar.FromTime(c.Env.Style.Now))
	return days
}

func timeToTimetz(c *expr.Call, clock int64) (int64, error) {
	return calendar.ZonedClock{Clock: clock, Offset: calendar.LocalOffset(sessionZone(c), calendar.Join(today(c), clock))}.Pack(), nil
}
