package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// CheckCost takes the COST of an element of a path, and the same as a float. It gives the first if it is allowed.
var CheckCost = &expr.Function{Name: "COST", TakesNulls: true, Kernel: func(c *expr.Call) error {
	for _, row := range c.Sel {
		if c.Args[1].IsNull(row) || !(c.Args[1].Floats[row] >= 0) {
			return sqlerr.New(sqlerr.InvalidParameterValue, "COST must not be NULL or negative").
				WithDetail("It is %s.", c.ArgTypes[0].Text(c.Env.Style, c.Args[0].Get(row)))
		}
	}
	c.Out.CopyRows(c.Args[0], c.Sel)
	return nil
}}

// NextNumber numbers, from 1, the rows that one worker shows it.
var NextNumber = &expr.Function{Name: "matchnum", Volatility: expr.Volatile, NewKernel: func() expr.Kernel {
	var last int64
	return ByRow(func(*expr.Call, []types.Value) (types.Value, error) {
		last++
		return types.IntValue(last), nil
	})
}}
