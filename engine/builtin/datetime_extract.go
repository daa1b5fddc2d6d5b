package builtin

import (
	"strings"
	"time"
	"unicode"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

func init() {
	extractors := map[*types.Type]extractor{
		types.Date: datePart, types.Timestamp: timestampPart, types.Timestamptz: timestampPart,
		types.Time: timePart, types.Timetz: timetzPart, types.Interval: intervalPart,
	}
	for _, t := range (takes{types.Date, types.Timestamp, types.Timestamptz, types.Time, types.Timetz, types.Interval}) {
		extract := extractors[t]
		function("extract", takes{types.Text, t}, types.Numeric, extract.kernel).Volatility = volatilityOf(t)
		if t != types.Date {
			function("date_part", takes{types.Text, t}, types.Float8, extract.kernel).Volatility = volatilityOf(t)
		}
	}
	// Unlike extract, date_part takes a date as its midnight.
	ofTimestamp := &expr.Function{Name: "date_part", Args: takes{types.Text, types.Timestamp}, Result: types.Float8, Kernel: extractor(timestampPart).kernel}
	function("date_part", takes{types.Text, types.Date}, types.Float8, nil).Inline = func(args []*expr.Expr) *expr.Expr {
		return expr.NewCall(ofTimestamp, types.Float8, args[0], Cast(args[1], types.Timestamp, types.NoMod, Implicit))
	}
}

// timePiece is a part of a value, as extract and as date_part give it. The
// float is not the exact value rounded, but has the error of PostgreSQL's sum.
type timePiece struct {
	exact       decimal.Decimal
	float       float64
	null, valid bool
}

func wholePiece(n int64) timePiece {
	return timePiece{exact: decimal.FromInt(n), float: float64(n), valid: true}
}

func secondsPiece(micros int64, float float64) timePiece {
	return timePiece{exact: decimal.New(micros, 6), float: float, valid: true}
}

// extractor returns a piece that is not valid if its type has no such unit.
type extractor func(c *expr.Call, unit calendar.Unit, v types.Value) timePiece

func (extract extractor) kernel(c *expr.Call) (err error) {
	var name string
	var unit calendar.Unit
	for _, row := range c.Sel {
		if given := c.Args[0].Strs[row]; given != name {
			if name, unit = given, calendar.FindUnit(given); strings.EqualFold(name, "mm") {
				unit = calendar.Minutes
			}
		}
		switch piece := extract(c, unit, c.Args[1].Get(row)); {
		case unit == calendar.NoUnit || !piece.valid:
			return errUnit(name, unit != calendar.NoUnit, c.ArgTypes[1])
		case piece.null:
			c.Out.SetNull(row)
		case c.Result == types.Float8:
			c.Out.Floats[row] = piece.float
		default:
			if c.Out.Strs[row], err = keepNumeric(c, piece.exact); err != nil {
				return err
			}
		}
	}
	return nil
}

func errUnit(name string, recognized bool, t *types.Type) *sqlerr.Error {
	const longestName = 63
	name = strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII {
			return r
		}
		return unicode.ToLower(r)
	}, strings.ToValidUTF8(name[:min(len(name), longestName)], ""))
	if recognized {
		return sqlerr.New(sqlerr.FeatureNotSupported, `unit "%s" not supported for type %s`, name, t)
	}
	return sqlerr.New(sqlerr.InvalidParameterValue, `unit "%s" not recognized for type %s`, name, t)
}

// infinityPart is infinite for a unit that grows with time, and NULL for one that cycles.
func infinityPart(unit calendar.Unit, v int64) timePiece {
	if unit < calendar.Years || unit > calendar.Millennia && unit < calendar.ISOYear {
		return timePiece{null: true, valid: true}
	}
	infinity := decimal.Inf(int(min(max(v, -1), 1)))
	return timePiece{exact: infinity, float: infinity.Float(64), valid: true}
}

func datePart(_ *expr.Call, unit calendar.Unit, v types.Value) timePiece {
	piece := dayPart(unit, v.Int)
	if piece.valid && calendar.InfiniteDate(v.Int) {
		return infinityPart(unit, v.Int)
	}
	return piece
}

func dayPart(unit calendar.Unit, days int64) timePiece {
	date := calendar.DateOf(days)
	switch unit {
	case calendar.Days:
		return wholePiece(date.Day)
	case calendar.Weeks:
		_, week := calendar.ISOWeek(days)
		return wholePiece(week)
	case calendar.Months, calendar.Quarters:
		return wholePiece((date.Month-1)/unit.Months() + 1)
	case calendar.Decades:
		decade, _ := calendar.DivMod(date.Year, 10)
		return wholePiece(decade)
	case calendar.Years, calendar.Centuries, calendar.Millennia:
		past, _ := calendar.DivMod(date.Year-1, unit.Months()/12)
		return wholePiece(calendar.SignedYear(past + 1))
	case calendar.DayOfWeek:
		return wholePiece(calendar.ISOWeekday(days) % 7)
	case calendar.ISODayOfWeek:
		return wholePiece(calendar.ISOWeekday(days))
	case calendar.DayOfYear:
		return wholePiece(date.YearDay())
	case calendar.ISOYear:
		year, _ := calendar.ISOWeek(days)
		return wholePiece(calendar.SignedYear(year))
	case calendar.JulianDay:
		return wholePiece(days - calendar.JulianEpoch)
	case calendar.EpochSeconds:
		return wholePiece((days - calendar.UnixEpoch) * (calendar.Day / calendar.Second))
	}
	return timePiece{}
}

// clockSeconds converts whole seconds and their fraction separately.
func clockSeconds(micros int64) float64 {
	return float64(micros/calendar.Second) + float64(micros%calendar.Second)/calendar.Second
}

func clockPart(unit calendar.Unit, clock int64) timePiece {
	micros := clock % calendar.Minute
	switch unit {
	case calendar.Microseconds:
		return wholePiece(micros)
	case calendar.Milliseconds:
		float := float64(micros/calendar.Second*1000) + float64(micros%calendar.Second)/1000
		return timePiece{exact: decimal.New(micros, 3), float: float, valid: true}
	case calendar.Seconds:
		return secondsPiece(micros, clockSeconds(micros))
	case calendar.Minutes:
		return wholePiece(clock / calendar.Minute % 60)
	case calendar.Hours:
		return wholePiece(clock / calendar.Hour)
	}
	return timePiece{}
}

func isZoneUnit(unit calendar.Unit) bool {
	return unit >= calendar.ZoneOffset && unit <= calendar.ZoneMinute
}

func offsetPart(unit calendar.Unit, offset int64) timePiece {
	return wholePiece([...]int64{offset, offset / 3600, offset / 60 % 60}[unit-calendar.ZoneOffset])
}

func timePart(_ *expr.Call, unit calendar.Unit, v types.Value) timePiece {
	if unit == calendar.EpochSeconds {
		return secondsPiece(v.Int, float64(v.Int)/calendar.Second)
	}
	return clockPart(unit, v.Int)
}

func timetzPart(_ *expr.Call, unit calendar.Unit, v types.Value) timePiece {
	z := calendar.UnpackZonedClock(v.Int)
	switch {
	case unit == calendar.EpochSeconds:
		return secondsPiece(z.Clock-z.Offset*calendar.Second, float64(z.Clock)/calendar.Second-float64(z.Offset))
	case isZoneUnit(unit):
		return offsetPart(unit, z.Offset)
	}
	return clockPart(unit, z.Clock)
}

func timestampPart(c *expr.Call, unit calendar.Unit, v types.Value) timePiece {
	switch {
	case calendar.InfiniteTimestamp(v.Int):
		return infinityPart(unit, v.Int)
	case unit == calendar.EpochSeconds:
		return unixSeconds(v.Int)
	case isZoneUnit(unit) && c.ArgTypes[1] == types.Timestamptz:
		return offsetPart(unit, calendar.OffsetAt(sessionZone(c), v.Int))
	}
	return localPart(zoneOf(c.Env, c.ArgTypes[1]), unit, v.Int)
}

func localPart(zone *time.Location, unit calendar.Unit, t int64) timePiece {
	days, clock := calendar.SplitLocal(zone, t)
	if unit < calendar.Days {
		return clockPart(unit, clock)
	}
	piece := dayPart(unit, days)
	if unit == calendar.JulianDay {
		fraction, _ := decimal.FromInt(clock).Div(decimal.FromInt(calendar.Day))
		piece.exact = piece.exact.Add(fraction)
		piece.float += clockSeconds(clock) / (calendar.Day / calendar.Second)
	}
	return piece
}

func unixSeconds(t int64) timePiece {
	const epoch = calendar.UnixEpoch * calendar.Day
	if micros := t - epoch; micros > t {
		return secondsPiece(micros, float64(micros)/calendar.Second)
	}
	// The last thirty years overflow, and lose their last decimals to a division.
	seconds, _ := decimal.FromInt(t).Sub(decimal.FromInt(epoch)).Div(decimal.FromInt(calendar.Second))
	return timePiece{exact: seconds.Round(6), float: (float64(t) - epoch) / calendar.Second, valid: true}
}

func intervalPart(_ *expr.Call, unit calendar.Unit, packed types.Value) timePiece {
	v := calendar.UnpackInterval(packed.Str)
	switch unit {
	case calendar.Days:
		return wholePiece(v.Days)
	case calendar.Months:
		return wholePiece(v.Months % 12)
	case calendar.Quarters:
		return wholePiece(v.Months%12/3 + 1)
	case calendar.Years, calendar.Decades, calendar.Centuries, calendar.Millennia:
		return wholePiece(v.Months / unit.Months())
	case calendar.EpochSeconds:
		return intervalSeconds(v)
	}
	return clockPart(unit, v.Micros)
}

// intervalSeconds takes a year as 365¼ days.
func intervalSeconds(v calendar.Interval) timePiece {
	const day = calendar.Day / calendar.Second
	years, months, days := v.Months/12*(365.25*day), v.Months%12*calendar.DaysPerMonth*day, v.Days*day
	return timePiece{
		exact: decimal.New(v.Micros, 6).Add(decimal.FromInt(years + months + days)),
		float: float64(v.Micros)/calendar.Second + float64(years) + float64(months) + float64(days),
		valid: true,
	}
}
