package types

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/limits"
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
	// Bpchar is char(n). A value keeps its padding, which no comparison sees.
	Bpchar = defineString(&Type{
		OID: 1042, ArrayOID: 1014, Name: "bpchar", SQLName: "character", Size: -1, Category: StringCategory,
		SortKey: func(dst []byte, v string) []byte { return append(dst, Unpad(v)...) },
		Modifier: &Modifier{
			Pack:     func(args []int32) (int32, error) { return packLength("char", args) },
			Describe: func(mod int32) string { return fmt.Sprintf("character(%d)", ModLength(mod)) },
			Apply:    padToLength,
		},
	})
	// Name is the type of identifiers in the catalogs.
	Name = defineString(&Type{
		OID: 19, ArrayOID: 1003, Name: "name", SQLName: "name", Size: MaxNameLength + 1, Category: StringCategory,
		Parse:  func(_ *Style, text string) (Value, error) { return StrValue(ClipName(text)), nil },
		Decode: decodeName,
	})
	// Unknown is the type of a quoted literal or a parameter until its context gives it one.
	Unknown = defineString(&Type{OID: 705, Name: "unknown", SQLName: "unknown", Size: -2, Category: UnknownCategory})
)

func defineString(t *Type) *Type {
	t.Rep = StrRep
	if t.Parse == nil {
		t.Parse = func(_ *Style, text string) (Value, error) { return StrValue(text), nil }
		t.Decode = func(data string) (Value, error) { return StrValue(data), CheckEncoding(data) }
	}
	t.Format, t.Encode = formatBytes, appendBytes
	return define(t)
}

// formatBytes is the Format of a type that is held in its text form.
func formatBytes(_ *Style, dst []byte, v Value) []byte { return append(dst, v.Str...) }

// appendBytes is the Encode of a type that is held in its binary form.
func appendBytes(dst []byte, v Value) []byte { return append(dst, v.Str...) }

const (
	// lengthModBias is what PostgreSQL adds to a length to make it a modifier.
	lengthModBias = 4
	// MaxDeclaredLength is the greatest n of varchar(n).
	MaxDeclaredLength = 10 << 20
	// MaxNameLength is the most bytes in a name.
	MaxNameLength = 63
	// MaxValueSize is the most bytes in a value of any type, however the server is set up.
	MaxValueSize = limits.MostValueSize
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

func padToLength(v Value, mod int32, explicit bool) (Value, error) {
	if missing := ModLength(mod) - utf8.RuneCountInString(v.Str); missing >= 0 {
		return StrValue(v.Str + strings.Repeat(" ", missing)), nil
	}
	return cutToLength(v.Str, "character", ModLength(mod), explicit)
}

// Unpad drops the trailing spaces of a char(n).
func Unpad(s string) string { return strings.TrimRight(s, " ") }

// ClipName cuts s, between characters, to the length of a name.
func ClipName(s string) string {
	if len(s) <= MaxNameLength {
		return s
	}
	end := MaxNameLength
	for end > 0 && !utf8.RuneStart(s[end]) {
		end--
	}
	return s[:end]
}

func decodeName(data string) (Value, error) {
	err := CheckEncoding(data)
	if err == nil && len(data) > MaxNameLength {
		err = sqlerr.New(sqlerr.NameTooLong, "identifier too long").WithDetail("Identifier must be less than %d characters.", MaxNameLength+1)
	}
	return StrValue(data), err
}

// CheckValueLength refuses a value of more bytes than limits.ValueSize.
func CheckValueLength(size int) error {
	if size > limits.ValueSize.Get() {
		return errValueLength()
	}
	return nil
}

func errValueLength() error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "requested length too large").
		WithDetail("A value may have at most %d bytes (--max-value-size).", limits.ValueSize.Get())
}

// CheckValueSize refuses a value that is too long, or that there is no memory to build, keep and send. Call it before allocating.
func CheckValueSize(size int) error {
	const copies = 4
	if err := CheckValueLength(size); err != nil {
		return err
	}
	return limits.Admit(copies * int64(size))
}

// CheckValueGrowth is CheckValueSize for a value that is built piece by piece.
func CheckValueGrowth(size, more int) error {
	const framing = 16 // what an array may add to a piece
	if err := CheckValueLength(size + more); err != nil {
		return err
	}
	return limits.AdmitGrowth(size, size+more+framing)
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
