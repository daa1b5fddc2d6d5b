package builtin

import (
	"math"
	"math/rand/v2"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	function("random", nil, types.Float8, func(c *expr.Call) error {
		draw := rand.Float64
		if c.Env.Session != nil && c.Env.Session.Random().IsSeeded() {
			draw = c.Env.Session.Random().Float
		}
		for _, row := range c.Sel {
			c.Out.Floats[row] = draw()
		}
		return nil
	}).Volatility = expr.Volatile
	function("setseed", takes{types.Float8}, types.Void, try1(func(c *expr.Call, seed float64) (string, error) {
		if seed < -1 || seed > 1 || math.IsNaN(seed) {
			return "", errParameter("setseed parameter %.6g is out of allowed range [-1,1]", seed)
		}
		c.Env.Session.Random().Seed(seed)
		return "", nil
	})).Volatility = expr.Volatile
}
