package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

func init() {
	numeric := types.Numeric
	one, two := takes{numeric}, takes{numeric, numeric}
	log10 := tryNumeric1(func(d decimal.Decimal) (decimal.Decimal, error) { return d.Log(decimal.FromInt(10)) })
	for name, kernel := range map[string]expr.Kernel{
		"ceil":       mapNumeric1(decimal.Decimal.Ceil),
		"ceiling":    mapNumeric1(decimal.Decimal.Ceil),
		"floor":      mapNumeric1(decimal.Decimal.Floor),
		"trim_scale": mapNumeric1(decimal.Decimal.Trim),
		"sign":       mapNumeric1(numericSign),
		"sqrt":       tryNumeric1(decimal.Decimal.Sqrt),
		"exp":        tryNumeric1(decimal.Decimal.Exp),
		"ln":         tryNumeric1(decimal.Decimal.Ln),
		"log":        log10,
		"log10":      log10,
	} {
		function(name, one, numeric, kernel)
	}
	for name, f := range map[string]func(a, b decimal.Decimal) (decimal.Decimal, error){
		"div": decimal.Decimal.Quo,
		"pow": decimal.Decimal.Pow,
		"log": func(base, d decimal.Decimal) (decimal.Decimal, error) { return d.Log(base) },
		"gcd": func(a, b decimal.Decimal) (decimal.Decimal, error) { return a.GCD(b), nil },
		"lcm": numericLCM,
	} {
		function(name, two, numeric, tryNumeric2(f))
	}
	operatorAndFunction("^", "power", two, numeric, tryNumeric2(decimal.Decimal.Pow))
	numericRounding("round", decimal.Decimal.Round)
	numericRounding("trunc", decimal.Decimal.Trunc)
	function("scale", one, types.Int4, scaleOf(func(d decimal.Decimal) decimal.Decimal { return d }))
	function("min_scale", one, types.Int4, scaleOf(decimal.Decimal.Trim))
	function("factorial", takes{types.Int8}, numeric, try1(func(c *expr.Call, n int64) (string, error) {
		d, err := decimal.Factorial(n)
		return keepUnlessFailed(c, d, err)
	}))
}

func numericRounding(name string, round func(decimal.Decimal, int) decimal.Decimal) {
	function(name, takes{types.Numeric}, types.Numeric, mapNumeric1(func(d decimal.Decimal) decimal.Decimal { return round(d, 0) }))
	function(name, takes{types.Numeric, types.Int4}, types.Numeric, try2(func(c *expr.Call, packed string, places int64) (string, error) {
		places = min(max(places, -decimal.MaxIntegerDigits-1), decimal.MaxScale)
		return keepUnlessFailed(c, round(decimal.Unpack(packed), int(places)), nil)
	}))
}

func numericSign(d decimal.Decimal) decimal.Decimal {
	if d.IsNaN() {
		return d
	}
	return decimal.FromInt(int64(d.Sign()))
}

func numericLCM(a, b decimal.Decimal) (decimal.Decimal, error) {
	divisor := a.GCD(b)
	if divisor.IsZero() {
		return divisor, nil
	}
	return a.Mul(b).Abs().DivTo(divisor, divisor.Scale())
}

func scaleOf(prepare func(decimal.Decimal) decimal.Decimal) expr.Kernel {
	return ByRow(func(_ *expr.Call, args []types.Value) (types.Value, error) {
		d := decimal.Unpack(args[0].Str)
		if !d.IsFinite() {
			return types.Null, nil
		}
		return types.IntValue(int64(prepare(d).Scale())), nil
	})
}
