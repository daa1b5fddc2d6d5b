package types

import (
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

func (t *Type) encodeArray(dst []byte, v Value) []byte {
	a, hasNull := t.ReadArray(v.Str), false
	for _, element := range a.All() {
		hasNull = hasNull || element.Null
	}
	dst = appendInt(appendInt(appendInt(dst, int64(a.Rank), 4), BoolInt(hasNull), 4), int64(t.Elem.OID), 4)
	for _, d := range a.Dims[:a.Rank] {
		dst = appendInt(appendInt(dst, int64(d.Length), 4), int64(d.Lower), 4)
	}
	for _, element := range a.All() {
		dst = t.Elem.appendSized(dst, element)
	}
	return dst
}

// wordReader reads the int32s of a binary form, and zeros once they run out.
type wordReader struct {
	data string
	err  error
}

func (r *wordReader) next() int32 {
	if len(r.data) < 4 {
		r.err = checkSize(r.data, 4)
		return 0
	}
	word := readInt(r.data[:4])
	r.data = r.data[4:]
	return int32(word)
}

func (t *Type) decodeArray(data string) (Value, error) {
	r := &wordReader{data: data}
	shape, err := t.decodeShape(r)
	if err != nil {
		return Value{}, err
	}
	items := make([]byte, 0, len(data))
	for i := range shape.Len() {
		element, size := Null, int(r.next())
		switch {
		case r.err != nil:
			return Value{}, r.err
		case size < -1 || size > len(r.data):
			return Value{}, errBinary("insufficient data left in message")
		case size >= 0:
			if element, err = t.Elem.Decode(r.data[:size]); sqlerr.Is(err, sqlerr.InvalidBinaryRepresentation) {
				return Value{}, errBinary("improper binary format in array element %d", i+1)
			} else if err != nil {
				return Value{}, err
			}
			r.data = r.data[size:]
		}
		items = t.Elem.AppendItem(items, element)
	}
	return StrValue(string(shape.AppendTo(items))), checkSize(r.data, 0)
}

func (t *Type) decodeShape(r *wordReader) (Shape, error) {
	shape := Shape{Rank: int(r.next())}
	flags, elem := r.next(), OID(r.next())
	switch {
	case shape.Rank < 0:
		return shape, errBinary("invalid number of dimensions: %d", shape.Rank)
	case shape.Rank > MaxRank:
		return shape, CheckRank(shape.Rank)
	case flags != 0 && flags != 1:
		return shape, errBinary("invalid array flags")
	case r.err != nil:
		return shape, r.err
	case elem != t.Elem.OID && elem < firstUnstableOID && t.Elem.OID < firstUnstableOID:
		name := "???"
		if given := ByOID(elem); given != nil {
			name = given.SQLName
		} else if elem == 0 {
			name = "-"
		}
		return shape, sqlerr.New(sqlerr.DatatypeMismatch, "binary data has array element type %d (%s) instead of expected %d (%s)",
			elem, name, t.Elem.OID, t.Elem)
	}
	for i := range shape.Rank {
		shape.Dims[i] = Dim{Length: r.next(), Lower: r.next()}
	}
	if r.err != nil {
		return shape, r.err
	}
	return shape, shape.Check()
}

// firstUnstableOID is where OIDs start to differ between servers, so that data
// from another one cannot be checked against them.
const firstUnstableOID = 10000

func errBinary(format string, args ...any) error {
	return sqlerr.New(sqlerr.InvalidBinaryRepresentation, format, args...)
}
