package types

import (
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
)

// The JSON types are both held as their text form, which for jsonb is the one that jsontext.Normalize gives.
var (
	JSON = define(&Type{
		OID: 114, ArrayOID: 199, Name: "json", SQLName: "json", Size: -1, Category: UserCategory, Rep: StrRep, Unordered: true,
		Parse: parseJSON, Format: formatBytes, Encode: appendBytes,
		Decode: func(data string) (Value, error) { return decodeAsText(data, parseJSON) },
	})
	JSONB = define(&Type{
		OID: 3802, ArrayOID: 3807, Name: "jsonb", SQLName: "jsonb", Size: -1, Category: UserCategory, Rep: StrRep,
		Parse: parseJSONB, Format: formatBytes, Decode: decodeJSONB,
		Encode: func(dst []byte, v Value) []byte { return append(append(dst, jsonbVersion), v.Str...) },
		SortKey: func(dst []byte, v string) []byte {
			if v == "[]" {
				return dst // PostgreSQL ranks it below the scalars, but only at the top level
			}
			return appendJSONKey(dst, jsontext.Value(v))
		},
	})
)

// jsonbVersion is the first byte of the binary form.
const jsonbVersion = 1

func parseJSON(_ *Style, text string) (Value, error) { return StrValue(text), jsontext.Validate(text) }

func parseJSONB(_ *Style, text string) (Value, error) {
	normal, err := jsontext.Normalize(make([]byte, 0, 2*len(text)), text)
	if err != nil || string(normal) == text {
		return StrValue(text), err
	}
	return StrValue(string(normal)), nil
}

func decodeJSONB(data string) (Value, error) {
	switch {
	case data == "":
		return Value{}, checkSize(data, len("\x01{}"))
	case data[0] != jsonbVersion:
		return Value{}, sqlerr.New(sqlerr.InternalError, "unsupported jsonb version number %d", data[0])
	}
	return decodeAsText(data[1:], parseJSONB)
}

func decodeAsText(data string, parse func(*Style, string) (Value, error)) (Value, error) {
	if err := CheckEncoding(data); err != nil {
		return Value{}, err
	}
	return parse(nil, data)
}

// appendJSONKey orders values by kind, then containers by their length, then by their parts.
func appendJSONKey(dst []byte, v jsontext.Value) []byte {
	dst = append(dst, byte(v.Kind()))
	switch v.Kind() {
	case jsontext.Number:
		return Numeric.AppendKey(dst, NumericValue(v.Decimal()))
	case jsontext.Array, jsontext.Object:
		dst = appendInt(dst, int64(v.Len()), 4)
	default:
		return append(append(dst, v.Text()...), 0)
	}
	for key, part := range v.Parts() {
		if key != "" {
			dst = appendJSONKey(dst, key)
		}
		dst = appendJSONKey(dst, part)
	}
	return dst
}
