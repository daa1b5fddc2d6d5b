package builtin

import (
	"math"
	"strings"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	for _, t := range types.RegTypes {
		cast(t, types.Oid, Implicit, nil)
		cast(types.Oid, t, Implicit, nil)
		cast(types.Int2, t, Implicit, map1(oidOfInt4))
		cast(types.Int4, t, Implicit, map1(oidOfInt4))
		cast(types.Int8, t, Implicit, try1(oidOfInt8))
		cast(t, types.Int4, Assignment, map1(int4OfOid))
		cast(t, types.Int8, Assignment, nil)
		stable(function("to_"+t.Name, takes{types.Text}, t, ByRow(resolveOrNull)))
	}
	stable(cast(types.Text, types.Regclass, Implicit, viaText.Kernel))
	stable(cast(types.Varchar, types.Regclass, Implicit, viaText.Kernel))

	Register(&expr.Function{Name: "pg_typeof", Args: takes{types.Any}, Result: types.Regtype, Volatility: expr.Stable, TakesNulls: true,
		Kernel: ByRow(func(c *expr.Call, _ []types.Value) (types.Value, error) {
			return types.IntValue(int64(c.ArgTypes[0].OID)), nil
		})})
}

func oidOfInt4(i int64) int64   { return int64(uint32(i)) }
func int4OfOid(oid int64) int64 { return int64(int32(oid)) }

func oidOfInt8(_ *expr.Call, i int64) (int64, error) {
	if i < 0 || i > math.MaxUint32 {
		return 0, sqlerr.New(sqlerr.NumericValueOutOfRange, "OID out of range")
	}
	return i, nil
}

func resolveOrNull(c *expr.Call, args []types.Value) (types.Value, error) {
	oid, err := c.Env.Style.Names.Resolve(c.Result, args[0].Str)
	for _, missing := range []sqlerr.Code{sqlerr.UndefinedTable, sqlerr.UndefinedObject, sqlerr.UndefinedFunction, sqlerr.InvalidSchemaName} {
		if sqlerr.Is(err, missing) {
			return types.Null, nil
		}
	}
	return types.IntValue(int64(oid)), err
}

// SplitName reads a name that may have qualifiers, as the reg* types take it.
// A part without quotes is folded to lower case, and may hold any character but a dot or a space.
func SplitName(text string) (parts []string, err error) {
	const spaces = " \t\n\r\f"
	for more := true; more; {
		var part string
		if text = strings.TrimLeft(text, spaces); strings.HasPrefix(text, `"`) {
			part, text, _ = cutQuotedIdent(text)
		} else {
			end := strings.IndexAny(text+".", spaces+".")
			part, text = strings.Map(lowerASCII, text[:end]), text[end:]
		}
		if text, more = strings.CutPrefix(strings.TrimLeft(text, spaces), "."); part == "" || !more && text != "" {
			return nil, sqlerr.New(sqlerr.InvalidName, "invalid name syntax")
		}
		parts = append(parts, types.ClipName(part))
	}
	return parts, nil
}

func lowerASCII(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r + 'a' - 'A'
	}
	return r
}
