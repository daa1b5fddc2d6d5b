package record

import (
	"encoding/binary"
	"fmt"
	"math"
	"reflect"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
)

// The catalog is plain data, and is stored as its structs are declared: each is
// a list of named fields, less those that are zero. So no field can be left out
// by mistake, and an old folder lacks a new one without harm. The names of the
// structs and fields are part of the format: docs/storage-format.md lists them,
// and a test holds the two together.

// objectKinds lists the structs that are catalog objects.
var objectKinds = []reflect.Type{
	reflect.TypeFor[catalog.Options](), reflect.TypeFor[catalog.Schema](), reflect.TypeFor[catalog.Table](),
	reflect.TypeFor[catalog.View](), reflect.TypeFor[catalog.Sequence](), reflect.TypeFor[catalog.Enum](),
	reflect.TypeFor[catalog.DefaultGrants](), reflect.TypeFor[catalog.Role](), reflect.TypeFor[catalog.SpaceAccess](),
}

func objectKind(name string) reflect.Type {
	for _, kind := range objectKinds {
		if kind.Name() == name {
			return kind
		}
	}
	return nil
}

func appendCatalogChange(dst []byte, change catalog.Change) []byte {
	if dst = appendOID(dst, change.OID); change.Object == nil {
		return appendBytes(dst, "")
	}
	object := reflect.ValueOf(change.Object).Elem()
	if objectKind(object.Type().Name()) == nil {
		panic(fmt.Sprintf("record: the format has no place for a %s", object.Type()))
	}
	return appendData(appendBytes(dst, object.Type().Name()), object)
}

func (d *Decoder) catalogChange(in *input) catalog.Change {
	oid, name := in.oid(), in.string()
	kind := objectKind(name)
	if kind == nil {
		if name != "" {
			in.fail("the kind of object %q is unknown", name)
		}
		return catalog.Change{OID: oid}
	}
	object := reflect.New(kind)
	d.data(in, object.Elem())
	return catalog.Change{OID: oid, Object: object.Interface().(catalog.Object)}
}

func appendData(dst []byte, v reflect.Value) []byte {
	switch special := v.Interface().(type) {
	case *types.Type:
		return appendType(dst, special)
	case types.Value:
		return appendValue(dst, special)
	}
	switch kind := v.Kind(); {
	case kind == reflect.Bool:
		return appendBool(dst, v.Bool())
	case v.CanInt():
		return binary.AppendVarint(dst, v.Int())
	case v.CanUint():
		return binary.AppendUvarint(dst, v.Uint())
	case kind == reflect.String:
		return appendBytes(dst, v.String())
	case kind == reflect.Pointer: // a field, which is left out if nil
		return appendData(dst, v.Elem())
	case kind == reflect.Slice:
		dst = appendCount(dst, v.Len())
		for i := range v.Len() {
			dst = appendData(dst, v.Index(i))
		}
		return dst
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if field := v.Field(i); !isZero(field) {
				dst = appendData(appendBytes(dst, v.Type().Field(i).Name), field)
			}
		}
		return appendBytes(dst, "")
	}
	panic(fmt.Sprintf("record: the format has no place for a %s", v.Type()))
}

// isZero is IsZero, except that it tells -0.0 from 0.
func isZero(v reflect.Value) bool {
	if value, ok := v.Interface().(types.Value); ok {
		return value.Identical(types.Value{})
	}
	return v.IsZero()
}

func (d *Decoder) data(in *input, v reflect.Value) {
	switch special := v.Addr().Interface().(type) {
	case **types.Type:
		*special = d.typ(in, 0)
		return
	case *types.Value:
		*special = in.value()
		return
	}
	switch kind := v.Kind(); {
	case kind == reflect.Bool:
		v.SetBool(in.bool())
	case v.CanInt():
		v.SetInt(in.int())
	case v.CanUint():
		v.SetUint(in.uint(math.MaxUint64))
	case kind == reflect.String:
		v.SetString(in.string())
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		d.data(in, v.Elem())
	case kind == reflect.Slice:
		n := in.count()
		v.Set(reflect.MakeSlice(v.Type(), n, n))
		for i := range n {
			d.data(in, v.Index(i))
		}
	default:
		for name := in.string(); name != ""; name = in.string() {
			if field := v.FieldByName(name); field.CanSet() {
				d.data(in, field)
			} else {
				in.fail("a %s has no field %q", v.Type().Name(), name)
			}
		}
	}
}
