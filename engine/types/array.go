package types

import (
	"iter"
	"math"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// An array is held and stored as
//
//	item …                 the elements, the last subscript varying fastest
//	length, lower bound …  two big-endian int32 for each dimension
//	rank                   one byte: the number of dimensions, 0 for the empty array
//
// The shape comes last so that an array can be built before its length is known.
const dimSize = 8

// The limits of an array.
const (
	MaxRank        = 6
	MaxArrayLength = 1<<27 - 1
)

// Dim is one dimension of an array.
type Dim struct{ Length, Lower int32 }

// Upper gives the greatest subscript.
func (d Dim) Upper() int32 { return d.Lower + d.Length - 1 }

// Shape is the dimensions of an array. Those from Rank on are zero.
type Shape struct {
	Rank int
	Dims [MaxRank]Dim
}

// ListShape gives the shape of a one-dimensional array that is numbered from 1.
func ListShape(length int) Shape {
	return Shape{Rank: 1, Dims: [MaxRank]Dim{{Length: int32(length), Lower: 1}}}
}

// Len gives the number of elements.
func (s Shape) Len() int {
	length := min(s.Rank, 1)
	for _, d := range s.Dims[:s.Rank] {
		length *= int(d.Length)
	}
	return length
}

// Check refuses a shape that has too many elements, or subscripts that overflow.
func (s Shape) Check() error {
	length := 1
	for _, d := range s.Dims[:s.Rank] {
		if length *= int(d.Length); d.Length < 0 || length > math.MaxInt32 {
			return errArrayLength()
		}
	}
	if length > MaxArrayLength {
		return errArrayLength()
	}
	for _, d := range s.Dims[:s.Rank] {
		if int64(d.Lower)+int64(d.Length) > math.MaxInt32 {
			return sqlerr.New(sqlerr.ProgramLimitExceeded, "array lower bound is too large: %d", d.Lower)
		}
	}
	return nil
}

func errArrayLength() error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "array size exceeds the maximum allowed (%d)", MaxArrayLength)
}

// CheckRank refuses more dimensions than an array may have.
func CheckRank(rank int) error {
	if rank > MaxRank {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "number of array dimensions (%d) exceeds the maximum allowed (%d)", rank, MaxRank)
	}
	return nil
}

// AppendTo makes an array of s.Len() items.
func (s Shape) AppendTo(items []byte) []byte {
	if s.Len() == 0 {
		return append(items, 0)
	}
	for _, d := range s.Dims[:s.Rank] {
		items = appendInt(appendInt(items, int64(d.Length), 4), int64(d.Lower), 4)
	}
	return append(items, byte(s.Rank))
}

// ArrayValue makes a one-dimensional array of values of type elem.
func ArrayValue(elem *Type, values ...Value) Value {
	var items []byte
	for _, v := range values {
		items = elem.AppendItem(items, v)
	}
	return StrValue(string(ListShape(len(values)).AppendTo(items)))
}

// Array is a view of an array value.
type Array struct {
	Shape
	Elem *Type
	// Items holds the elements as AppendItem writes them, so two arrays' can be concatenated.
	Items string
}

// ReadArray views a value of the array type t. It takes the Str of a NULL for an empty array.
func (t *Type) ReadArray(v string) Array {
	a := Array{Elem: t.Elem}
	if v == "" {
		return a
	}
	a.Rank = int(v[len(v)-1])
	end := len(v) - 1 - a.Rank*dimSize
	a.Items = v[:end]
	for i := range a.Rank {
		dim := v[end+i*dimSize:]
		a.Dims[i] = Dim{Length: int32(readInt(dim[:4])), Lower: int32(readInt(dim[4:dimSize]))}
	}
	return a
}

// All yields every element with its offset, which counts from 0 whatever the bounds.
func (a Array) All() iter.Seq2[int, Value] {
	return func(yield func(int, Value) bool) {
		for i, items := 0, a.Items; items != ""; i++ {
			var v Value
			if v, items = a.Elem.cutItem(items); !yield(i, v) {
				return
			}
		}
	}
}

// At gives the element at an offset below a.Len().
func (a Array) At(offset int) Value {
	_, items := a.Elem.SplitItems(a.Items, offset)
	v, _ := a.Elem.cutItem(items)
	return v
}

// SplitItems splits items of type t after the first count.
func (t *Type) SplitItems(items string, count int) (head, tail string) {
	if t.Rep != StrRep {
		return items[:count*fixedItemSize], items[count*fixedItemSize:]
	}
	for tail = items; count > 0; count-- {
		_, tail = t.cutItem(tail)
	}
	return items[:len(items)-len(tail)], tail
}

// AttachArray makes the array type of elem, which has its ArrayOID and is not in use yet.
func AttachArray(elem *Type) *Type {
	t := &Type{
		OID: elem.ArrayOID, Name: "_" + elem.Name, SQLName: elem.SQLName + "[]", Size: -1,
		Category: ArrayCategory, Rep: StrRep, Elem: elem, Unordered: elem.Unordered,
	}
	t.Parse, t.Format, t.Decode, t.Encode, t.SortKey = t.parseArray, t.formatArray, t.decodeArray, t.encodeArray, t.appendArrayKey
	if elem.Modifier != nil {
		t.Modifier = &Modifier{
			Pack:     elem.Modifier.Pack,
			Describe: func(mod int32) string { return elem.Describe(mod) + "[]" },
			Apply:    t.fitElements,
		}
	}
	elem.Array = t
	return t
}

func (t *Type) fitElements(v Value, mod int32, explicit bool) (_ Value, err error) {
	a, items := t.ReadArray(v.Str), make([]byte, 0, len(v.Str))
	for _, element := range a.All() {
		if !element.Null {
			if element, err = t.Elem.Modifier.Apply(element, mod, explicit); err != nil {
				return Value{}, err
			}
		}
		if err = CheckValueGrowth(len(items), len(element.Str)); err != nil {
			return Value{}, err
		}
		items = t.Elem.AppendItem(items, element)
	}
	return StrValue(string(a.AppendTo(items))), nil
}

// appendArrayKey orders arrays by their elements, and only then by their shapes.
func (t *Type) appendArrayKey(dst []byte, v string) []byte {
	a := t.ReadArray(v)
	for _, element := range a.All() {
		dst = t.Elem.AppendKey(dst, element)
	}
	dst = append(dst, 0, byte(a.Rank))
	for _, d := range a.Dims[:a.Rank] {
		dst = appendInt(dst, int64(d.Length), 4)
	}
	for _, d := range a.Dims[:a.Rank] {
		dst = appendInt(dst, int64(d.Lower)-math.MinInt32, 4)
	}
	return dst
}
