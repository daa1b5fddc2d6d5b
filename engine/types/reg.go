package types

import "strings"

// Names translates between OIDs and the names of objects, for the reg* types. t is one of those types.
type Names interface {
	Resolve(t *Type, name string) (OID, error)
	// NameOf returns the name that Resolve takes for an OID, or "" if no object has it.
	NameOf(t *Type, oid OID) string
}

// The types whose values are OIDs that read and show as names.
var (
	Regproc      = defineReg(24, 1008, "regproc")
	Regclass     = defineReg(2205, 2210, "regclass")
	Regtype      = defineReg(2206, 2211, "regtype")
	Regnamespace = defineReg(4089, 4090, "regnamespace")
	Regrole      = defineReg(4096, 4097, "regrole")

	RegTypes = []*Type{Regproc, Regclass, Regtype, Regnamespace, Regrole}
)

func defineReg(oid, arrayOID OID, name string) *Type {
	t := &Type{OID: oid, ArrayOID: arrayOID, Name: name, SQLName: name, Size: 4, Category: NumericCategory, Rep: IntRep, Decode: Oid.Decode, Encode: Oid.Encode}
	t.Parse = func(style *Style, text string) (Value, error) {
		switch {
		case text == "-":
			return IntValue(0), nil
		case text != "" && strings.Trim(text, "0123456789") == "" || style == nil || style.Names == nil:
			return Oid.Parse(style, text)
		}
		found, err := style.Names.Resolve(t, text)
		return IntValue(int64(found)), err
	}
	t.Format = func(style *Style, dst []byte, v Value) []byte {
		if v.Int == 0 {
			return append(dst, '-')
		}
		if style != nil && style.Names != nil {
			if found := style.Names.NameOf(t, OID(v.Int)); found != "" {
				return append(dst, found...)
			}
		}
		return formatInt(style, dst, v)
	}
	return define(t)
}
