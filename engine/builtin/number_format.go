package builtin

import (
	"github.com/edgewire-db/edgewire/engine/builtin/internal/numformat"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

func init() {
	for _, t := range (takes{types.Int4, types.Int8, types.Float4, types.Float8, types.Numeric}) {
		stable(function("to_char", takes{t, types.Text}, types.Text, nil)).NewKernel = withNumberPicture(numberToChar)
	}
	stable(function("to_number", takes{types.Text, types.Text}, types.Numeric, nil)).NewKernel = withNumberPicture(toNumber)
}

// withNumberPicture parses the second argument, but only when it differs from the last row's.
func withNumberPicture(f func(*expr.Call, *numformat.Picture, []types.Value) (types.Value, error)) func() expr.Kernel {
	return func() expr.Kernel {
		var format string
		var picture *numformat.Picture
		return ByRow(func(c *expr.Call, args []types.Value) (_ types.Value, err error) {
			if picture == nil || args[1].Str != format {
				format = args[1].Str
				if picture, err = numformat.Parse(format); err != nil {
					return types.Value{}, err
				}
			}
			return f(c, picture, args)
		})
	}
}

func numberToChar(c *expr.Call, picture *numformat.Picture, args []types.Value) (_ types.Value, err error) {
	t, d := c.ArgTypes[0], decimal.FromInt(args[0].Int)
	if t.Rep == types.FloatRep {
		c.Scratch, err = picture.AppendFloat(c.Scratch[:0], args[0].Float, reliableDigits[t])
		return types.StrValue(c.Keep(c.Scratch)), err
	}
	if t == types.Numeric {
		d = decimal.Unpack(args[0].Str)
	}
	if picture.IsRoman() {
		if _, err := numericToInteger(types.Int4, d); err != nil {
			return types.Value{}, err
		}
	}
	c.Scratch, err = picture.AppendDecimal(c.Scratch[:0], d)
	return types.StrValue(c.Keep(c.Scratch)), err
}

func toNumber(_ *expr.Call, picture *numformat.Picture, args []types.Value) (types.Value, error) {
	if args[1].Str == "" {
		return types.Null, nil
	}
	return numericResult(picture.Scan(args[0].Str))
}
