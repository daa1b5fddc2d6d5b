package builtin

import (
	"bytes"
	"cmp"
	"math"
	"sort"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

func init() {
	histogram[float64]{
		read: func(v types.Value) float64 { return v.Float }, isNaN: math.IsNaN, isInf: isInf,
		compare: cmp.Compare[float64], bucketsBefore: floatBucketsBefore,
	}.register(types.Float8)
	histogram[decimal.Decimal]{
		read: func(v types.Value) decimal.Decimal { return decimal.Unpack(v.Str) }, isNaN: decimal.Decimal.IsNaN, isInf: decimal.Decimal.IsInf,
		compare: decimal.Decimal.Cmp, bucketsBefore: numericBucketsBefore,
	}.register(types.Numeric)
	function("width_bucket", takes{types.AnyCompatible, types.AnyCompatibleArray}, types.Int4, ByRow(bucketByThresholds))
}

// bucketByThresholds counts the thresholds, which are sorted, that a value has reached.
func bucketByThresholds(c *expr.Call, args []types.Value) (types.Value, error) {
	t, array := c.ArgTypes[0], c.ArgTypes[1].ReadArray(args[1].Str)
	thresholds := itemVector(t, array.Items)
	switch {
	case array.Rank > 1:
		return types.Null, sqlerr.New(sqlerr.ArraySubscriptError, "thresholds must be one-dimensional array")
	case thresholds.HasNulls():
		return types.Null, sqlerr.New(sqlerr.NullValueNotAllowed, "thresholds array must not contain NULLs")
	}
	key := t.AppendKey(nil, args[0])
	reached := sort.Search(thresholds.Len(), func(i int) bool {
		c.Scratch = t.AppendKey(c.Scratch[:0], thresholds.Get(int32(i)))
		return bytes.Compare(key, c.Scratch) < 0
	})
	return types.IntValue(int64(reached)), checkComparable(expr.Less, t, t)
}

// histogram is what width_bucket needs of a type.
type histogram[T any] struct {
	read         func(types.Value) T
	isNaN, isInf func(T) bool
	compare      func(a, b T) int
	// bucketsBefore takes an x between the bounds.
	bucketsBefore func(x, start, end T, count int64) int64
}

func (h histogram[T]) register(t *types.Type) {
	function("width_bucket", takes{t, t, t, types.Int4}, types.Int4, ByRow(func(_ *expr.Call, args []types.Value) (types.Value, error) {
		bucket, err := h.bucket(h.read(args[0]), h.read(args[1]), h.read(args[2]), args[3].Int)
		return types.IntValue(bucket), err
	}))
}

func (h histogram[T]) bucket(x, start, end T, count int64) (int64, error) {
	var fault string
	switch direction := h.compare(end, start); {
	case count <= 0:
		fault = "count must be greater than zero"
	case h.isNaN(x) || h.isNaN(start) || h.isNaN(end):
		fault = "operand, lower bound, and upper bound cannot be NaN"
	case h.isInf(start) || h.isInf(end):
		fault = "lower and upper bounds must be finite"
	case direction == 0:
		fault = "lower bound cannot equal upper bound"
	case h.compare(start, x) == direction:
		return 0, nil
	case h.compare(end, x) != direction:
		return fitInteger(types.Int4, count+1, true)
	default:
		return h.bucketsBefore(x, start, end, count) + 1, nil
	}
	return 0, sqlerr.New(sqlerr.InvalidArgumentForWidthBucket, "%s", fault)
}

func floatBucketsBefore(x, start, end float64, count int64) int64 {
	offset := float64(count) * (x - start)
	if isInf(offset) || isInf(end-start) {
		const shrink = 0x1p-40 // exact, and more than undoes any count
		return floatBucketsBefore(x*shrink, start*shrink, end*shrink, count)
	}
	return min(int64(offset/(end-start)), count-1)
}

func numericBucketsBefore(x, start, end decimal.Decimal, count int64) int64 {
	buckets, _ := x.Sub(start).Mul(decimal.FromInt(count)).Quo(end.Sub(start)) // the bounds differ
	before, _ := buckets.Int()
	return before
}
