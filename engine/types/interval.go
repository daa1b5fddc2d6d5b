package types

import (
	"fmt"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/types/internal/timetext"
)

// Interval is held as calendar.Interval.Pack writes it. Values of one length
// are equal, as 1 mon and 30 days are.
var Interval = define(&Type{
	OID: 1186, ArrayOID: 1187, Name: "interval", SQLName: "interval", Size: calendar.IntervalSize,
	Category: TimespanCategory, Preferred: true, Rep: StrRep,
	Parse: func(_ *Style, text string) (Value, error) { return parseInterval(text, NoMod) },
	Format: func(style *Style, dst []byte, v Value) []byte {
		if style == nil {
			return calendar.UnpackInterval(v.Str).Format(dst)
		}
		return calendar.UnpackInterval(v.Str).FormatAs(style.IntervalStyle, dst)
	},
	Decode: func(data string) (Value, error) { return StrValue(data), checkSize(data, calendar.IntervalSize) },
	Encode: func(dst []byte, v Value) []byte { return append(dst, v.Str...) },
	SortKey: func(dst []byte, v string) []byte {
		days, clock := calendar.UnpackInterval(v).Span()
		return appendIntKey(appendIntKey(dst, days), clock)
	},
	Modifier: &Modifier{Pack: packIntervalMod, Describe: describeInterval, Apply: fitInterval, Parse: parseInterval},
})

// IntervalValue wraps an interval.
func IntervalValue(v calendar.Interval) Value {
	return StrValue(string(v.Pack(make([]byte, 0, calendar.IntervalSize))))
}

// An interval's modifier has a mask of fields, as the grammar passes it, above 16 bits of precision.
const (
	monthField  = 1 << 1
	yearField   = 1 << 2
	dayField    = 1 << 3
	hourField   = 1 << 10
	minuteField = 1 << 11
	secondField = 1 << 12
	allFields   = 0x7FFF

	anyPrecision = 0xFFFF
)

var intervalFields = map[int32]struct {
	clause      string
	first, last calendar.Unit
}{
	allFields:   {"", calendar.Years, calendar.Seconds},
	yearField:   {" year", calendar.Years, calendar.Years},
	monthField:  {" month", calendar.Months, calendar.Months},
	dayField:    {" day", calendar.Days, calendar.Days},
	hourField:   {" hour", calendar.Hours, calendar.Hours},
	minuteField: {" minute", calendar.Minutes, calendar.Minutes},
	secondField: {" second", calendar.Seconds, calendar.Seconds},

	yearField | monthField:                           {" year to month", calendar.Years, calendar.Months},
	dayField | hourField:                             {" day to hour", calendar.Days, calendar.Hours},
	dayField | hourField | minuteField:               {" day to minute", calendar.Days, calendar.Minutes},
	dayField | hourField | minuteField | secondField: {" day to second", calendar.Days, calendar.Seconds},
	hourField | minuteField:                          {" hour to minute", calendar.Hours, calendar.Minutes},
	hourField | minuteField | secondField:            {" hour to second", calendar.Hours, calendar.Seconds},
	minuteField | secondField:                        {" minute to second", calendar.Minutes, calendar.Seconds},
}

func unpackIntervalMod(mod int32) (mask, precision int32) {
	return mod >> 16 & allFields, mod & anyPrecision
}

func packIntervalMod(args []int32) (int32, error) {
	switch {
	case len(args) == 0 || len(args) > 2 || intervalFields[args[0]].last == calendar.NoUnit:
		return 0, sqlerr.New(sqlerr.InvalidParameterValue, "invalid INTERVAL type modifier")
	case len(args) == 1 && args[0] == allFields:
		return NoMod, nil
	case len(args) == 1:
		return args[0]<<16 | anyPrecision, nil
	case args[1] < 0:
		return 0, sqlerr.New(sqlerr.InvalidParameterValue, "INTERVAL(%d) precision must not be negative", args[1])
	}
	return args[0]<<16 | min(args[1], maxPrecision), nil
}

func describeInterval(mod int32) string {
	mask, precision := unpackIntervalMod(mod)
	name := "interval" + intervalFields[mask].clause
	if precision == anyPrecision {
		return name
	}
	return fmt.Sprintf("%s(%d)", name, precision)
}

// fitInterval drops what is less than the last field. What is more than the first one stays.
func fitInterval(v Value, mod int32, _ bool) (Value, error) {
	mask, precision := unpackIntervalMod(mod)
	interval := calendar.UnpackInterval(v.Str)
	if last := intervalFields[mask].last; last > calendar.Seconds {
		interval = interval.Truncate(last)
	}
	if precision < maxPrecision {
		rounded := calendar.Round(interval.Micros, precision)
		if rounded != 0 && rounded < 0 != (interval.Micros < 0) {
			return Value{}, calendar.ErrRange("interval")
		}
		interval.Micros = rounded
	}
	return IntervalValue(interval), nil
}

func parseInterval(text string, mod int32) (Value, error) {
	mask, _ := unpackIntervalMod(mod)
	fields := intervalFields[mask]
	interval, err := timetext.ReadInterval(text, timetext.Fields{First: fields.first, Last: fields.last})
	return IntervalValue(interval), timetext.Explain(err, "interval", text)
}
