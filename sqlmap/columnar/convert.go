package columnar

import (
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
)

// Conversion makes a value of a file, which is not NULL, one of a table's column.
type Conversion func(types.Value) (types.Value, error)

// Convert returns the conversion between two columns, or nil if values need none.
// Mostly it is what COPY would make of the value's text.
func Convert(from, to Column, style *types.Style) Conversion {
	exact := *style
	exact.ExtraFloatDigits, exact.EscapesBytes = 1, false
	convert := conversion(from.Type, to.Type, to.Mod, &exact)
	switch {
	case to.Mod == types.NoMod:
		return convert
	case convert == nil:
		return func(v types.Value) (types.Value, error) { return to.Type.Fit(v, to.Mod) }
	}
	return func(v types.Value) (_ types.Value, err error) {
		if v, err = convert(v); err != nil {
			return v, err
		}
		return to.Type.Fit(v, to.Mod)
	}
}

func conversion(from, to *types.Type, mod int32, style *types.Style) Conversion {
	parse := func(text string) (types.Value, error) {
		if err := types.CheckEncoding(text); err != nil {
			return types.Null, err
		}
		return to.ParseAs(style, text, mod)
	}
	viaText := func(v types.Value) (types.Value, error) { return parse(from.Text(style, v)) }
	switch {
	case from == types.Text, from == types.JSON, from == types.Bytea && to.Category == types.StringCategory: // old writers do not mark strings
		return func(v types.Value) (types.Value, error) { return parse(v.Str) }
	case from.Elem != nil && to.Elem != nil:
		return eachItem(from, to, conversion(from.Elem, to.Elem, mod, style))
	case from == to, from.IsInteger() && to.IsInteger() && from.Size <= to.Size:
		return nil
	case from == types.Bytea && to == types.UUID:
		return func(v types.Value) (types.Value, error) { return to.Decode(v.Str) }
	case to == types.JSON, to == types.JSONB:
		return func(v types.Value) (types.Value, error) { return parse(string(appendJSON(nil, from, v))) }
	case from == types.JSONB && to.Elem != nil:
		return func(v types.Value) (types.Value, error) {
			return parse(string(AppendArrayLiteral(nil, jsontext.Of(v.Str))))
		}
	case to.IsInteger() && from.Category == types.NumericCategory:
		// A data frame holds integers as floats once one of them is missing.
		return func(v types.Value) (types.Value, error) {
			if n, ok := wholeNumber(from, v); ok && slices.Contains([]int64{0, -1}, n>>(8*to.Size-1)) {
				return types.IntValue(n), nil
			}
			return viaText(v)
		}
	}
	return viaText
}

func wholeNumber(t *types.Type, v types.Value) (int64, bool) {
	switch t.Rep {
	case types.IntRep:
		return v.Int, true
	case types.FloatRep:
		return int64(v.Float), v.Float == math.Trunc(v.Float) && math.Abs(v.Float) < 1<<63
	}
	if d := decimal.Unpack(v.Str); d.IsInteger() {
		return d.Int()
	}
	return 0, false
}

func eachItem(from, to *types.Type, convert Conversion) Conversion {
	if convert == nil {
		return nil
	}
	return func(v types.Value) (_ types.Value, err error) {
		array, items := from.ReadArray(v.Str), make([]byte, 0, len(v.Str))
		for _, item := range array.All() {
			if !item.Null {
				if item, err = convert(item); err != nil {
					return item, err
				}
			}
			items = to.Elem.AppendItem(items, item)
		}
		return types.StrValue(string(array.AppendTo(items))), nil
	}
}

// AppendArrayLiteral writes a JSON array as the text of an SQL array.
func AppendArrayLiteral(dst []byte, v jsontext.Value) []byte {
	switch v.Kind() {
	case jsontext.Null:
		return append(dst, "NULL"...)
	case jsontext.Array:
		dst = append(dst, '{')
		start := len(dst)
		for _, item := range v.Parts() {
			if len(dst) > start {
				dst = append(dst, ',')
			}
			dst = AppendArrayLiteral(dst, item)
		}
		return append(dst, '}')
	}
	return AppendArrayItem(dst, v.Text())
}

// AppendArrayItem quotes one element for the text of an SQL array.
func AppendArrayItem(dst []byte, text string) []byte {
	dst = append(dst, '"')
	for _, b := range []byte(text) {
		if b == '"' || b == '\\' {
			dst = append(dst, '\\')
		}
		dst = append(dst, b)
	}
	return append(dst, '"')
}
