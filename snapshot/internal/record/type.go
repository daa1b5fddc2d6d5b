package record

import (
	"encoding/binary"

	"github.com/edgewire-db/edgewire/engine/types"
)

// The forms of a type. One that is not built in is spelled out wherever it is used.
const (
	builtinType = iota
	arrayType
	enumType
	recordType
)

// maxTypeDepth is far above the nesting of records that a statement can have.
const maxTypeDepth = 1 << 14

func appendType(dst []byte, t *types.Type) []byte {
	switch {
	case types.ByOID(t.OID) == t:
		return appendOID(append(dst, builtinType), t.OID)
	case t.Elem != nil:
		return appendType(append(dst, arrayType), t.Elem)
	case t.Category == types.EnumCategory:
		dst = appendOID(appendOID(append(dst, enumType), t.OID), t.ArrayOID)
		return appendList(appendBytes(appendBytes(dst, t.Name), t.SQLName), t.Labels, func(dst []byte, label types.Label) []byte {
			return binary.AppendVarint(appendBytes(appendOID(dst, label.OID), label.Name), label.Rank)
		})
	case t.Fields != nil:
		return appendList(append(dst, recordType), t.Fields, func(dst []byte, field types.Field) []byte {
			return appendType(appendBytes(dst, field.Name), field.Type)
		})
	}
	panic("record: the format has no place for the type " + t.Name)
}

func (d *Decoder) typ(in *input, depth int) (t *types.Type) {
	switch form := in.uint(recordType); {
	case in.err != nil || depth > maxTypeDepth:
	case form == builtinType:
		t = types.ByOID(in.oid())
	case form == arrayType:
		t = d.typ(in, depth+1).Array
	case form == enumType:
		t = d.enum(in)
	default:
		t = types.RecordOf(readList(in, func(in *input) types.Field { return types.Field{Name: in.string(), Type: d.typ(in, depth+1)} }))
	}
	if t == nil {
		in.fail("a type is unknown")
		return types.Unknown
	}
	return t
}

func (d *Decoder) enum(in *input) *types.Type {
	t := types.NewEnum(in.oid(), in.oid(), in.string(), in.string(), readList(in, func(in *input) types.Label {
		return types.Label{OID: in.oid(), Name: in.string(), Rank: in.int()}
	}))
	key := string(appendType(nil, t))
	if known := d.enums[key]; known != nil {
		return known
	}
	if d.enums == nil {
		d.enums = map[string]*types.Type{}
	}
	d.enums[key] = t
	return t
}
