package builtin

import (
	"time"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

func init() {
	for _, t := range timestampTypes {
		function("date_trunc", takes{types.Text, t}, t, truncateTimestamps).Volatility = volatilityOf(t)
		function("date_bin", takes{types.Interval, t, t}, t, ByRow(binTimestamp))
	}
	function("date_trunc", takes{types.Text, types.Timestamptz, types.Text}, types.Timestamptz, truncateTimestamps)
	function("date_trunc", takes{types.Text, types.Interval}, types.Interval, try2(truncateInterval))
}

// lastLookup remembers what a text stood for, as the next row most often has the same one.
type lastLookup[T any] struct {
	text  string
	value T
	found bool
}

func (l *lastLookup[T]) get(text string, find func(string) (T, error)) (_ T, err error) {
	if !l.found || text != l.text {
		l.value, err = find(text)
		l.text, l.found = text, err == nil
	}
	return l.value, err
}

func findLength(name string, t *types.Type) (calendar.Unit, error) {
	unit := calendar.FindUnit(name)
	if unit == calendar.NoUnit || unit > calendar.Millennia {
		return unit, errUnit(name, isZoneUnit(unit), t)
	}
	return unit, nil
}

func truncateTimestamps(c *expr.Call) (err error) {
	var units lastLookup[calendar.Unit]
	var zones lastLookup[*time.Location]
	zone := zoneOf(c.Env, c.Result)
	for _, row := range c.Sel {
		t := c.Args[1].Ints[row]
		if c.Out.Ints[row] = t; calendar.InfiniteTimestamp(t) {
			continue
		}
		if len(c.Args) == 3 {
			if zone, err = zones.get(c.Args[2].Strs[row], calendar.FindZone); err != nil {
				return err
			}
		}
		unit, err := units.get(c.Args[0].Strs[row], func(name string) (calendar.Unit, error) { return findLength(name, c.Result) })
		if err != nil {
			return err
		}
		if c.Out.Ints[row], err = calendar.Truncate(zone, t, unit); err != nil {
			return err
		}
	}
	return nil
}

func truncateInterval(c *expr.Call, name, v string) (string, error) {
	unit, err := findLength(name, c.Result)
	switch {
	case err != nil:
		return "", err
	case unit == calendar.Weeks:
		return "", errUnit(name, true, c.Result).WithDetail("Months usually have fractional weeks.")
	}
	return keepInterval(c)(calendar.UnpackInterval(v).Truncate(unit), nil)
}

func binTimestamp(_ *expr.Call, args []types.Value) (types.Value, error) {
	stride, t, origin := calendar.UnpackInterval(args[0].Str), args[1].Int, args[2].Int
	switch {
	case calendar.InfiniteTimestamp(t):
		return args[1], nil
	case calendar.InfiniteTimestamp(origin):
		return types.Value{}, calendar.ErrRange("origin")
	case stride.Months != 0:
		return types.Value{}, sqlerr.New(sqlerr.FeatureNotSupported, "timestamps cannot be binned into intervals containing months or years")
	}
	width, err := calendar.Interval{Micros: stride.Micros}.AddUnits(stride.Days*24, calendar.Hours)
	if err != nil {
		return types.Value{}, err
	}
	if width.Micros <= 0 {
		return types.Value{}, sqlerr.New(sqlerr.DatetimeFieldOverflow, "stride must be greater than zero")
	}
	distance, err := calendar.Interval{Micros: t}.Sub(calendar.Interval{Micros: origin})
	if err != nil {
		return types.Value{}, err
	}
	_, excess := calendar.DivMod(distance.Micros, width.Micros)
	start, err := calendar.Shift(time.UTC, t, calendar.Interval{Micros: -excess})
	return types.IntValue(start), err
}
