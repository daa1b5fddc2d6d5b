package builtin

import (
	"time"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// The grammar turns x AT TIME ZONE z into timezone(z, x).
func init() {
	register := func(zoneType *types.Type, find func(string) (*time.Location, error)) {
		function("timezone", takes{zoneType, types.Timestamptz}, types.Timestamp, atTimeZone(find))
		function("timezone", takes{zoneType, types.Timestamp}, types.Timestamptz, atTimeZone(find))
		stable(function("timezone", takes{zoneType, types.Timetz}, types.Timetz, atTimeZone(find)))
	}
	register(types.Text, calendar.FindZone)
	register(types.Interval, intervalZone)
}

func intervalZone(packed string) (*time.Location, error) {
	v := calendar.UnpackInterval(packed)
	if v.Months != 0 || v.Days != 0 {
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, `interval time zone "%s" must not include months or days`, v.Format(nil))
	}
	offset := v.Micros / calendar.Second
	if max(offset, -offset) >= calendar.OffsetLimit {
		return nil, sqlerr.New(sqlerr.InvalidTimeZoneDisplacement, `time zone displacement out of range: "%s"`, v.Format(nil))
	}
	return time.FixedZone("", int(offset)), nil
}

func atTimeZone(find func(string) (*time.Location, error)) expr.Kernel {
	return func(c *expr.Call) error {
		var zones lastLookup[*time.Location]
		for _, row := range c.Sel {
			v := c.Args[1].Ints[row]
			if c.Out.Ints[row] = v; calendar.InfiniteTimestamp(v) {
				continue
			}
			zone, err := zones.get(c.Args[0].Strs[row], find)
			if err != nil {
				return err
			}
			if c.Out.Ints[row], err = convertZone(c, zone, v); err != nil {
				return err
			}
		}
		return nil
	}
}

func convertZone(c *expr.Call, zone *time.Location, v int64) (int64, error) {
	switch c.Result {
	case types.Timestamp:
		return localIn(zone, v)
	case types.Timestamptz:
		return instantIn(zone, v)
	}
	from, offset := calendar.UnpackZonedClock(v), calendar.OffsetAt(zone, calendar.FromTime(c.Env.Style.Now))
	return calendar.ZonedClock{Clock: turnClock(from.Clock, (offset-from.Offset)*calendar.Second), Offset: offset}.Pack(), nil
}
