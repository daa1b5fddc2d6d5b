package store

import (
	"math"
	"math/bits"
	"slices"
	"strings"
	"unsafe"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/bitutil"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// encode stores values of type t, of which there is at least one, in the
// smallest form that suits them. It overwrites the slots of their NULLs.
func encode(t *types.Type, values *vector.Vector) *Column {
	validity, known := validityOf(values)
	if known < 0 {
		return nullColumn
	}
	filler := values.Get(known)
	for row, isNull := range values.Nulls {
		if isNull {
			values.Set(int32(row), filler)
		}
	}
	switch {
	case t == types.Vertex:
		return vertexColumn(narrow[uint32](values.Ints))
	case validity == nil && isConstant(values):
		filler.Str = strings.Clone(filler.Str) // it may be a small part of a large buffer
		return constantColumn(filler)
	case validity == nil && t.Rep == types.IntRep && isCounting(values.Ints):
		return countingColumn(filler.Int, values.Len())
	case t.Rep == types.IntRep:
		return arrayColumn(integerArray(values.Ints, validity))
	case t.Rep == types.FloatRep:
		return arrayColumn(numberArray(arrow.PrimitiveTypes.Float64, slices.Clone(values.Floats), validity))
	}
	if words, codes := dictionaryOf(values.Strs); words != nil {
		indices, dictionary := integerArray(codes, validity), bytesArray(t, words, nil)
		kind := &arrow.DictionaryType{IndexType: indices.DataType(), ValueType: dictionary.DataType()}
		return arrayColumn(array.NewDictionaryArray(kind, indices, dictionary))
	}
	return arrayColumn(bytesArray(t, values.Strs, validity))
}

// validityOf returns Arrow's validity bitmap, or nil if no row is NULL, and
// the first row that is not NULL, or -1.
func validityOf(values *vector.Vector) (validity *memory.Buffer, known int32) {
	if !slices.Contains(values.Nulls, true) {
		return nil, 0
	}
	bitmap := make([]byte, bitutil.BytesForBits(int64(len(values.Nulls))))
	for row, isNull := range values.Nulls {
		bitutil.SetBitTo(bitmap, row, !isNull)
	}
	return memory.NewBufferBytes(bitmap), int32(slices.Index(values.Nulls, false))
}

func isConstant(values *vector.Vector) bool {
	return !slices.ContainsFunc(values.Ints, func(i int64) bool { return i != values.Ints[0] }) &&
		!slices.ContainsFunc(values.Strs, func(s string) bool { return s != values.Strs[0] }) &&
		!slices.ContainsFunc(values.Floats, func(f float64) bool { return math.Float64bits(f) != math.Float64bits(values.Floats[0]) })
}

func isCounting[T storedInteger](values []T) bool {
	for i := 1; i < len(values); i++ {
		if values[i] != values[i-1]+1 || values[i] < values[i-1] {
			return false
		}
	}
	return true
}

// dictionaryOf returns the distinct strings and each row's code, or nil if there are too many to pay.
func dictionaryOf(values []string) (words []string, codes []int64) {
	const minRows, rowsPerWord = 256, 8
	if len(values) < minRows {
		return nil, nil
	}
	limit := min(len(values)/rowsPerWord, math.MaxInt16)
	index := map[string]int64{}
	for _, value := range values {
		code, found := index[value]
		if !found {
			if len(words) == limit {
				return nil, nil
			}
			code, words = int64(len(words)), append(words, value)
			index[value] = code
		}
		if codes = append(codes, code); len(codes) == limit && len(words) < limit/2 { // it is likely to pay
			codes = append(bulk.Make[int64](len(values))[:0], codes...)
		}
	}
	return words, codes
}

// widthOf returns the fewest bytes that hold each of some integers.
func widthOf(values ...int64) int {
	// Folding negative values onto positive ones leaves one bound to test.
	var magnitude int64
	for _, value := range values {
		magnitude |= value ^ value>>63
	}
	return 1 << bits.Len(uint(bits.Len64(uint64(magnitude))/8))
}

func integerArray(values []int64, validity *memory.Buffer) arrow.Array {
	switch widthOf(values...) {
	case 1:
		return numberArray(arrow.PrimitiveTypes.Int8, narrow[int8](values), validity)
	case 2:
		return numberArray(arrow.PrimitiveTypes.Int16, narrow[int16](values), validity)
	case 4:
		return numberArray(arrow.PrimitiveTypes.Int32, narrow[int32](values), validity)
	}
	return numberArray(arrow.PrimitiveTypes.Int64, slices.Clone(values), validity)
}

func narrow[T storedInteger](values []int64) []T {
	narrowed := bulk.Make[T](len(values))
	for i, value := range values {
		narrowed[i] = T(value)
	}
	return narrowed
}

func numberArray[T storedInteger | float64](kind arrow.DataType, values []T, validity *memory.Buffer) arrow.Array {
	return newArray(kind, len(values), validity, bufferOf(values))
}

func bytesArray(t *types.Type, values []string, validity *memory.Buffer) arrow.Array {
	stored := func(row int) string {
		if validity != nil && !bitutil.BitIsSet(validity.Bytes(), row) {
			return ""
		}
		return values[row]
	}
	offsets := bulk.Make[int64](len(values) + 1)
	for row := range values {
		offsets[row+1] = offsets[row] + int64(len(stored(row)))
	}
	bytes := bulk.Make[byte](int(offsets[len(values)]))[:0]
	for row := range values {
		bytes = append(bytes, stored(row)...)
	}
	var kind arrow.DataType = arrow.BinaryTypes.LargeBinary
	if t.Category == types.StringCategory {
		kind = arrow.BinaryTypes.LargeString
	}
	return newArray(kind, len(values), validity, bufferOf(offsets), memory.NewBufferBytes(bytes))
}

// newArray makes an array of Go memory, which needs no Release.
func newArray(kind arrow.DataType, rows int, buffers ...*memory.Buffer) arrow.Array {
	nulls := 0
	if validity := buffers[0]; validity != nil {
		nulls = rows - bitutil.CountSetBits(validity.Bytes(), 0, rows)
	}
	return array.MakeFromData(array.NewData(kind, rows, buffers, nil, nulls, 0))
}

func bufferOf[T storedInteger | float64](values []T) *memory.Buffer {
	return memory.NewBufferBytes(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(values[0]))))
}
