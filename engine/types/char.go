package types

import (
	"fmt"
	"unicode/utf8"
)

// Char is "char", the one-byte code of the catalogs. It is held as that byte,
// or as the empty string if the byte is zero.
var Char = define(&Type{
	OID: 18, ArrayOID: 1002, Name: "char", SQLName: `"char"`, Size: 1, Category: InternalCategory, Rep: StrRep,
	Parse: func(_ *Style, text string) (Value, error) {
		if b, ok := readOctalEscape(text, '7'); ok && len(text) == 4 {
			return CharValue(b), nil
		}
		return StrValue(text[:min(len(text), 1)]), nil
	},
	Format: func(_ *Style, dst []byte, v Value) []byte {
		if v.Str != "" && v.Str[0] >= utf8.RuneSelf {
			return fmt.Appendf(dst, `\%03o`, v.Str[0])
		}
		return append(dst, v.Str...)
	},
	Decode: func(data string) (Value, error) { return CharValue(byte(readInt(data))), checkSize(data, 1) },
	Encode: func(dst []byte, v Value) []byte { return appendInt(dst, readInt(v.Str), 1) },
})

// CharValue wraps a "char".
func CharValue(b byte) Value {
	if b == 0 {
		return Value{}
	}
	return StrValue(string([]byte{b}))
}

// readOctalEscape reads a leading backslash and three octal digits, the first no greater than highest.
func readOctalEscape(s string, highest byte) (b byte, ok bool) {
	if len(s) < 4 || s[0] != '\\' || s[1] > highest {
		return 0, false
	}
	for _, digit := range []byte(s[1:4]) {
		if digit < '0' || digit > '7' {
			return 0, false
		}
		b = b<<3 | (digit - '0')
	}
	return b, true
}
