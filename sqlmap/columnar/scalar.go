package columnar

import (
	"math"
	"math/big"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
)

// Both formats count from 1970. Neither has infinite times, which DuckDB writes as the greatest number and its negative.
const (
	epochDays   = calendar.UnixEpoch
	epochMicros = calendar.UnixEpoch * calendar.Day
)

func dateValue(days int64) types.Value {
	switch {
	case days == math.MaxInt32:
		return types.IntValue(calendar.FutureDate)
	case days <= -math.MaxInt32:
		return types.IntValue(calendar.PastDate)
	case !calendar.ValidDate(days + epochDays):
		panic(calendar.ErrRange("date"))
	}
	return types.IntValue(days + epochDays)
}

// micros converts a count of units that each last some nanoseconds. It rounds down.
func micros(count, nanos int64) int64 {
	if nanos < 1000 {
		whole, _ := calendar.DivMod(count, 1000/nanos)
		return whole
	}
	if factor := nanos / 1000; count <= math.MaxInt64/factor && count >= math.MinInt64/factor {
		return count * factor
	}
	panic(calendar.ErrRange("time"))
}

func timestampValue(count, nanos int64) types.Value {
	switch {
	case count == math.MaxInt64:
		return types.IntValue(calendar.FutureTimestamp)
	case count <= -math.MaxInt64:
		return types.IntValue(calendar.PastTimestamp)
	}
	since := micros(count, nanos)
	if since+epochMicros > since {
		panic(calendar.ErrRange("timestamp"))
	}
	return types.IntValue(must(calendar.CheckTimestamp(since + epochMicros)))
}

func timeValue(count, nanos int64) types.Value {
	clock := micros(count, nanos)
	if clock < 0 || clock > calendar.Day {
		panic(calendar.ErrRange("time"))
	}
	return types.IntValue(clock)
}

func intervalValue(months, days int32, clock int64) types.Value {
	return types.IntervalValue(calendar.Interval{Months: int64(months), Days: int64(days), Micros: clock})
}

func unsignedValue(n uint64) types.Value { return types.NumericValue(decimal.FromInt128(0, n)) }

func decimalValue(coefficient *big.Int, scale int32) types.Value {
	if coefficient.IsInt64() && scale >= 0 {
		return types.NumericValue(decimal.New(coefficient.Int64(), int(scale)))
	}
	return types.NumericValue(must(decimal.Parse(coefficient.String() + "e" + big.NewInt(int64(-scale)).String())))
}

func decimalMod(precision, scale int32) int32 {
	return must(types.Numeric.Modifier.Pack([]int32{precision, scale}))
}

// exactStyle writes floats in full and times in UTC, whatever a session has set.
var exactStyle = types.DefaultStyle()

// appendJSON writes a value that lies in a nested one.
func appendJSON(dst []byte, t *types.Type, v types.Value) []byte {
	if v.Null {
		return append(dst, "null"...)
	}
	if t.Elem != nil {
		dst = append(dst, '[')
		for i, item := range t.ReadArray(v.Str).All() {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = appendJSON(dst, t.Elem, item)
		}
		return append(dst, ']')
	}
	text := t.Text(exactStyle, v)
	switch {
	case t == types.Bool:
		return append(dst, [...]string{"false", "true"}[v.Int]...)
	case t == types.JSON, t == types.JSONB, t.Category == types.NumericCategory && jsontext.IsNumber(text):
		return append(dst, text...)
	}
	return jsontext.AppendString(dst, text)
}

// grown returns a value that has had an element added since it had some length, if the limits allow.
func grown(length int, value []byte) []byte {
	check(types.CheckValueGrowth(length, len(value)-length))
	return value
}

// appendKey writes a map's key, given as JSON, as the name of an object's member.
func appendKey(dst, key []byte) []byte {
	if key[0] == '"' {
		return append(append(dst, key...), ':')
	}
	return append(jsontext.AppendString(dst, string(key)), ':')
}

func jsonbValue(text []byte) types.Value {
	check(types.CheckEncoding(string(text)))
	return must(types.JSONB.Parse(nil, string(text)))
}

// arrayValue finishes an array whose items were added with appendItem.
func arrayValue(items []byte, length int) types.Value {
	return types.StrValue(string(types.ListShape(length).AppendTo(items)))
}

func appendItem(items []byte, t *types.Type, v types.Value) []byte {
	check(types.CheckValueGrowth(len(items), len(v.Str)))
	return t.AppendItem(items, v)
}

func errType(name string) *sqlerr.Error { return sqlerr.Unsupported("reading the type %s", name) }
