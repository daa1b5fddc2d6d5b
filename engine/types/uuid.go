package types

import (
	"encoding/hex"
	"strings"
)

const uuidSize = 16

// UUID is held as its sixteen bytes.
var UUID = define(&Type{
	OID: 2950, ArrayOID: 2951, Name: "uuid", SQLName: "uuid", Size: uuidSize, Category: UserCategory, Rep: StrRep,
	Parse: parseUUID,
	Format: func(_ *Style, dst []byte, v Value) []byte {
		start := 0
		for _, end := range [...]int{4, 6, 8, 10} {
			dst, start = append(hex.AppendEncode(dst, []byte(v.Str[start:end])), '-'), end
		}
		return hex.AppendEncode(dst, []byte(v.Str[start:]))
	},
	Decode: func(data string) (Value, error) { return StrValue(data), checkSize(data, uuidSize) },
	Encode: appendBytes,
})

// parseUUID allows braces around the digits, and a hyphen after any group of four.
func parseUUID(_ *Style, text string) (Value, error) {
	digits := text
	if strings.HasPrefix(text, "{") && strings.HasSuffix(text, "}") {
		digits = text[1 : len(text)-1]
	}
	var id [uuidSize]byte
	for i := range id {
		if i > 0 && i%2 == 0 {
			digits = strings.TrimPrefix(digits, "-")
		}
		if len(digits) < 2 || hexDigit(digits[0]) < 0 || hexDigit(digits[1]) < 0 {
			return Value{}, errSyntax("uuid", text)
		}
		id[i], digits = byte(hexDigit(digits[0])<<4|hexDigit(digits[1])), digits[2:]
	}
	if digits != "" {
		return Value{}, errSyntax("uuid", text)
	}
	return StrValue(string(id[:])), nil
}
