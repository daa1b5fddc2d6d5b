// Package types defines the SQL types: their identity in PostgreSQL's catalog,
// their text and binary forms, and their order.
//
// However many types there are, a value in flight has one of three
// representations: int64, float64 or an immutable string of bytes. Operators
// are written once for each representation, and a new type needs only a Type.
//
// To build an array, call [ArrayValue], or [Type.AppendItem] for each element and
// then [Shape.AppendTo]; to read one, [Type.ReadArray]. Records have [RecordOf],
// [Type.RecordValue] and [Type.ReadRecord].
package types

import (
	"cmp"
	"maps"
	"slices"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// OID identifies a catalog object. Built-in types have PostgreSQL's.
type OID uint32

// Rep is the representation of a type's values in flight.
type Rep uint8

// The representations, named after the field of Value that each one uses.
const (
	IntRep Rep = iota
	FloatRep
	StrRep
)

// Category groups the types that may stand in for each other when an overload
// or a common type is chosen. The values are those of pg_type.typcategory.
type Category byte

// The categories.
const (
	ArrayCategory     Category = 'A'
	BoolCategory      Category = 'B'
	CompositeCategory Category = 'C'
	DatetimeCategory  Category = 'D'
	EnumCategory      Category = 'E'
	NumericCategory   Category = 'N'
	PseudoCategory    Category = 'P'
	StringCategory    Category = 'S'
	TimespanCategory  Category = 'T'
	UserCategory      Category = 'U'
	UnknownCategory   Category = 'X'
	InternalCategory  Category = 'Z'
)

// Type describes one SQL type. Types are compared by pointer and never change.
// None of its functions is called with a NULL.
type Type struct {
	OID       OID
	ArrayOID  OID    // of the array of this type, or 0
	Name      string // as in pg_type: int4
	SQLName   string // as in messages: integer
	Size      int16  // bytes in PostgreSQL, or -1 if that varies
	Category  Category
	Preferred bool // within its category
	Rep       Rep
	Elem      *Type   // the element type, if this is an array
	Array     *Type   // the array of this type, if there is one
	Fields    []Field // the fields, if this is a record
	Labels    []Label // the values, if this is an enum

	// Parse reads the text form, which is valid UTF-8. The result may share its bytes.
	Parse func(style *Style, text string) (Value, error)
	// Format appends the text form. For an array or record whose text would
	// exceed MaxValueSize it panics with a *sqlerr.Error, which sqlerr.Recover reports.
	Format func(style *Style, dst []byte, v Value) []byte
	// Decode reads the binary form. The result may share its bytes.
	Decode func(data string) (Value, error)
	// Encode appends the binary form.
	Encode func(dst []byte, v Value) []byte

	// SortKey appends bytes that compare, for order and equality, as the value
	// does. It is nil unless the type is a StrRep whose own bytes do not.
	SortKey func(dst []byte, v string) []byte
	// Unordered marks a type with neither order nor equality.
	Unordered bool
	// Modifier is nil for a type that takes none.
	Modifier *Modifier
}

// NoMod is the type modifier that stands for none.
const NoMod int32 = -1

// Modifier handles a type's bracketed arguments, as in varchar(10). They are
// packed into an int32 exactly as PostgreSQL does, since drivers unpack it.
type Modifier struct {
	Pack func(args []int32) (int32, error)
	// Describe gives the type's SQL name with the modifier in it.
	Describe func(mod int32) string
	// Apply makes v fit. An explicit cast may cut what an assignment refuses.
	Apply func(v Value, mod int32, explicit bool) (Value, error)
	// Parse replaces the type's own if the modifier changes what a text means,
	// as in interval '1' day. Apply is still needed afterwards.
	Parse func(text string, mod int32) (Value, error)
}

func (t *Type) String() string { return t.SQLName }

// Describe gives the type's SQL name with a modifier.
func (t *Type) Describe(mod int32) string {
	if mod == NoMod || t.Modifier == nil {
		return t.SQLName
	}
	return t.Modifier.Describe(mod)
}

// ParseAs reads the text of a literal or a COPY field whose modifier is known. It does not apply the modifier.
func (t *Type) ParseAs(style *Style, text string, mod int32) (Value, error) {
	if t.Modifier != nil && t.Modifier.Parse != nil {
		return t.Modifier.Parse(text, mod)
	}
	return t.Parse(style, text)
}

// Fit applies a modifier to a value being assigned.
func (t *Type) Fit(v Value, mod int32) (Value, error) {
	if mod == NoMod || v.Null || t.Modifier == nil {
		return v, nil
	}
	return t.Modifier.Apply(v, mod, false)
}

// Text gives the text form of v, for messages.
func (t *Type) Text(style *Style, v Value) string {
	if v.Null {
		return "null"
	}
	return string(t.Format(style, nil, v))
}

var (
	byOID  = map[OID]*Type{}
	byName = map[string]*Type{}
)

// define adds a built-in type, and its array type, to the registry.
func define(t *Type) *Type {
	byOID[t.OID], byName[t.Name] = t, t
	if t.ArrayOID != 0 {
		array := AttachArray(t)
		byOID[array.OID], byName[array.Name] = array, array
	}
	return t
}

// ByOID returns the built-in type with that OID, or nil.
func ByOID(oid OID) *Type { return byOID[oid] }

// ByName returns the built-in type with that pg_type name, or nil.
func ByName(name string) *Type { return byName[name] }

// Builtins lists the built-in types by OID.
func Builtins() []*Type {
	return slices.SortedFunc(maps.Values(byOID), func(a, b *Type) int { return cmp.Compare(a.OID, b.OID) })
}

func errSyntax(sqlName, text string) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidTextRepresentation, `invalid input syntax for type %s: "%s"`, sqlName, text)
}

// checkSize verifies the length of a fixed-size binary value.
func checkSize(data string, size int) error {
	switch {
	case size == 1 && data == "":
		return sqlerr.New(sqlerr.ProtocolViolation, "no data left in message")
	case len(data) < size:
		return sqlerr.New(sqlerr.ProtocolViolation, "insufficient data left in message")
	case len(data) > size:
		return sqlerr.New(sqlerr.InvalidBinaryRepresentation, "incorrect binary data format")
	}
	return nil
}
