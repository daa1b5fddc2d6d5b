package builtin

import (
	"bytes"
	"cmp"
	"math"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

// Ruler measures the offsets of RANGE frames along one type of sort key.
type Ruler struct {
	// Offset is the type of the distance between two keys.
	Offset *types.Type
	// Compare orders a key against base plus or minus an offset. None is NULL.
	Compare func(env *expr.Env, key, base, offset types.Value, subtract bool) (int, error)
}

// RulerOf returns the ruler for a type, or nil.
func RulerOf(t *types.Type) *Ruler {
	switch t {
	case types.Int2, types.Int4, types.Int8:
		return &Ruler{types.Int8, compareShiftedInteger}
	case types.Float4, types.Float8:
		return &Ruler{types.Float8, compareShiftedFloat}
	case types.Numeric:
		return &Ruler{t, compareShiftedNumeric}
	case types.Date, types.Timestamp, types.Timestamptz, types.Interval:
		return &Ruler{types.Interval, calendarRuler{t}.compare}
	case types.Time, types.Timetz:
		return &Ruler{types.Interval, calendarRuler{t}.compareClocks}
	}
	return nil
}

func checkOffset(invalid bool) error {
	if invalid {
		return sqlerr.New(sqlerr.InvalidPrecedingOrFollowing, "invalid preceding or following size in window function")
	}
	return nil
}

func compareShiftedInteger(_ *expr.Env, key, base, offset types.Value, subtract bool) (int, error) {
	by, err := offset.Int, checkOffset(offset.Int < 0)
	if subtract {
		by = -by
	}
	if bound := base.Int + by; cmp.Compare(bound, base.Int) == cmp.Compare(by, 0) {
		return cmp.Compare(key.Int, bound), err
	}
	return cmp.Compare(0, by), err // the bound is beyond all integers
}

func compareShiftedFloat(_ *expr.Env, key, base, offset types.Value, subtract bool) (int, error) {
	by, err := offset.Float, checkOffset(offset.Float < 0 || math.IsNaN(offset.Float))
	if subtract {
		by = -by
	}
	bound := base.Float + by
	if math.IsNaN(bound) && !math.IsNaN(base.Float) { // infinitely far back from an infinity is every number
		return int(types.BoolInt(math.IsNaN(key.Float))), err
	}
	return cmp.Compare(types.FloatKey(key.Float), types.FloatKey(bound)), err
}

func compareShiftedNumeric(_ *expr.Env, key, base, offset types.Value, subtract bool) (int, error) {
	value, from, by := decimal.Unpack(key.Str), decimal.Unpack(base.Str), decimal.Unpack(offset.Str)
	err := checkOffset(by.IsNaN() || by.Sign() < 0)
	if subtract {
		by = by.Neg()
	}
	bound := from.Add(by)
	if bound.IsNaN() && !from.IsNaN() { // as for floats
		return int(types.BoolInt(value.IsNaN())), err
	}
	return value.Cmp(bound), err
}

func compareIntervals(a, b calendar.Interval) int {
	key := types.Interval.SortKey
	return bytes.Compare(key(nil, types.IntervalValue(a).Str), key(nil, types.IntervalValue(b).Str))
}

type calendarRuler struct{ key *types.Type }

func (r calendarRuler) compare(env *expr.Env, key, base, offset types.Value, subtract bool) (_ int, err error) {
	by := calendar.UnpackInterval(offset.Str)
	if err = checkOffset(compareIntervals(by, calendar.Interval{}) < 0); err == nil && subtract {
		by, err = by.Neg()
	}
	if err != nil {
		return 0, err
	}
	switch r.key {
	case types.Interval:
		bound, err := calendar.UnpackInterval(base.Str).Add(by)
		return compareIntervals(calendar.UnpackInterval(key.Str), bound), err
	case types.Date:
		c := &expr.Call{Signature: expr.Signature{Result: types.Timestamp}}
		if key.Int, err = dateToTimestamp(c, key.Int); err == nil {
			base.Int, err = dateToTimestamp(c, base.Int)
		}
	}
	bound, shiftErr := calendar.Shift(zoneOf(env, r.key), base.Int, by)
	return cmp.Compare(key.Int, bound), cmp.Or(err, shiftErr)
}

// compareClocks does not wrap around midnight, and ignores an offset's days and months.
func (r calendarRuler) compareClocks(env *expr.Env, key, base, offset types.Value, subtract bool) (int, error) {
	by := types.IntValue(calendar.UnpackInterval(offset.Str).Micros)
	if r.key == types.Time {
		return compareShiftedInteger(env, key, base, by, subtract)
	}
	a, b := calendar.UnpackZonedClock(key.Int), calendar.UnpackZonedClock(base.Int)
	order, err := compareShiftedInteger(env, types.IntValue(a.Clock-a.Offset*calendar.Second), types.IntValue(b.Clock-b.Offset*calendar.Second), by, subtract)
	return cmp.Or(order, cmp.Compare(b.Offset, a.Offset)), err
}
