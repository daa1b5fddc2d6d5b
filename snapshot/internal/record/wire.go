// Package record turns changes and catalogs into bytes and back, as
// docs/storage-format.md describes. Decoding keeps none of its input, and
// allocates in proportion to it.
package record

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/edgewire-db/edgewire/engine/types"
)

func appendCount(dst []byte, n int) []byte { return binary.AppendUvarint(dst, uint64(n)) }

func appendBool(dst []byte, b bool) []byte { return append(dst, byte(types.BoolInt(b))) }

func appendBytes[T string | []byte](dst []byte, data T) []byte {
	return append(appendCount(dst, len(data)), data...)
}

// The forms of a value. A zero of any type is an integer.
const (
	nullValue = iota
	intValue
	floatValue
	bytesValue
)

func appendValue(dst []byte, v types.Value) []byte {
	switch bits := math.Float64bits(v.Float); {
	case v.Null:
		return append(dst, nullValue)
	case v.Str != "":
		return appendBytes(append(dst, bytesValue), v.Str)
	case bits != 0:
		return binary.AppendUvarint(append(dst, floatValue), bits)
	}
	return binary.AppendVarint(append(dst, intValue), v.Int)
}

// input is bytes being decoded. After the first fault it yields only zeros.
type input struct {
	data []byte
	err  error
}

var errShort = errors.New("the data ends too soon")

func (in *input) fail(format string, args ...any) {
	if in.data = nil; in.err == nil {
		in.err = fmt.Errorf(format, args...)
	}
}

// finish returns the first fault, if there was one.
func (in *input) finish() error {
	if len(in.data) > 0 {
		in.fail("%d bytes are left over", len(in.data))
	}
	return in.err
}

func (in *input) uint(limit uint64) uint64 {
	n, size := binary.Uvarint(in.data)
	switch {
	case size <= 0:
		in.fail("%w", errShort)
	case n > limit:
		in.fail("the number %d is out of range", n)
	default:
		in.data = in.data[size:]
		return n
	}
	return 0
}

func (in *input) int() int64 {
	zigzag := in.uint(math.MaxUint64)
	return int64(zigzag>>1) ^ -int64(zigzag&1)
}

func (in *input) tag() int       { return int(in.uint(math.MaxInt8)) }
func (in *input) bool() bool     { return in.uint(1) == 1 }
func (in *input) oid() types.OID { return types.OID(in.uint(math.MaxUint32)) }

// count reads the length of a list whose items each take a byte or more.
func (in *input) count() int {
	n := in.uint(math.MaxInt64)
	if n > uint64(len(in.data)) {
		in.fail("%w", errShort)
		return 0
	}
	return int(n)
}

// bytes returns a view of the input.
func (in *input) bytes() (data []byte) {
	n := in.count()
	data, in.data = in.data[:n], in.data[n:]
	return data
}

func (in *input) string() string { return string(in.bytes()) }

func (in *input) value() types.Value {
	switch in.uint(bytesValue) {
	case intValue:
		return types.IntValue(in.int())
	case floatValue:
		return types.FloatValue(math.Float64frombits(in.uint(math.MaxUint64)))
	case bytesValue:
		return types.StrValue(in.string())
	}
	return types.Null
}

func appendList[T any](dst []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	dst = appendCount(dst, len(items))
	for _, item := range items {
		dst = appendItem(dst, item)
	}
	return dst
}

func readList[T any](in *input, readItem func(*input) T) (items []T) {
	for n := in.count(); n > 0 && in.err == nil; n-- {
		items = append(items, readItem(in))
	}
	return items
}
