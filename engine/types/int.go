package types

import (
	"errors"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// The integer types.
var (
	Int2 = defineInt(21, 1005, "int2", "smallint", 2)
	Int4 = defineInt(23, 1007, "int4", "integer", 4)
	Int8 = defineInt(20, 1016, "int8", "bigint", 8)
)

func defineInt(oid, arrayOID OID, name, sqlName string, size int) *Type {
	return define(&Type{
		OID: oid, ArrayOID: arrayOID, Name: name, SQLName: sqlName, Size: int16(size),
		Category: NumericCategory, Rep: IntRep,
		Parse: func(_ *Style, text string) (Value, error) {
			i, err := strconv.ParseInt(trimSpace(text), 10, size*8)
			switch {
			case err == nil:
				return IntValue(i), nil
			case errors.Is(err, strconv.ErrRange):
				return Value{}, sqlerr.New(sqlerr.NumericValueOutOfRange, `value "%s" is out of range for type %s`, text, sqlName)
			}
			return Value{}, errSyntax(sqlName, text)
		},
		Format: formatInt,
		Decode: func(data string) (Value, error) { return IntValue(readInt(data)), checkSize(data, size) },
		Encode: func(dst []byte, v Value) []byte { return appendInt(dst, v.Int, size) },
	})
}

// IsInteger reports whether t is smallint, integer or bigint.
func (t *Type) IsInteger() bool { return t == Int2 || t == Int4 || t == Int8 }

func formatInt(_ *Style, dst []byte, v Value) []byte { return strconv.AppendInt(dst, v.Int, 10) }

// readInt reads all of data as a signed big-endian integer.
func readInt(data string) int64 {
	if data == "" {
		return 0
	}
	i := int64(int8(data[0]))
	for _, b := range []byte(data[1:]) {
		i = i<<8 | int64(b)
	}
	return i
}

// appendInt appends the low size bytes of i, big-endian.
func appendInt(dst []byte, i int64, size int) []byte {
	for shift := size*8 - 8; shift >= 0; shift -= 8 {
		dst = append(dst, byte(i>>shift))
	}
	return dst
}

// trimSpace drops the ASCII white space that input functions allow around a value.
func trimSpace(text string) string {
	if text != "" && text[0] > ' ' && text[len(text)-1] > ' ' {
		return text
	}
	return strings.Trim(text, " \t\n\r\v\f")
}
