package types

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// The string types. They sort by their bytes, as under collation C.
var (
	Text    = defineString(&Type{OID: 25, ArrayOID: 1009, Name: "text", SQLName: "text", Size: -1, Category: StringCategory, Preferred: true})
	Varchar = defineString(&Type{
		OID: 1043, ArrayOID: 1015, Name: "varchar", SQLName: "character varying", Size: -1, Category: StringCategory,
		Modifier: &Modifier{
			Pack:     func(args []int32) (int32, error) { return packLength("varchar", args) },
			Describe: func(mod int32) string { return fmt.Sprintf("character varying(%d)", mod-lengthModBias) },
			Apply: func(v Value, mod int32, explicit bool) (Value, error) {
				return cutToLength(v.Str, "character varying", int(mod-lengthModBias), explicit)
			},
		},
	})
	// Unknown is the type of a quoted literal or a parameter until its context gives it one.
	Unknown = defineString(&Type{OID: 705, Name: "unknown", SQLName: "unknown", Size: -2, Category: UnknownCategory})
)

func defineString(t *Type) *Type {
	t.Rep = StrRep
	t.Parse = func(_ *Style, text string) (Value, error) { return StrValue(text), nil }
	t.Format = func(_ *Style, dst []byte, v Value) []byte { return append(dst, v.Str...) }
	t.Decode = func(data string) (Value, error) { return StrValue(data), CheckEncoding(data) }
	t.Encode = func(dst []byte, v Value) []byte { return append(dst, v.Str...) }
	return define(t)
}

const (
	// lengthModBias is what PostgreSQL adds to a length to make it a modifier.
	lengthModBias = 4
	// MaxDeclaredLength is the greatest n of varchar(n).
	MaxDeclaredLength = 10 << 20
)

// LengthMod gives the modifier of varchar(length).
func LengthMod(length int) int32 { return int32(length) + lengthModBias }

// ModLength gives the n of a varchar(n) modifier.
func ModLength(mod int32) int { return int(mod - lengthModBias) }

func packLength(name string, args []int32) (int32, error) {
	switch {
	case len(args) != 1:
		return 0, sqlerr.New(sqlerr.InvalidParameterValue, "invalid type modifier")
	case args[0] < 1:
		return 0, sqlerr.New(sqlerr.InvalidParameterValue, "length for type %s must be at least 1", name)
	case args[0] > MaxDeclaredLength:
		return 0, sqlerr.New(sqlerr.InvalidParameterValue, "length for type %s cannot exceed %d", name, MaxDeclaredLength)
	}
	return LengthMod(int(args[0])), nil
}

// cutToLength keeps the first length characters. An assignment may lose only spaces.
func cutToLength(s, sqlName string, length int, explicit bool) (Value, error) {
	if len(s) <= length {
		return StrValue(s), nil
	}
	characters := 0
	for end := range s {
		if characters == length {
			if !explicit && strings.TrimRight(s[end:], " ") != "" {
				return Value{}, sqlerr.New(sqlerr.StringDataRightTruncation, "value too long for type %s(%d)", sqlName, length)
			}
			return StrValue(s[:end]), nil
		}
		characters++
	}
	return StrValue(s), nil
}

// CheckEncoding verifies that bytes from a client are UTF-8 with no NUL.
func CheckEncoding(s string) error {
	if utf8.ValidString(s) && strings.IndexByte(s, 0) < 0 {
		return nil
	}
	for {
		r, size := utf8.DecodeRuneInString(s)
		if r == 0 || r == utf8.RuneError && size == 1 {
			break
		}
		s = s[size:]
	}
	// Show as many bytes as the first one announces.
	size := 1
	switch {
	case s[0]&0xE0 == 0xC0:
		size = 2
	case s[0]&0xF0 == 0xE0:
		size = 3
	case s[0]&0xF8 == 0xF0:
		size = 4
	}
	return sqlerr.New(sqlerr.CharacterNotInRepertoire, `invalid byte sequence for encoding "UTF8": % #x`, s[:min(size, len(s))])
}
