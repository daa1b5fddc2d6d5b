package types

import (
	"encoding/hex"
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// Bytea is a string of any bytes, held as they are.
var Bytea = define(&Type{
	OID: 17, ArrayOID: 1001, Name: "bytea", SQLName: "bytea", Size: -1, Category: UserCategory, Rep: StrRep,
	Parse: func(_ *Style, text string) (Value, error) {
		decode := DecodeEscaped
		if digits, ok := strings.CutPrefix(text, `\x`); ok {
			decode, text = DecodeHex, digits
		}
		data, err := decode(make([]byte, 0, len(text)), text)
		return StrValue(string(data)), err
	},
	Format: func(style *Style, dst []byte, v Value) []byte {
		if style != nil && style.EscapesBytes {
			return appendEscaped(dst, v.Str)
		}
		return hex.AppendEncode(append(dst, `\x`...), []byte(v.Str))
	},
	Decode: func(data string) (Value, error) { return StrValue(data), nil },
	Encode: appendBytes,
})

func appendEscaped(dst []byte, data string) []byte {
	for _, c := range []byte(data) {
		switch {
		case c == '\\':
			dst = append(dst, c, c)
		case c < ' ' || c > '~':
			dst = append(dst, '\\', '0'+c>>6, '0'+c>>3&7, '0'+c&7)
		default:
			dst = append(dst, c)
		}
	}
	return dst
}

// DecodeHex appends the bytes that pairs of hexadecimal digits stand for. White space may separate the pairs.
func DecodeHex(dst []byte, text string) ([]byte, error) {
	for ; text != ""; text = text[1:] {
		if text[0] == ' ' || text[0] == '\n' || text[0] == '\t' || text[0] == '\r' {
			continue
		}
		high := hexDigit(text[0])
		if high >= 0 {
			if text = text[1:]; text == "" {
				return nil, sqlerr.New(sqlerr.InvalidParameterValue, "invalid hexadecimal data: odd number of digits")
			}
		}
		low := hexDigit(text[0])
		if low < 0 {
			r, _ := utf8.DecodeRuneInString(text)
			return nil, sqlerr.New(sqlerr.InvalidParameterValue, `invalid hexadecimal digit: "%c"`, r)
		}
		dst = append(dst, byte(high<<4|low))
	}
	return dst, nil
}

// hexDigit gives the value of a hexadecimal digit, or -1.
func hexDigit(c byte) int {
	switch lower := c | 0x20; {
	case '0' <= c && c <= '9':
		return int(c - '0')
	case 'a' <= lower && lower <= 'f':
		return int(lower-'a') + 10
	}
	return -1
}

// DecodeEscaped appends the bytes of text, in which \\ is a backslash and \ooo any byte.
func DecodeEscaped(dst []byte, text string) ([]byte, error) {
	for text != "" {
		b, isOctal := readOctalEscape(text, '3')
		switch {
		case isOctal:
			dst, text = append(dst, b), text[4:]
		case strings.HasPrefix(text, `\\`):
			dst, text = append(dst, '\\'), text[2:]
		case text[0] == '\\':
			return nil, sqlerr.New(sqlerr.InvalidTextRepresentation, "invalid input syntax for type bytea")
		default:
			dst, text = append(dst, text[0]), text[1:]
		}
	}
	return dst, nil
}
