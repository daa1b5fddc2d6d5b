package builtin

import (
	"context"
	"time"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

func init() {
	clock := func(name string, volatility expr.Volatility, read func(*types.Style) time.Time) {
		function(name, nil, types.Timestamptz, ByRow(func(c *expr.Call, _ []types.Value) (types.Value, error) {
			return types.IntValue(calendar.FromTime(read(c.Env.Style))), nil
		})).Volatility = volatility
	}
	for _, name := range []string{"now", "transaction_timestamp"} {
		clock(name, expr.Stable, func(style *types.Style) time.Time { return style.Now })
	}
	clock("statement_timestamp", expr.Stable, func(style *types.Style) time.Time {
		if style.StatementStart.After(style.Now) {
			return style.StatementStart
		}
		return style.Now
	})
	clock("clock_timestamp", expr.Volatile, func(*types.Style) time.Time { return time.Now() })
	function("timeofday", nil, types.Text, ByRow(func(c *expr.Call, _ []types.Value) (types.Value, error) {
		return types.StrValue(time.Now().In(sessionZone(c)).Format("Mon Jan 02 15:04:05.000000 2006 MST")), nil
	})).Volatility = expr.Volatile

	sleeper := func(name string, arg *types.Type, seconds func(types.Value) float64) {
		function(name, takes{arg}, types.Void, ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
			return types.Value{}, sleep(c.Env.Context, seconds(args[0]))
		})).Volatility = expr.Volatile
	}
	sleeper("pg_sleep", types.Float8, func(v types.Value) float64 { return v.Float })
	sleeper("pg_sleep_for", types.Interval, func(v types.Value) float64 { return intervalSeconds(calendar.UnpackInterval(v.Str)).float })
	sleeper("pg_sleep_until", types.Timestamptz, func(v types.Value) float64 {
		return (float64(v.Int) - float64(calendar.FromTime(time.Now()))) / calendar.Second
	})
}

func sleep(ctx context.Context, seconds float64) error {
	const longest = 100 * 365 * 24 * time.Hour // well within a Duration
	if seconds > 0 {
		select {
		case <-time.After(time.Duration(min(seconds, longest.Seconds()) * float64(time.Second))):
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}
