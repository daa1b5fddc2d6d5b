package calendar

import (
	"encoding/binary"
	"math"
	"strconv"
)

// Interval is a length of time in three parts, which do not convert exactly:
// months differ in days, and days in hours. Months and Days must fit 32 bits.
type Interval struct{ Months, Days, Micros int64 }

// DaysPerMonth is what a month counts for where no date says better.
const DaysPerMonth = 30

// IntervalSize is the length of a packed interval.
const IntervalSize = 16

// Pack appends the protocol's binary form, which vectors hold too.
func (v Interval) Pack(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint64(dst, uint64(v.Micros))
	dst = binary.BigEndian.AppendUint32(dst, uint32(v.Days))
	return binary.BigEndian.AppendUint32(dst, uint32(v.Months))
}

// UnpackInterval reads what Pack wrote.
func UnpackInterval(packed string) Interval {
	data := []byte(packed[:IntervalSize])
	return Interval{
		Micros: int64(binary.BigEndian.Uint64(data)),
		Days:   int64(int32(binary.BigEndian.Uint32(data[8:]))),
		Months: int64(int32(binary.BigEndian.Uint32(data[12:]))),
	}
}

// Span returns the length by which intervals compare: whole days, and what is left of one.
func (v Interval) Span() (days, clock int64) {
	days, clock = Split(v.Micros)
	return v.Months*DaysPerMonth + v.Days + days, clock
}

// Sign returns -1, 0 or 1 as v compares with no time at all.
func (v Interval) Sign() int {
	switch days, clock := v.Span(); {
	case days < 0:
		return -1
	case days == 0 && clock == 0:
		return 0
	}
	return 1
}

// Format appends the text form of IntervalStyle postgres.
func (v Interval) Format(dst []byte) []byte {
	start, afterNegative := len(dst), false
	begin := func(n int64) {
		if len(dst) > start {
			dst = append(dst, ' ')
		}
		if afterNegative && n > 0 {
			dst = append(dst, '+')
		}
		afterNegative = n < 0
	}
	for i, n := range [...]int64{v.Months / 12, v.Months % 12, v.Days} {
		if n == 0 {
			continue
		}
		begin(n)
		dst = append(strconv.AppendInt(dst, n, 10), [...]string{" year", " mon", " day"}[i]...)
		if n != 1 {
			dst = append(dst, 's')
		}
	}
	if v.Micros == 0 && len(dst) > start {
		return dst
	}
	if begin(v.Micros); v.Micros < 0 {
		dst = append(dst, '-')
	}
	return AppendClock(dst, v.Micros)
}

// checked returns v if its parts fit and were computed exactly.
func (v Interval) checked(exact bool) (Interval, error) {
	if !exact || v.Months != int64(int32(v.Months)) || v.Days != int64(int32(v.Days)) {
		return Interval{}, ErrRange("interval")
	}
	return v, nil
}

// Add returns v + other.
func (v Interval) Add(other Interval) (Interval, error) {
	micros := v.Micros + other.Micros
	return Interval{v.Months + other.Months, v.Days + other.Days, micros}.checked(micros < v.Micros == (other.Micros < 0))
}

// Sub returns v - other.
func (v Interval) Sub(other Interval) (Interval, error) {
	micros := v.Micros - other.Micros
	return Interval{v.Months - other.Months, v.Days - other.Days, micros}.checked(micros > v.Micros == (other.Micros < 0))
}

// Neg returns -v.
func (v Interval) Neg() (Interval, error) { return Interval{}.Sub(v) }

// AddUnits returns v plus n of a unit up to Millennia.
func (v Interval) AddUnits(n int64, unit Unit) (Interval, error) {
	var more Interval
	part, size := &more.Days, int64(1)
	switch {
	case unit < Days:
		part, size = &more.Micros, unit.Length()
	case unit == Weeks:
		size = 7
	case unit > Weeks:
		part, size = &more.Months, unit.Months()
	}
	if *part = n * size; *part/size != n {
		return Interval{}, ErrRange("interval")
	}
	return v.Add(more)
}

// Mul returns v * factor.
func (v Interval) Mul(factor float64) (Interval, error) {
	return spill(float64(float64(v.Months)*factor), float64(float64(v.Days)*factor), float64(float64(v.Micros)*factor))
}

// Div returns v / divisor, which must not be zero.
func (v Interval) Div(divisor float64) (Interval, error) {
	return spill(float64(v.Months)/divisor, float64(v.Days)/divisor, float64(v.Micros)/divisor)
}

// spill passes a fraction of a month on to the days, and one of a day to the
// clock. Each step drops noise below a millionth, so that a third of a month is ten days.
func spill(months, days, micros float64) (Interval, error) {
	const secondsPerDay = Day / Second
	tidy := func(f float64) float64 { return math.RoundToEven(f*1e6) / 1e6 }
	wholeMonths, partMonth := math.Modf(months)
	wholeDays, partDay := math.Modf(days)
	spilled := tidy(partMonth * DaysPerMonth)
	seconds := tidy((partDay + spilled - math.Trunc(spilled)) * secondsPerDay)
	carried := math.Trunc(seconds / secondsPerDay)
	micros = math.RoundToEven(micros + float64((seconds-carried*secondsPerDay)*Second))
	fits := max(math.Abs(months), math.Abs(days)) <= 1<<31 && micros >= -(1<<63) && micros < 1<<63
	return Interval{int64(wholeMonths), int64(wholeDays + carried + math.Trunc(spilled)), int64(micros)}.checked(fits)
}

// carry moves whole multiples of size from low to high, and leaves the two with one sign.
func carry(high, low, size int64) (newHigh, newLow int64) {
	high, low = high+low/size, low%size
	switch {
	case high > 0 && low < 0:
		return high - 1, low + size
	case high < 0 && low > 0:
		return high + 1, low - size
	}
	return high, low
}

// JustifyHours turns each 24 hours into a day.
func (v Interval) JustifyHours() (Interval, error) {
	v.Days, v.Micros = carry(v.Days, v.Micros, Day)
	return v.checked(true)
}

// JustifyDays turns each 30 days into a month.
func (v Interval) JustifyDays() (Interval, error) {
	v.Months, v.Days = carry(v.Months, v.Days, DaysPerMonth)
	return v.checked(true)
}

// Justify does both, and gives all parts one sign.
func (v Interval) Justify() (Interval, error) {
	days, micros := carry(v.Months*DaysPerMonth+v.Days, v.Micros, Day)
	return Interval{days / DaysPerMonth, days % DaysPerMonth, micros}.checked(true)
}

// Truncate drops all that is less than a unit up to Millennia, other than Weeks.
func (v Interval) Truncate(unit Unit) Interval {
	switch {
	case unit < Days:
		return Interval{v.Months, v.Days, v.Micros - v.Micros%unit.Length()}
	case unit == Days:
		return Interval{Months: v.Months, Days: v.Days}
	}
	return Interval{Months: v.Months - v.Months%unit.Months()}
}
