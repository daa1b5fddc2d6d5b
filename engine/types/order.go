package types

import (
	"encoding/binary"
	"math"
	"strings"
)

// FloatKey maps a float to an integer with PostgreSQL's order and equality:
// the two zeros are equal, and so are all NaNs, which rank above every number.
func FloatKey(f float64) int64 {
	if math.IsNaN(f) {
		return math.MaxInt64
	}
	bits := int64(math.Float64bits(f))
	if bits < 0 {
		return math.MinInt64 - bits
	}
	return bits
}

// AppendKey appends bytes that sort as v does, with NULL last. No key is a
// prefix of another, so the keys of several columns can be concatenated, and
// inverting a key's bytes reverses its order.
func (t *Type) AppendKey(dst []byte, v Value) []byte {
	if v.Null {
		return append(dst, nullKey)
	}
	dst = append(dst, valueKey)
	switch t.Rep {
	case IntRep:
		return appendIntKey(dst, v.Int)
	case FloatRep:
		return appendIntKey(dst, FloatKey(v.Float))
	}
	s := v.Str
	if t.SortKey != nil {
		s = string(t.SortKey(nil, s))
	}
	// A zero byte is followed by 0xFF inside the string and by 0 at its end.
	for {
		zero := strings.IndexByte(s, 0)
		if zero < 0 {
			return append(append(dst, s...), 0, 0)
		}
		dst = append(append(dst, s[:zero]...), 0, 0xFF)
		s = s[zero+1:]
	}
}

// AppendOrderedKey is AppendKey for any direction and place of NULL.
func (t *Type) AppendOrderedKey(dst []byte, v Value, descending, nullsFirst bool) []byte {
	switch start := len(dst); {
	case v.Null && nullsFirst:
		return append(dst, 0)
	case v.Null:
		return append(dst, 0xFF)
	case descending:
		dst = t.AppendKey(dst, v)
		for i := start + 1; i < len(dst); i++ {
			dst[i] = ^dst[i]
		}
		return dst
	}
	return t.AppendKey(dst, v)
}

// The first byte of a key.
const (
	valueKey = 1
	nullKey  = 2
)

func appendIntKey(dst []byte, i int64) []byte {
	return binary.BigEndian.AppendUint64(dst, uint64(i)^1<<63)
}
