package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// NewVID is the value of a vid that an INSERT omits. Its type is that of the space's VIDs.
var NewVID = &expr.Function{
	Name: "new_vid", Volatility: expr.Volatile,
	Kernel: ByRow(func(c *expr.Call, _ []types.Value) (types.Value, error) { return c.Env.Graph.NewVID() }),
}
