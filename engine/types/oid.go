package types

import (
	"errors"
	"math"
	"strconv"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// Oid is the SQL type of an OID, held as an integer from 0 to 2³²-1.
var Oid = define(&Type{
	OID: 26, ArrayOID: 1028, Name: "oid", SQLName: "oid", Size: 4, Category: NumericCategory, Preferred: true, Rep: IntRep,
	Parse: func(_ *Style, text string) (Value, error) {
		i, err := strconv.ParseInt(trimSpace(text), 10, 64)
		switch {
		case errors.Is(err, strconv.ErrSyntax):
			return Value{}, errSyntax("oid", text)
		case i < math.MinInt32 || i > math.MaxUint32:
			return Value{}, sqlerr.New(sqlerr.NumericValueOutOfRange, `value "%s" is out of range for type oid`, text)
		}
		return IntValue(int64(uint32(i))), nil
	},
	Format: formatInt,
	Decode: func(data string) (Value, error) { return IntValue(int64(uint32(readInt(data)))), checkSize(data, 4) },
	Encode: func(dst []byte, v Value) []byte { return appendInt(dst, v.Int, 4) },
})
