package builtin

import (
	"strconv"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	comparisons(types.Bool)
	cast(types.Bool, types.Int4, Explicit, nil)
	cast(types.Int4, types.Bool, Explicit, map1(func(i int64) int64 { return types.BoolInt(i != 0) }))
	for _, to := range []*types.Type{types.Text, types.Varchar} {
		cast(types.Bool, to, Assignment, map1(func(b int64) string { return strconv.FormatBool(b == 1) }))
	}
	aggregate("bool_and", takes{types.Bool}, types.Bool, expr.Idempotent, newExtreme(false))
	aggregate("every", takes{types.Bool}, types.Bool, expr.Idempotent, newExtreme(false))
	aggregate("bool_or", takes{types.Bool}, types.Bool, expr.Idempotent, newExtreme(true))
}
