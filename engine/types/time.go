package types

import (
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/types/internal/timetext"
)

// Time is held as microseconds since midnight, up to and including 24:00:00.
var Time = define(&Type{
	OID: 1083, ArrayOID: 1183, Name: "time", SQLName: "time without time zone", Size: 8,
	Category: DatetimeCategory, Rep: IntRep,
	Parse: func(style *Style, text string) (Value, error) {
		m, err := timetext.ReadTime(text, style.timeSettings())
		return IntValue(m.Clock), timetext.Explain(err, "time", text)
	},
	Format:   func(_ *Style, dst []byte, v Value) []byte { return calendar.AppendClock(dst, v.Int) },
	Decode:   decodeTime,
	Encode:   func(dst []byte, v Value) []byte { return appendInt(dst, v.Int, 8) },
	Modifier: precisionModifier("time without time zone", calendar.Round),
})

// Timetz is held as a packed calendar.ZonedClock.
var Timetz = define(&Type{
	OID: 1266, ArrayOID: 1270, Name: "timetz", SQLName: "time with time zone", Size: 12,
	Category: DatetimeCategory, Rep: IntRep,
	Parse: func(style *Style, text string) (Value, error) {
		m, err := timetext.ReadTime(text, style.timeSettings())
		if err != nil {
			return Value{}, timetext.Explain(err, "time with time zone", text)
		}
		return IntValue(calendar.ZonedClock{Clock: m.Clock, Offset: m.Offset()}.Pack()), nil
	},
	Format: func(_ *Style, dst []byte, v Value) []byte {
		z := calendar.UnpackZonedClock(v.Int)
		return calendar.AppendOffset(calendar.AppendClock(dst, z.Clock), z.Offset)
	},
	Decode: decodeTimetz,
	Encode: func(dst []byte, v Value) []byte {
		z := calendar.UnpackZonedClock(v.Int)
		return appendInt(appendInt(dst, z.Clock, 8), -z.Offset, 4)
	},
	Modifier: precisionModifier("time with time zone", func(packed int64, decimals int32) int64 {
		z := calendar.UnpackZonedClock(packed)
		z.Clock = calendar.Round(z.Clock, decimals)
		return z.Pack()
	}),
})

func decodeTime(data string) (Value, error) {
	return decodeBounded(data, 8, "time", func(clock int64) bool { return clock >= 0 && clock <= calendar.Day })
}

func decodeTimetz(data string) (Value, error) {
	if err := checkSize(data, 12); err != nil {
		return Value{}, err
	}
	clock, err := decodeTime(data[:8])
	offset := -readInt(data[8:])
	if err == nil && max(offset, -offset) > calendar.MaxOffset {
		err = sqlerr.New(sqlerr.InvalidTimeZoneDisplacement, "time zone displacement out of range")
	}
	return IntValue(calendar.ZonedClock{Clock: clock.Int, Offset: offset}.Pack()), err
}
