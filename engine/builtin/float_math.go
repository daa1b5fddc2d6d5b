package builtin

import (
	"math"

	"github.com/edgewire-db/edgewire/engine/builtin/internal/libm"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

func init() {
	float := types.Float8
	one, two := takes{float}, takes{float, float}
	for name, kernel := range map[string]expr.Kernel{
		"round":   map1(math.RoundToEven),
		"trunc":   map1(math.Trunc),
		"ceil":    map1(math.Ceil),
		"ceiling": map1(math.Ceil),
		"floor":   map1(math.Floor),
		"sign":    map1(func(f float64) float64 { return float64(floatSign(f)) }),
		"exp":     try1(expFloat),
		"ln":      floatLogarithm(libm.Log),
		"log":     floatLogarithm(libm.Log10),
		"log10":   floatLogarithm(libm.Log10),
	} {
		function(name, one, float, kernel)
	}
	operatorAndFunction("|/", "sqrt", one, float, try1(func(_ *expr.Call, f float64) (float64, error) {
		return math.Sqrt(f), decimal.CheckSqrt(f < 0)
	}))
	operatorAndFunction("||/", "cbrt", one, float, map1(libm.Cbrt))
	operatorAndFunction("^", "power", two, float, try2(powFloat))
	function("pow", two, float, try2(powFloat))
}

// floatSign gives 0 for NaN.
func floatSign(f float64) int { return int(types.BoolInt(f > 0) - types.BoolInt(f < 0)) }

func expFloat(_ *expr.Call, f float64) (float64, error) {
	return checkFloat(libm.Exp(f), isInf(f), isInf(f))
}

func floatLogarithm(log func(float64) float64) expr.Kernel {
	return try1(func(_ *expr.Call, f float64) (float64, error) {
		if math.IsNaN(f) {
			return f, nil
		}
		return log(f), decimal.CheckLogarithm(floatSign(f))
	})
}

func powFloat(_ *expr.Call, base, exponent float64) (float64, error) {
	if !math.IsNaN(base) && !math.IsNaN(exponent) {
		if err := decimal.CheckPower(floatSign(base), floatSign(exponent), exponent != math.Floor(exponent)); err != nil {
			return 0, err
		}
	}
	infinite := isInf(base) || isInf(exponent)
	return checkFloat(libm.Pow(base, exponent), infinite, infinite || base == 0)
}
