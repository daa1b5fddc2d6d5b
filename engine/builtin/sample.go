package builtin

import (
	"math"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Sampled says whether TABLESAMPLE keeps a row, given its id, the percentage to keep and a seed.
var Sampled = &expr.Function{Name: "sampled", Result: types.Bool, TakesNulls: true, Kernel: ByRow(func(_ *expr.Call, args []types.Value) (types.Value, error) {
	id, percent, seed := args[0], args[1], args[2]
	switch {
	case percent.Null:
		return types.Null, sqlerr.New(sqlerr.InvalidTablesampleArgument, "TABLESAMPLE parameter cannot be null")
	case seed.Null:
		return types.Null, sqlerr.New(sqlerr.InvalidTablesampleRepeat, "TABLESAMPLE REPEATABLE parameter cannot be null")
	case percent.Float < 0 || percent.Float > 100 || math.IsNaN(percent.Float):
		return types.Null, sqlerr.New(sqlerr.InvalidTablesampleArgument, "sample percentage must be between 0 and 100")
	}
	hash := expr.Scramble(expr.Scramble(math.Float64bits(seed.Float), 1), uint64(id.Int))
	return types.BoolValue(expr.UnitFloat(hash) < percent.Float/100), nil
})}
