package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// The grammar turns (a, b) OVERLAPS (c, d) into overlaps(a, b, c, d).
func init() {
	for _, t := range (takes{types.Timestamp, types.Timestamptz, types.Time, types.Timetz}) {
		ends := takes{t, types.Interval}
		if t == types.Timetz {
			ends = ends[:1]
		}
		for _, first := range ends {
			for _, second := range ends {
				takesNulls(function("overlaps", takes{t, first, t, second}, types.Bool, ByRow(periodsOverlap))).Volatility = volatilityOf(t)
			}
		}
	}
}

// periodsOverlap takes periods as half open, and gives NULL only if an unknown end matters.
func periodsOverlap(c *expr.Call, args []types.Value) (types.Value, error) {
	start, end, err := periodAt(c, args, 0)
	if err != nil {
		return types.Value{}, err
	}
	laterStart, laterEnd, err := periodAt(c, args, 2)
	if err != nil || start.Null || laterStart.Null {
		return types.Null, err
	}
	if laterStart.Int < start.Int {
		start, end, laterStart, laterEnd = laterStart, laterEnd, start, end
	}
	switch {
	case start.Int < laterStart.Int && !end.Null && laterStart.Int < end.Int:
		return types.BoolValue(true), nil
	case end.Null || laterEnd.Null:
		return types.Null, nil
	}
	return types.BoolValue(start.Int == laterStart.Int), nil
}

// periodAt puts the two arguments from i on in order, with NULL last.
func periodAt(c *expr.Call, args []types.Value, i int) (start, end types.Value, err error) {
	start, end = args[i], args[i+1]
	switch t := c.ArgTypes[i]; {
	case c.ArgTypes[i+1] != types.Interval:
	case start.Null || end.Null:
		end = types.Null
	case t == types.Time:
		end.Int = turnClock(start.Int, calendar.UnpackInterval(end.Str).Micros)
	default:
		end.Int, err = calendar.Shift(zoneOf(c.Env, t), start.Int, calendar.UnpackInterval(end.Str))
	}
	if start.Null || !end.Null && end.Int < start.Int {
		return end, start, err
	}
	return start, end, err
}
