package types

import (
	"fmt"
	"iter"
	"runtime"
	"slices"
	"sync"
	"weak"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

const recordOID, recordArrayOID = 2249, 2287

// Record stands in a function's signature for any of the types that RecordOf gives.
var Record = define(&Type{OID: recordOID, Name: "record", SQLName: "record", Size: -1, Category: PseudoCategory, Rep: StrRep})

// Field is one field of a record type.
type Field struct {
	Name string
	Type *Type
}

// records interns record types. Clients choose their fields, so it lets go of those that no plan uses.
var records = struct {
	sync.Mutex
	byFields map[string]weak.Pointer[Type]
}{byFields: map[string]weak.Pointer[Type]{}}

// RecordOf gives the anonymous row type with those fields, the same one for
// equal fields. A record is held as one item for each field.
func RecordOf(fields []Field) *Type {
	var key []byte
	for _, f := range fields {
		key = fmt.Appendf(key, "%q%p", f.Name, f.Type)
	}
	records.Lock()
	defer records.Unlock()
	t := records.byFields[string(key)].Value()
	if t == nil {
		t = newRecord(fields)
		records.byFields[string(key)] = weak.Make(t)
		runtime.AddCleanup(t, forgetRecord, string(key))
	}
	return t
}

func forgetRecord(key string) {
	records.Lock()
	defer records.Unlock()
	if records.byFields[key].Value() == nil {
		delete(records.byFields, key)
	}
}

func newRecord(fields []Field) *Type {
	refuse := func(string) (Value, error) {
		return Value{}, sqlerr.New(sqlerr.FeatureNotSupported, "input of anonymous composite types is not implemented")
	}
	t := &Type{
		OID: recordOID, ArrayOID: recordArrayOID, Name: "record", SQLName: "record", Size: -1, Category: PseudoCategory, Rep: StrRep,
		Fields:    append([]Field{}, fields...),
		Unordered: slices.ContainsFunc(fields, func(f Field) bool { return f.Type.Unordered }),
		Parse:     func(_ *Style, text string) (Value, error) { return refuse(text) },
		Decode:    refuse,
	}
	t.Format, t.Encode, t.SortKey = t.formatRecord, t.encodeRecord, t.appendRecordKey
	AttachArray(t)
	return t
}

// IsRecord reports whether t is a row type, with any number of Fields.
func (t *Type) IsRecord() bool { return t.Fields != nil }

// RecordValue makes a value of the record type t.
func (t *Type) RecordValue(values ...Value) Value {
	var items []byte
	for i, f := range t.Fields {
		items = f.Type.AppendItem(items, values[i])
	}
	return StrValue(string(items))
}

// ReadRecord yields the index and value of each field of a value of the record type t.
func (t *Type) ReadRecord(v string) iter.Seq2[int, Value] {
	return func(yield func(int, Value) bool) {
		items := v
		for i, f := range t.Fields {
			var field Value
			if field, items = f.Type.cutItem(items); !yield(i, field) {
				return
			}
		}
	}
}

func (t *Type) formatRecord(style *Style, dst []byte, v Value) []byte {
	dst = append(dst, '(')
	for i, field := range t.ReadRecord(v.Str) {
		if i > 0 {
			dst = append(dst, ',')
		}
		if !field.Null {
			dst = quoteItem(t.Fields[i].Type.Format(style, dst, field), len(dst), "(),", '"')
		}
	}
	return append(dst, ')')
}

func (t *Type) encodeRecord(dst []byte, v Value) []byte {
	dst = appendInt(dst, int64(len(t.Fields)), 4)
	for i, field := range t.ReadRecord(v.Str) {
		fieldType := t.Fields[i].Type
		dst = fieldType.appendSized(appendInt(dst, int64(fieldType.OID), 4), field)
	}
	return dst
}

func (t *Type) appendRecordKey(dst []byte, v string) []byte {
	for i, field := range t.ReadRecord(v) {
		dst = t.Fields[i].Type.AppendKey(dst, field)
	}
	return dst
}
