package builtin

import (
	"math"

	"github.com/edgewire-db/edgewire/engine/builtin/internal/libm"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

const radiansPerDegree = math.Pi / 180

func init() {
	const most = math.MaxFloat64
	float := types.Float8
	for name, kernel := range map[string]expr.Kernel{
		"sin":   onDomain(-most, most, libm.Sin),
		"cos":   onDomain(-most, most, libm.Cos),
		"tan":   onDomain(-most, most, libm.Tan),
		"cot":   onDomain(-most, most, func(x float64) float64 { return 1 / libm.Tan(x) }),
		"asin":  onDomain(-1, 1, libm.Asin),
		"acos":  onDomain(-1, 1, libm.Acos),
		"atan":  map1(libm.Atan),
		"sind":  onDomain(-most, most, sinDegrees),
		"cosd":  onDomain(-most, most, cosDegrees),
		"tand":  onDomain(-most, most, func(x float64) float64 { return ratioOfSides(sinDegrees(x), cosDegrees(x)) }),
		"cotd":  onDomain(-most, most, func(x float64) float64 { return ratioOfSides(cosDegrees(x), sinDegrees(x)) }),
		"asind": onDomain(-1, 1, asinDegrees),
		"acosd": onDomain(-1, 1, acosDegrees),
		"atand": map1(func(x float64) float64 { return inEighthTurns(libm.Atan(x)) * 45 }),
		"sinh":  map1(libm.Sinh),
		"cosh":  map1(libm.Cosh),
		"tanh":  map1(libm.Tanh),
		"asinh": map1(libm.Asinh),
		"acosh": onDomain(1, math.Inf(1), libm.Acosh),
		"atanh": onDomain(-1, 1, libm.Atanh),
		"degrees": try1(func(_ *expr.Call, x float64) (float64, error) {
			return checkFloat(x/radiansPerDegree, isInf(x), x == 0)
		}),
		"radians": try1(func(_ *expr.Call, x float64) (float64, error) {
			return checkFloat(x*radiansPerDegree, isInf(x), x == 0)
		}),
	} {
		function(name, takes{float}, float, kernel)
	}
	function("atan2", takes{float, float}, float, map2(libm.Atan2))
	function("atan2d", takes{float, float}, float, map2(func(y, x float64) float64 { return inEighthTurns(libm.Atan2(y, x)) * 45 }))
	function("pi", nil, float, nil).Inline = func([]*expr.Expr) *expr.Expr { return expr.NewConstant(float, types.FloatValue(math.Pi)) }
}

// onDomain refuses arguments outside a range. NaN is not outside.
func onDomain(low, high float64, f func(float64) float64) expr.Kernel {
	return try1(func(_ *expr.Call, x float64) (float64, error) {
		if x < low || x > high {
			return 0, sqlerr.New(sqlerr.NumericValueOutOfRange, "input is out of range")
		}
		return f(x), nil
	})
}

// The functions in degrees are exact at the multiples of 30 and 45 that have a
// rational result, because each divides by its own rounded value there.
var (
	sin30, cos60       = libm.Sin(30 * float64(radiansPerDegree)), libm.Cos(60 * float64(radiansPerDegree))
	asinHalf, acosHalf = libm.Asin(0.5), libm.Acos(0.5)
	tan45              = sinDegrees(45) / cosDegrees(45)
)

// sinOfAcute takes an angle and its complement, and uses whichever is accurate.
func sinOfAcute(angle, complement float64) float64 {
	if angle <= 30 {
		return libm.Sin(angle*radiansPerDegree) / sin30 / 2
	}
	return 1 - (1-libm.Cos(complement*radiansPerDegree))/(1-cos60)/2
}

// firstQuadrant reflects an angle to one from 0 to 90, and gives the signs of its sine and cosine.
func firstQuadrant(degrees float64) (acute, sinSign, cosSign float64) {
	acute, sinSign, cosSign = math.Mod(degrees, 360), 1, 1
	if acute < 0 {
		acute, sinSign = -acute, -1
	}
	if acute > 180 {
		acute, sinSign = 360-acute, -sinSign
	}
	if acute > 90 {
		acute, cosSign = 180-acute, -1
	}
	return acute, sinSign, cosSign
}

func sinDegrees(degrees float64) float64 {
	acute, sign, _ := firstQuadrant(degrees)
	return sign * sinOfAcute(acute, 90-acute)
}

func cosDegrees(degrees float64) float64 {
	acute, _, sign := firstQuadrant(degrees)
	return sign * sinOfAcute(90-acute, acute)
}

func ratioOfSides(a, b float64) float64 {
	if a == 0 {
		return 0 // never -0
	}
	return a / b / tan45
}

func asinDegrees(x float64) float64 {
	if math.Abs(x) <= 0.5 {
		return libm.Asin(x) / asinHalf * 30
	}
	return math.Copysign(90-libm.Acos(math.Abs(x))/acosHalf*60, x)
}

func acosDegrees(x float64) float64 {
	if x > 0.5 {
		return libm.Acos(x) / acosHalf * 60
	}
	return 90 - asinDegrees(x)
}

func inEighthTurns(radians float64) float64 { return radians / (math.Pi / 4) }
