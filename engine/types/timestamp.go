package types

import (
	"fmt"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/types/internal/timetext"
)

// The timestamp types, held as microseconds since 2000-01-01: on a wall clock
// for Timestamp, and in UTC for Timestamptz.
var (
	Timestamp   = defineTimestamp(&Type{OID: 1114, ArrayOID: 1115, Name: "timestamp", SQLName: "timestamp without time zone"}, false)
	Timestamptz = defineTimestamp(&Type{OID: 1184, ArrayOID: 1185, Name: "timestamptz", SQLName: "timestamp with time zone", Preferred: true}, true)
)

func defineTimestamp(t *Type, zoned bool) *Type {
	t.Size, t.Category, t.Rep = 8, DatetimeCategory, IntRep
	t.Parse = func(style *Style, text string) (Value, error) {
		m, err := timetext.ReadMoment(text, style.timeSettings())
		if err != nil {
			return Value{}, timetext.Explain(err, strings.TrimSuffix(t.SQLName, " without time zone"), text)
		}
		return timestampOf(m, zoned, text)
	}
	t.Format = func(style *Style, dst []byte, v Value) []byte { return formatTimestamp(style, dst, v.Int, zoned) }
	t.Decode = func(data string) (Value, error) {
		return decodeBounded(data, 8, "timestamp", func(t int64) bool { return calendar.ValidTimestamp(t) || calendar.InfiniteTimestamp(t) })
	}
	t.Encode = func(dst []byte, v Value) []byte { return appendInt(dst, v.Int, 8) }
	t.Modifier = precisionModifier(t.SQLName, func(t int64, decimals int32) int64 {
		if calendar.InfiniteTimestamp(t) {
			return t
		}
		return calendar.Round(t, decimals)
	})
	return define(t)
}

func timestampOf(m timetext.Moment, zoned bool, text string) (Value, error) {
	switch m.Special {
	case timetext.Epoch:
		return IntValue(calendar.UnixEpoch * calendar.Day), nil
	case timetext.Past:
		return IntValue(calendar.PastTimestamp), nil
	case timetext.Future:
		return IntValue(calendar.FutureTimestamp), nil
	}
	if zoned {
		m.Clock -= m.Offset() * calendar.Second
	}
	if t := calendar.Join(m.Days, m.Clock); calendar.ValidTimestamp(t) {
		return IntValue(t), nil
	}
	return Value{}, sqlerr.New(sqlerr.DatetimeFieldOverflow, `timestamp out of range: "%s"`, text)
}

func formatTimestamp(style *Style, dst []byte, t int64, zoned bool) []byte {
	if calendar.InfiniteTimestamp(t) {
		return appendInfinity(dst, t)
	}
	var offset int64
	if zoned {
		offset = calendar.OffsetAt(style.TimeZone, t)
	}
	days, clock := calendar.Split(t + offset*calendar.Second)
	date := calendar.DateOf(days)
	dst = calendar.AppendClock(append(calendar.AppendDate(dst, date), ' '), clock)
	if zoned {
		dst = calendar.AppendOffset(dst, offset)
	}
	return calendar.AppendEra(dst, date)
}

// maxPrecision is the most decimals that a second has. A modifier that asks for more gets these.
const maxPrecision = 6

// precisionModifier handles the p of timestamp(p) with time zone and its kin.
func precisionModifier(sqlName string, round func(v int64, decimals int32) int64) *Modifier {
	name, zone, _ := strings.Cut(sqlName, " ")
	return &Modifier{
		Pack: func(args []int32) (int32, error) {
			switch {
			case len(args) != 1:
				return 0, sqlerr.New(sqlerr.InvalidParameterValue, "invalid type modifier")
			case args[0] < 0:
				spelled := strings.TrimSuffix(fmt.Sprintf("%s(%d) %s", name, args[0], zone), " without time zone")
				return 0, sqlerr.New(sqlerr.InvalidParameterValue, "%s precision must not be negative", strings.ToUpper(spelled))
			}
			return min(args[0], maxPrecision), nil
		},
		Describe: func(mod int32) string { return fmt.Sprintf("%s(%d) %s", name, mod, zone) },
		Apply:    func(v Value, mod int32, _ bool) (Value, error) { return IntValue(round(v.Int, mod)), nil },
	}
}
