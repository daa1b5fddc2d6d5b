package record

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/bitutil"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"github.com/edgewire-db/edgewire/engine/store"
)

// The forms of a column. An array is its Arrow buffers with no metadata, which
// for the usual commit of one row would be a hundred times their size.
const (
	constantColumn = iota
	countingColumn
	dictionaryColumn
	firstArrayColumn
)

// arrayTypes lists the type of each form from firstArrayColumn on.
var arrayTypes = []arrow.DataType{
	arrow.PrimitiveTypes.Int8, arrow.PrimitiveTypes.Int16, arrow.PrimitiveTypes.Int32, arrow.PrimitiveTypes.Int64,
	arrow.PrimitiveTypes.Uint32, arrow.PrimitiveTypes.Float64, arrow.BinaryTypes.LargeString, arrow.BinaryTypes.LargeBinary,
}

func (e *encoder) appendColumn(dst []byte, c store.Stored) []byte {
	switch {
	case c.Counts:
		return appendValue(append(dst, countingColumn), c.Value)
	case c.Array == nil:
		return appendValue(append(dst, constantColumn), c.Value)
	}
	if d, ok := c.Array.(*array.Dictionary); ok {
		dst = e.appendArray(append(dst, dictionaryColumn), d.Indices())
		return e.appendArray(appendCount(dst, d.Dictionary().Len()), d.Dictionary())
	}
	return e.appendArray(dst, c.Array)
}

func (e *encoder) appendArray(dst []byte, a arrow.Array) []byte {
	form := slices.IndexFunc(arrayTypes, func(t arrow.DataType) bool { return t.ID() == a.DataType().ID() })
	if form < 0 || a.Data().Offset() != 0 {
		panic(fmt.Sprintf("record: the format has no place for this array of %s", a.DataType()))
	}
	dst = append(dst, byte(firstArrayColumn+form))
	for _, buffer := range a.Data().Buffers() {
		if buffer == nil {
			dst = appendCount(dst, 0)
		} else {
			dst = e.appendBuffer(dst, buffer.Bytes())
		}
	}
	return dst
}

func (in *input) column(rows int) store.Stored {
	switch form := in.tag(); form {
	case constantColumn, countingColumn:
		return store.Stored{Value: in.value(), Counts: form == countingColumn}
	case dictionaryColumn:
		return store.Stored{Array: in.dictionary(rows)}
	default:
		return store.Stored{Array: in.array(form, rows)}
	}
}

func (in *input) dictionary(rows int) arrow.Array {
	codes := in.array(in.tag(), rows)
	length := in.count()
	words := in.array(in.tag(), length)
	if in.err != nil {
		return nil
	}
	if !arrow.IsSignedInteger(codes.DataType().ID()) || !arrow.IsLargeBinaryLike(words.DataType().ID()) {
		in.fail("a dictionary cannot have codes of %s and words of %s", codes.DataType(), words.DataType())
		return nil
	}
	d := array.NewDictionaryArray(&arrow.DictionaryType{IndexType: codes.DataType(), ValueType: words.DataType()}, codes, words)
	for row := range rows {
		if code := d.GetValueIndex(row); code < 0 || code >= length {
			in.fail("a dictionary has no word %d", code)
			return nil
		}
	}
	return d
}

func (in *input) array(form, rows int) arrow.Array {
	if form < firstArrayColumn || form >= firstArrayColumn+len(arrayTypes) {
		in.fail("a column has the unknown form %d", form)
		return nil
	}
	kind, nulls := arrayTypes[form-firstArrayColumn], 0
	buffers := make([]*memory.Buffer, 1, 3)
	next := func(size int) []byte { // a copy, which is aligned
		data := bytes.Clone(in.bytes())
		if buffers = append(buffers, memory.NewBufferBytes(data)); size >= 0 && len(data) != size {
			in.fail("a buffer has %d bytes instead of %d", len(data), size)
		}
		return data
	}
	switch validity := in.bytes(); {
	case len(validity) == 0:
	case len(validity) != int(bitutil.BytesForBits(int64(rows))):
		in.fail("a validity bitmap has %d bytes for %d rows", len(validity), rows)
	default:
		validity = bytes.Clone(validity)
		buffers[0], nulls = memory.NewBufferBytes(validity), rows-bitutil.CountSetBits(validity, 0, rows)
	}
	if fixed, ok := kind.(arrow.FixedWidthDataType); ok {
		next(rows * fixed.Bytes())
	} else if offsets, text := next((rows+1)*arrow.Int64SizeBytes), next(-1); in.err == nil {
		if ends := arrow.Int64Traits.CastFromBytes(offsets); ends[0] != 0 || ends[rows] != int64(len(text)) || !slices.IsSorted(ends) {
			in.fail("a column's offsets do not match its bytes")
		}
	}
	if in.err != nil {
		return nil
	}
	return array.MakeFromData(array.NewData(kind, rows, buffers, nil, nulls, 0))
}
