package builtin

import (
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

func init() {
	maker := func(name, argNames string, args takes, result *types.Type, build func(*expr.Call, []types.Value) (types.Value, error)) *expr.Function {
		f := function(name, args, result, ByRow(build))
		f.ArgNames, f.Volatility = strings.Fields(argNames), volatilityOf(result)
		return f
	}
	date, clock := takes{types.Int4, types.Int4, types.Int4}, takes{types.Int4, types.Int4, types.Float8}
	const timestampArgs = "year month mday hour min sec"
	maker("make_date", "year month day", date, types.Date, makeDate)
	maker("make_time", "hour min sec", clock, types.Time, makeTime)
	maker("make_timestamp", timestampArgs, slices.Concat(date, clock), types.Timestamp, makeTimestamp)
	maker("make_timestamptz", timestampArgs, slices.Concat(date, clock), types.Timestamptz, makeTimestamp)
	maker("make_timestamptz", timestampArgs+" timezone", slices.Concat(date, clock, takes{types.Text}), types.Timestamptz, makeTimestamp)
	interval := maker("make_interval", "years months weeks days hours mins secs", slices.Concat(date, takes{types.Int4}, clock), types.Interval, makeInterval)
	for _, t := range interval.Args {
		interval.Defaults = append(interval.Defaults, expr.NewConstant(t, types.Value{}))
	}
	function("to_timestamp", takes{types.Float8}, types.Timestamptz, try1(fromUnixSeconds))
}

func errDatetimeOverflow(format string, args ...any) error {
	return sqlerr.New(sqlerr.DatetimeFieldOverflow, format, args...)
}

// makeDate takes a negative year as one BC.
func makeDate(_ *expr.Call, args []types.Value) (types.Value, error) {
	date := calendar.Date{Year: args[0].Int, Month: args[1].Int, Day: args[2].Int}
	if date.Year < 0 {
		date.Year++
	}
	switch {
	case args[0].Int == 0 || !date.Exists():
		return types.Value{}, errDatetimeOverflow("date field value out of range: %d-%02d-%02d", args[0].Int, date.Month, date.Day)
	case !calendar.ValidDate(date.Days()):
		return types.Value{}, errDatetimeOverflow("date out of range: %d-%02d-%02d", args[0].Int, date.Month, date.Day)
	}
	return types.IntValue(date.Days()), nil
}

func makeTime(_ *expr.Call, args []types.Value) (types.Value, error) {
	hour, minute, micros := args[0].Int, args[1].Int, math.RoundToEven(args[2].Float*calendar.Second)
	if clock, ok := calendar.Clock(hour, minute, int64(micros)); ok && micros >= 0 && micros <= calendar.Minute {
		return types.IntValue(clock), nil
	}
	return types.Value{}, errDatetimeOverflow("time field value out of range: %d:%02d:%02s", hour, minute, briefFloat(args[2].Float))
}

// briefFloat gives a float for a message, with six digits.
func briefFloat(f float64) string {
	return types.Float8.Text(&types.Style{ExtraFloatDigits: -9}, types.FloatValue(f))
}

func makeTimestamp(c *expr.Call, args []types.Value) (types.Value, error) {
	date, err := makeDate(c, args)
	if err != nil {
		return date, err
	}
	clock, err := makeTime(c, args[3:])
	if err != nil {
		return clock, err
	}
	local := calendar.Join(date.Int, clock.Int)
	if !calendar.ValidTimestamp(local) {
		return types.Value{}, errDatetimeOverflow("timestamp out of range: %d-%02d-%02d %d:%02d:%02s",
			args[0].Int, args[1].Int, args[2].Int, args[3].Int, args[4].Int, briefFloat(args[5].Float))
	}
	zone := zoneOf(c.Env, c.Result)
	if len(args) == 7 {
		if zone, err = offsetOrZone(args[6].Str); err != nil {
			return types.Value{}, err
		}
	}
	t, err := instantIn(zone, local)
	return types.IntValue(t), err
}

// offsetOrZone reads +02 as a timestamp does, to the east, before it tries POSIX's reading.
func offsetOrZone(name string) (*time.Location, error) {
	offset, err := calendar.ReadOffset(name)
	switch {
	case err == nil:
		return time.FixedZone("", int(offset)), nil
	case errors.Is(err, calendar.ErrOffsetRange):
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, `numeric time zone "%s" out of range`, name)
	case strings.IndexAny(name, "0123456789") == 0:
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, `invalid input syntax for type numeric time zone: "%s"`, name).
			WithHint(`Numeric time zones must have "-" or "+" as first character.`)
	}
	return calendar.FindZone(name)
}

func makeInterval(c *expr.Call, args []types.Value) (types.Value, error) {
	micros := math.RoundToEven(args[6].Float * calendar.Second)
	if math.IsNaN(micros) || math.Abs(micros) >= 1<<63 {
		return types.Value{}, calendar.ErrRange("interval")
	}
	v := calendar.Interval{Months: args[0].Int*12 + args[1].Int, Days: args[2].Int*7 + args[3].Int, Micros: int64(micros)}
	packed, err := keepInterval(c)(v.AddUnits(args[4].Int*60+args[5].Int, calendar.Minutes))
	return types.StrValue(packed), err
}

func fromUnixSeconds(_ *expr.Call, seconds float64) (int64, error) {
	micros := math.RoundToEven((seconds + calendar.UnixEpoch*(calendar.Day/calendar.Second)) * calendar.Second)
	switch {
	case math.IsNaN(seconds):
		return 0, errDatetimeOverflow("timestamp cannot be NaN")
	case math.IsInf(seconds, -1):
		return calendar.PastTimestamp, nil
	case math.IsInf(seconds, 1):
		return calendar.FutureTimestamp, nil
	case math.Abs(micros) >= 1<<63 || !calendar.ValidTimestamp(int64(micros)):
		return 0, errDatetimeOverflow(`timestamp out of range: "%s"`, briefFloat(seconds))
	}
	return int64(micros), nil
}
