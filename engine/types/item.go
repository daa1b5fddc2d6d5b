package types

import (
	"encoding/binary"
	"math"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// An item is one element of an array or field of a record, as it is held and stored:
//
//	IntRep, FloatRep   1 and eight big-endian bytes, or nine zeros for NULL
//	StrRep             the length plus one as a uvarint, and the bytes; or 0 for NULL
const fixedItemSize = 9

// AppendItem appends a value of type t as an element of an array or a field of a record.
func (t *Type) AppendItem(dst []byte, v Value) []byte {
	switch {
	case v.Null && t.Rep == StrRep:
		return append(dst, 0)
	case v.Null:
		return append(dst, make([]byte, fixedItemSize)...)
	case t.Rep == IntRep:
		return binary.BigEndian.AppendUint64(append(dst, 1), uint64(v.Int))
	case t.Rep == FloatRep:
		return binary.BigEndian.AppendUint64(append(dst, 1), math.Float64bits(v.Float))
	}
	return append(binary.AppendUvarint(dst, uint64(len(v.Str))+1), v.Str...)
}

// cutItem reads the first of some items.
func (t *Type) cutItem(items string) (v Value, rest string) {
	if t.Rep == StrRep {
		length, start := binary.Uvarint([]byte(items[:min(len(items), binary.MaxVarintLen32)]))
		if length == 0 {
			return Null, items[start:]
		}
		end := start + int(length) - 1
		return StrValue(items[start:end]), items[end:]
	}
	bits, rest := binary.BigEndian.Uint64([]byte(items[1:fixedItemSize])), items[fixedItemSize:]
	switch {
	case items[0] == 0:
		return Null, rest
	case t.Rep == IntRep:
		return IntValue(int64(bits)), rest
	}
	return FloatValue(math.Float64frombits(bits)), rest
}

// appendSized appends the binary form of an item after its length, which is -1 for NULL.
func (t *Type) appendSized(dst []byte, v Value) []byte {
	dst = appendInt(dst, -1, 4)
	if start := len(dst); !v.Null {
		dst = t.Encode(dst, v)
		binary.BigEndian.PutUint32(dst[start-4:], uint32(len(dst)-start))
	}
	return dst
}

// quoteItem puts double quotes around the text of an item, which is dst[start:],
// if it is empty or holds white space or any of special. Inside them a backslash
// is doubled, and a quote follows quoteEscape.
func quoteItem(dst []byte, start int, special string, quoteEscape byte) []byte {
	needed, escapes := len(dst) == start, 0
	for _, c := range dst[start:] {
		if c == '"' || c == '\\' {
			escapes++
		}
		needed = needed || isSpace(c) || strings.IndexByte(special, c) >= 0
	}
	// Each level of nesting doubles the escapes, so a small value can have a huge text.
	if err := CheckValueGrowth(start, len(dst)-start+escapes); err != nil {
		panic(sqlerr.From(err))
	}
	if !needed && escapes == 0 {
		return dst
	}
	from := len(dst) - 1
	dst = append(dst, make([]byte, escapes+2)...)
	to := len(dst) - 1
	for dst[to] = '"'; from >= start; from-- {
		c := dst[from]
		to--
		dst[to] = c
		switch c {
		case '"':
			to--
			dst[to] = quoteEscape
		case '\\':
			to--
			dst[to] = c
		}
	}
	dst[start] = '"'
	return dst
}

func isSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }
