package types

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// The types that only the system catalogs have columns of.
var (
	Int2Vector = defineVector(22, "int2vector", Int2)
	OidVector  = defineVector(30, "oidvector", Oid)
	Xid        = define(&Type{
		OID: 28, ArrayOID: 1011, Name: "xid", SQLName: "xid", Size: 4, Category: UserCategory, Rep: IntRep,
		Parse: Oid.Parse, Format: formatInt, Decode: Oid.Decode, Encode: Oid.Encode,
	})
	// ACLItem is held in its text form, grantee=privileges/grantor.
	ACLItem = defineString(&Type{OID: 1033, ArrayOID: 1034, Name: "aclitem", SQLName: "aclitem", Size: 12, Category: UserCategory})
	// NodeTree stands for an expression in the catalog, which pg_get_expr writes out.
	NodeTree = defineString(&Type{
		OID: 194, Name: "pg_node_tree", SQLName: "pg_node_tree", Size: -1, Category: InternalCategory,
		Parse: func(_ *Style, text string) (Value, error) { return refuseNodeTree(text) }, Decode: refuseNodeTree,
	})
)

func refuseNodeTree(string) (Value, error) {
	return Value{}, sqlerr.New(sqlerr.FeatureNotSupported, "cannot accept a value of type pg_node_tree")
}

// VectorValue makes an int2vector or an oidvector: an array that is numbered from 0.
func VectorValue(elem *Type, values ...Value) Value {
	var items []byte
	for _, v := range values {
		items = elem.AppendItem(items, v)
	}
	return StrValue(string(Shape{Rank: 1, Dims: [MaxRank]Dim{{Length: int32(len(values))}}}.AppendTo(items)))
}

func defineVector(oid OID, name string, elem *Type) *Type {
	t := &Type{OID: oid, Name: name, SQLName: name, Size: -1, Category: ArrayCategory, Rep: StrRep, Elem: elem}
	t.Decode, t.Encode, t.SortKey = t.decodeArray, t.encodeArray, t.appendArrayKey
	t.Parse = func(style *Style, text string) (Value, error) {
		var values []Value
		for _, word := range strings.Fields(text) {
			v, err := elem.Parse(style, word)
			if err != nil {
				return Value{}, err
			}
			values = append(values, v)
		}
		return VectorValue(elem, values...), nil
	}
	t.Format = func(style *Style, dst []byte, v Value) []byte {
		for i, element := range t.ReadArray(v.Str).All() {
			if i > 0 {
				dst = append(dst, ' ')
			}
			dst = elem.Format(style, dst, element)
		}
		return dst
	}
	return define(t)
}
