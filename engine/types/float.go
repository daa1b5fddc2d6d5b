package types

import (
	"bytes"
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// The floating-point types. A real is held as the float64 of the same value.
var (
	Float4 = define(&Type{
		OID: 700, ArrayOID: 1021, Name: "float4", SQLName: "real", Size: 4,
		Category: NumericCategory, Rep: FloatRep,
		Parse:  func(_ *Style, text string) (Value, error) { return parseFloat(text, "real", 32) },
		Format: func(style *Style, dst []byte, v Value) []byte { return formatFloat(style, dst, v.Float, 32, 6) },
		Decode: func(data string) (Value, error) {
			return FloatValue(float64(math.Float32frombits(uint32(readInt(data))))), checkSize(data, 4)
		},
		Encode: func(dst []byte, v Value) []byte {
			return appendInt(dst, int64(math.Float32bits(float32(v.Float))), 4)
		},
	})
	Float8 = define(&Type{
		OID: 701, ArrayOID: 1022, Name: "float8", SQLName: "double precision", Size: 8,
		Category: NumericCategory, Preferred: true, Rep: FloatRep,
		Parse:  func(_ *Style, text string) (Value, error) { return parseFloat(text, "double precision", 64) },
		Format: func(style *Style, dst []byte, v Value) []byte { return formatFloat(style, dst, v.Float, 64, 15) },
		Decode: func(data string) (Value, error) {
			return FloatValue(math.Float64frombits(uint64(readInt(data)))), checkSize(data, 8)
		},
		Encode: func(dst []byte, v Value) []byte { return appendInt(dst, int64(math.Float64bits(v.Float)), 8) },
	})
)

// quietNaN has the bits that PostgreSQL sends; math.NaN has others.
var quietNaN = math.Float64frombits(0x7FF8 << 48)

func parseFloat(text, sqlName string, bits int) (Value, error) {
	number := trimSpace(text)
	f, err := strconv.ParseFloat(number, bits)
	switch {
	case math.IsNaN(f) || err != nil && (strings.EqualFold(number, "-nan") || strings.EqualFold(number, "+nan")):
		return FloatValue(quietNaN), nil
	case errors.Is(err, strconv.ErrRange) || err == nil && f == 0 && hasNonZeroDigit(number):
		return Value{}, sqlerr.New(sqlerr.NumericValueOutOfRange, `"%s" is out of range for type %s`, text, sqlName)
	case err != nil || strings.Contains(number, "_"):
		return Value{}, errSyntax(sqlName, text)
	}
	return FloatValue(f), nil
}

// hasNonZeroDigit tells a number that underflowed from a true zero.
func hasNonZeroDigit(number string) bool {
	if exponent := strings.IndexAny(number, "eEpP"); exponent >= 0 {
		number = number[:exponent]
	}
	return strings.ContainsAny(number, "123456789")
}

// formatFloat appends f, in exponent form once its integer part has more than
// the type's reliable digits.
func formatFloat(style *Style, dst []byte, f float64, bits, digits int) []byte {
	size := math.Abs(f)
	switch {
	case math.IsNaN(f):
		return append(dst, "NaN"...)
	case math.IsInf(f, 1):
		return append(dst, "Infinity"...)
	case math.IsInf(f, -1):
		return append(dst, "-Infinity"...)
	case style.ExtraFloatDigits <= 0:
		return strconv.AppendFloat(dst, f, 'g', max(digits+style.ExtraFloatDigits, 1), 64)
	case size >= math.Pow10(digits):
		return appendLargeFloat(dst, f, bits)
	case size == 0 || size >= 1e-4 || bits == 32 && float32(size) == 1e-4:
		return strconv.AppendFloat(dst, f, 'f', -1, bits)
	}
	return strconv.AppendFloat(dst, f, 'e', -1, bits)
}

// appendLargeFloat appends the shortest text that is nearer to f than to any
// other float. Go also accepts a text exactly half way to a neighbour, which
// only large numbers can have; PostgreSQL does not.
func appendLargeFloat(dst []byte, f float64, bits int) []byte {
	text := strconv.AppendFloat(nil, f, 'e', -1, bits)
	decimals := max(bytes.IndexByte(text, 'e')-bytes.IndexAny(text, "123456789")-2, 0)
	for isHalfWay(string(text), f, bits) {
		decimals++
		text = strconv.AppendFloat(text[:0], f, 'e', decimals, bits)
	}
	return append(dst, text...)
}

func isHalfWay(text string, f float64, bits int) bool {
	decimal, _ := new(big.Rat).SetString(text)
	exact := new(big.Rat).SetFloat64(f)
	if decimal.Cmp(exact) == 0 {
		return false
	}
	mirrored := decimal.Sub(decimal.Add(decimal, decimal), exact)
	if bits == 32 {
		_, isFloat := mirrored.Float32()
		return isFloat
	}
	_, isFloat := mirrored.Float64()
	return isFloat
}
