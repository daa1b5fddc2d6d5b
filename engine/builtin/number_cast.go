package builtin

import (
	"math"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

// reliableDigits is how many decimal digits always survive being stored in each float type.
var reliableDigits = map[*types.Type]int{types.Float4: 6, types.Float8: 15}

// A cast is implicit in the direction smallint, integer, bigint, numeric, real, double precision.
func init() {
	for i, t := range integerTypes {
		for _, wider := range integerTypes[i+1:] {
			cast(t, wider, Implicit, nil)
			cast(wider, t, Assignment, try1(func(_ *expr.Call, i int64) (int64, error) { return fitInteger(t, i, true) }))
		}
		cast(t, types.Numeric, Implicit, try1(func(c *expr.Call, i int64) (string, error) { return keepNumeric(c, decimal.FromInt(i)) }))
		cast(t, types.Float4, Implicit, map1(func(i int64) float64 { return float64(float32(i)) }))
		cast(t, types.Float8, Implicit, map1(func(i int64) float64 { return float64(i) }))
		cast(types.Numeric, t, Assignment, try1(func(_ *expr.Call, packed string) (int64, error) {
			return numericToInteger(t, decimal.Unpack(packed))
		}))
		for _, from := range floatTypes {
			cast(from, t, Assignment, try1(floatToInteger))
		}
	}
	cast(types.Float4, types.Float8, Implicit, nil)
	cast(types.Float8, types.Float4, Assignment, try1(func(_ *expr.Call, f float64) (float64, error) {
		return checkFloat(float64(float32(f)), isInf(f), f == 0)
	}))
	for t, digits := range reliableDigits {
		cast(types.Numeric, t, Implicit, try1(numericToFloat))
		cast(t, types.Numeric, Assignment, try1(func(c *expr.Call, f float64) (string, error) {
			return keepNumeric(c, decimal.FromFloat(f, digits))
		}))
	}
}

func floatToInteger(c *expr.Call, f float64) (int64, error) {
	f = math.RoundToEven(f)
	return fitInteger(c.Result, int64(f), f >= -(1<<63) && f < 1<<63)
}

func numericToInteger(t *types.Type, d decimal.Decimal) (int64, error) {
	switch {
	case d.IsNaN():
		return 0, sqlerr.New(sqlerr.FeatureNotSupported, "cannot convert NaN to %s", t)
	case d.IsInf():
		return 0, sqlerr.New(sqlerr.FeatureNotSupported, "cannot convert infinity to %s", t)
	}
	i, exact := d.Int()
	return fitInteger(t, i, exact)
}

func numericToFloat(c *expr.Call, packed string) (float64, error) {
	d := decimal.Unpack(packed)
	if f := d.Float(8 * int(c.Result.Size)); d.IsZero() || f != 0 && math.Abs(f) <= math.MaxFloat64 {
		return f, nil
	}
	// The float's own input function knows the special values, and words the range errors.
	v, err := c.Result.Parse(c.Env.Style, d.String())
	return v.Float, err
}
