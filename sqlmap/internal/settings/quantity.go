package settings

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// unit is so many of the unit in which a quantity is kept.
type unit struct {
	name string
	size float64
}

// The units of each kind of quantity, largest first.
var (
	milliseconds = []unit{{"d", 86_400_000}, {"h", 3_600_000}, {"min", 60_000}, {"s", 1000}, {"ms", 1}, {"us", 0.001}}
	kilobytes    = []unit{{"TB", 1 << 30}, {"GB", 1 << 20}, {"MB", 1 << 10}, {"kB", 1}, {"B", 1.0 / 1024}}
	pages        = []unit{{"TB", 1 << 27}, {"GB", 1 << 17}, {"MB", 1 << 7}, {"kB", 1.0 / 8}, {"B", 1.0 / 8192}, {"8kB", 1}}
)

// Unit returns the unit of a number that is given without one, or "".
func (p *Parameter) Unit() string { return baseUnit(p.units) }

func baseUnit(units []unit) string {
	if i := slices.IndexFunc(units, func(u unit) bool { return u.size == 1 }); i >= 0 {
		return units[i].name
	}
	return ""
}

// InUnit is Show, but gives a quantity as a number of the parameter's Unit.
func (v *Values) InUnit(p *Parameter) string {
	shown, _ := v.Show(p.Name)
	if n, ok := parseQuantity(shown, p.units); ok && p.units != nil {
		return strconv.Itoa(n)
	}
	return shown
}

func parseQuantity(text string, units []unit) (n int, ok bool) {
	text = strings.TrimSpace(text)
	number, size := strings.TrimRight(text, "dhminsuTGMkB"), 1.0
	if suffix := text[len(number):]; suffix != "" {
		i := slices.IndexFunc(units, func(u unit) bool { return u.name == suffix })
		if i < 0 {
			return 0, false
		}
		size = units[i].size
	}
	amount, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	amount = math.RoundToEven(amount * size)
	return int(amount), err == nil && amount >= math.MinInt32 && amount <= math.MaxInt32
}

func errRange(value, least, greatest string) error {
	return complaint(func(name string) error {
		return sqlerr.New(sqlerr.InvalidParameterValue, `%s is outside the valid range for parameter "%s" (%s .. %s)`, value, name, least, greatest)
	})
}

// quantity reads a whole number, which is shown in the largest unit that divides it.
func quantity(units []unit, least, greatest int, record func(*Values, int)) applier {
	return func(v *Values, text string) (string, error) {
		n, ok := parseQuantity(text, units)
		if !ok {
			return "", errInvalid()
		}
		if n < least || n > greatest {
			return "", errRange(strings.TrimSpace(strconv.Itoa(n)+" "+baseUnit(units)), strconv.Itoa(least), strconv.Itoa(greatest))
		}
		record(v, n)
		for _, u := range units {
			if n > 0 && math.Mod(float64(n), u.size) == 0 {
				return strconv.Itoa(int(float64(n)/u.size)) + u.name, nil
			}
		}
		return strconv.Itoa(n), nil
	}
}

func integer(least, greatest int, record func(*Values, int)) applier {
	return quantity(nil, least, greatest, record)
}

// timeout is a parameter for a length of time, where 0 is no limit.
func timeout(name string, record func(*Values, time.Duration)) Parameter {
	return Parameter{Name: name, initial: "0", units: milliseconds, apply: quantity(milliseconds, 0, math.MaxInt32, func(v *Values, n int) {
		record(v, time.Duration(n)*time.Millisecond)
	})}
}

func fraction(least, greatest float64) applier {
	show := func(f float64) string { return strconv.FormatFloat(f, 'g', 6, 64) }
	return func(_ *Values, text string) (string, error) {
		f, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || math.IsNaN(f) {
			return "", errInvalid()
		}
		if f < least || f > greatest {
			return "", errRange(show(f), show(least), show(greatest))
		}
		return show(f), nil
	}
}
