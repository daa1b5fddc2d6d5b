package types

import (
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/types/internal/timetext"
)

// Date is held as days since 2000-01-01. Package calendar has its range and infinities.
var Date = define(&Type{
	OID: 1082, ArrayOID: 1182, Name: "date", SQLName: "date", Size: 4,
	Category: DatetimeCategory, Rep: IntRep,
	Parse: parseDate,
	Format: func(_ *Style, dst []byte, v Value) []byte {
		if calendar.InfiniteDate(v.Int) {
			return appendInfinity(dst, v.Int)
		}
		date := calendar.DateOf(v.Int)
		return calendar.AppendEra(calendar.AppendDate(dst, date), date)
	},
	Decode: func(data string) (Value, error) {
		return decodeBounded(data, 4, "date", func(days int64) bool { return calendar.ValidDate(days) || calendar.InfiniteDate(days) })
	},
	Encode: func(dst []byte, v Value) []byte { return appendInt(dst, v.Int, 4) },
})

// DateOrder is the half of the setting DateStyle that governs input.
type DateOrder = timetext.Order

// The orders of month, day and year.
const (
	MDY = timetext.MDY
	DMY = timetext.DMY
	YMD = timetext.YMD
)

func (s *Style) timeSettings() timetext.Settings {
	return timetext.Settings{Zone: s.TimeZone, Now: s.Now, Order: s.DateOrder}
}

func parseDate(style *Style, text string) (Value, error) {
	m, err := timetext.ReadMoment(text, style.timeSettings())
	switch {
	case err != nil:
		return Value{}, timetext.Explain(err, "date", text)
	case m.Special == timetext.Epoch:
		return IntValue(calendar.UnixEpoch), nil
	case m.Special == timetext.Past:
		return IntValue(calendar.PastDate), nil
	case m.Special == timetext.Future:
		return IntValue(calendar.FutureDate), nil
	case !calendar.ValidDate(m.Days):
		return Value{}, sqlerr.New(sqlerr.DatetimeFieldOverflow, `date out of range: "%s"`, text)
	}
	return IntValue(m.Days), nil
}

func appendInfinity(dst []byte, sign int64) []byte {
	if sign < 0 {
		dst = append(dst, '-')
	}
	return append(dst, "infinity"...)
}

// decodeBounded reads the binary form of a type that does not use every integer of its size.
func decodeBounded(data string, size int, name string, valid func(int64) bool) (Value, error) {
	if err := checkSize(data, size); err != nil {
		return Value{}, err
	}
	if i := readInt(data); valid(i) {
		return IntValue(i), nil
	}
	return Value{}, calendar.ErrRange(name)
}
