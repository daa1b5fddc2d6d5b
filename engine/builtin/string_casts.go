package builtin

import (
	"math"
	"strconv"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	comparisons(types.Text, types.Name)
	for _, t := range (takes{types.Bpchar, types.Char, types.Oid, types.Bytea, types.UUID}) {
		comparisons(t)
	}
	minMax(types.Text, types.Oid)
	minMaxOfPadded()

	cast(types.Varchar, types.Text, Implicit, nil)
	cast(types.Text, types.Varchar, Implicit, nil)
	cast(types.Name, types.Text, Implicit, nil)
	cast(types.Name, types.Varchar, Assignment, nil)
	cast(types.Name, types.Bpchar, Assignment, nil)
	for _, t := range (takes{types.Text, types.Varchar}) {
		cast(t, types.Bpchar, Implicit, nil)
		cast(types.Bpchar, t, Implicit, map1(types.Unpad))
		cast(t, types.Name, Implicit, map1(types.ClipName))
		cast(t, types.Char, Assignment, viaText.Kernel)
	}
	cast(types.Bpchar, types.Name, Implicit, map1(func(s string) string { return types.Unpad(types.ClipName(s)) }))
	cast(types.Bool, types.Bpchar, Assignment, map1(func(b int64) string { return strconv.FormatBool(b == 1) }))

	cast(types.Bpchar, types.Char, Assignment, viaText.Kernel)
	cast(types.Char, types.Text, Implicit, viaText.Kernel)
	cast(types.Char, types.Int4, Explicit, map1(func(s string) int64 { return int64(int8((s + "\x00")[0])) }))
	cast(types.Int4, types.Char, Explicit, try1(func(_ *expr.Call, i int64) (string, error) {
		if i < math.MinInt8 || i > math.MaxInt8 {
			return "", sqlerr.New(sqlerr.NumericValueOutOfRange, `"char" out of range`)
		}
		return types.CharValue(byte(i)).Str, nil
	}))

	for _, t := range (takes{types.Int2, types.Int4}) {
		cast(t, types.Oid, Implicit, map1(oidOfInt4))
	}
	cast(types.Int8, types.Oid, Implicit, try1(oidOfInt8))
	cast(types.Oid, types.Int4, Assignment, map1(int4OfOid))
	cast(types.Oid, types.Int8, Assignment, nil)
}
