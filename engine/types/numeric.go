package types

import (
	"fmt"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

// Numeric is the exact decimal type, held as decimal.Decimal.Pack writes it.
var Numeric = define(&Type{
	OID: 1700, ArrayOID: 1231, Name: "numeric", SQLName: "numeric", Size: -1,
	Category: NumericCategory, Rep: StrRep,
	Parse: func(_ *Style, text string) (Value, error) {
		d, err := decimal.Parse(text)
		return NumericValue(d), err
	},
	Format: func(_ *Style, dst []byte, v Value) []byte { return decimal.Unpack(v.Str).Format(dst) },
	Decode: func(data string) (Value, error) {
		d, err := decimal.Decode(data)
		return NumericValue(d), err
	},
	Encode:  func(dst []byte, v Value) []byte { return decimal.Unpack(v.Str).Encode(dst) },
	SortKey: func(dst []byte, v string) []byte { return decimal.Unpack(v).SortKey(dst) },
	Modifier: &Modifier{
		Pack: packNumericMod,
		Describe: func(mod int32) string {
			precision, scale := NumericPrecision(mod)
			return fmt.Sprintf("numeric(%d,%d)", precision, scale)
		},
		Apply: fitNumeric,
	},
})

// NumericValue wraps a numeric that passes its Check.
func NumericValue(d decimal.Decimal) Value {
	var buffer [24]byte
	return StrValue(string(d.Pack(buffer[:0])))
}

const (
	maxNumericPrecision = 1000
	// numericScaleBits is the width of the signed scale at the low end of a modifier.
	numericScaleBits = 11
)

// NumericPrecision gives the p and s of a numeric(p,s) modifier.
func NumericPrecision(mod int32) (precision, scale int) {
	mod -= lengthModBias
	return int(mod >> 16), int(mod << (32 - numericScaleBits) >> (32 - numericScaleBits))
}

func packNumericMod(args []int32) (int32, error) {
	var scale int32
	if len(args) == 2 {
		scale = args[1]
	}
	switch {
	case len(args) != 1 && len(args) != 2:
		return 0, sqlerr.New(sqlerr.InvalidParameterValue, "invalid NUMERIC type modifier")
	case args[0] < 1 || args[0] > maxNumericPrecision:
		return 0, sqlerr.New(sqlerr.InvalidParameterValue, "NUMERIC precision %d must be between 1 and %d", args[0], maxNumericPrecision)
	case scale < -maxNumericPrecision || scale > maxNumericPrecision:
		return 0, sqlerr.New(sqlerr.InvalidParameterValue, "NUMERIC scale %d must be between %d and %d", scale, -maxNumericPrecision, maxNumericPrecision)
	}
	return (args[0]<<16 | scale&(1<<numericScaleBits-1)) + lengthModBias, nil
}

func fitNumeric(v Value, mod int32, _ bool) (Value, error) {
	given := decimal.Unpack(v.Str)
	precision, scale := NumericPrecision(mod)
	d, err := given.Fit(precision, scale)
	if err != nil || given.Scale() == scale {
		return v, err
	}
	return NumericValue(d), nil
}
