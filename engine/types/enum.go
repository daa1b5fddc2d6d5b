package types

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// Label is one value of an enumerated type.
type Label struct {
	OID  OID
	Name string
	// Rank is how the value is held. Ranks rise in the type's order, with room between them for later labels.
	Rank int64
}

// NewEnum returns an enumerated type, with its array type. The labels are in order of rank.
func NewEnum(oid, arrayOID OID, name, sqlName string, labels []Label) *Type {
	ranks := make(map[string]int64, len(labels))
	for _, label := range labels {
		ranks[label.Name] = label.Rank
	}
	read := func(text string) (Value, error) {
		rank, found := ranks[text]
		if !found {
			return Value{}, sqlerr.New(sqlerr.InvalidTextRepresentation, `invalid input value for enum %s: "%s"`, sqlName, text)
		}
		return IntValue(rank), nil
	}
	write := func(dst []byte, v Value) []byte {
		at, found := slices.BinarySearchFunc(labels, v.Int, func(label Label, rank int64) int { return cmp.Compare(label.Rank, rank) })
		if !found {
			panic(sqlerr.New(sqlerr.InvalidBinaryRepresentation, "invalid internal value for enum %s", sqlName))
		}
		return append(dst, labels[at].Name...)
	}
	t := &Type{
		OID: oid, ArrayOID: arrayOID, Name: name, SQLName: sqlName, Size: 4, Category: EnumCategory, Rep: IntRep, Labels: labels,
		Parse: func(_ *Style, text string) (Value, error) { return read(text) }, Decode: read,
		Format: func(_ *Style, dst []byte, v Value) []byte { return write(dst, v) }, Encode: write,
	}
	AttachArray(t)
	return t
}
