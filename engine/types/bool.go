package types

import "strings"

// Bool is boolean, held as 0 or 1.
var Bool = define(&Type{
	OID: 16, ArrayOID: 1000, Name: "bool", SQLName: "boolean", Size: 1,
	Category: BoolCategory, Preferred: true, Rep: IntRep,
	Parse: func(_ *Style, text string) (Value, error) {
		b, ok := ParseBool(trimSpace(text))
		if !ok {
			return Value{}, errSyntax("boolean", text)
		}
		return BoolValue(b), nil
	},
	Format: func(_ *Style, dst []byte, v Value) []byte { return append(dst, "ft"[v.Int]) },
	Decode: func(data string) (Value, error) { return BoolValue(data != "\x00"), checkSize(data, 1) },
	Encode: func(dst []byte, v Value) []byte { return append(dst, byte(v.Int)) },
})

// ParseBool reads a boolean as values, settings and options spell it: 1, 0,
// or any unambiguous prefix of true, false, yes, no, on or off.
func ParseBool(text string) (value, ok bool) {
	text = strings.ToLower(text)
	switch {
	case text == "" || text == "o":
		return false, false
	case text == "1" || text == "on" || strings.HasPrefix("true", text) || strings.HasPrefix("yes", text):
		return true, true
	}
	return false, text == "0" || strings.HasPrefix("false", text) || strings.HasPrefix("no", text) || strings.HasPrefix("off", text)
}
