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
	return types.BoolValue(unitFloat(scramble(scramble(math.Float64bits(seed.Float))+uint64(id.Int))) < percent.Float/100), nil
})}

// scramble is one step of SplitMix64: near inputs give unrelated outputs.
func scramble(x uint64) uint64 {
	x *= 0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

// unitFloat maps random bits to a number from 0 up to 1.
func unitFloat(bits uint64) float64 { return float64(bits>>12) / (1 << 52) }
