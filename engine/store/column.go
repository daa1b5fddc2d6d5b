package store

import (
	"unsafe"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/bitutil"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Column is the values of one column in one run.
//
// They live in an Arrow array, unless they can be computed: a constant, such as
// most ranks, or a count upwards, such as fresh row ids, takes no space. The
// other fields are views of the array's buffers.
type Column struct {
	array    arrow.Array
	constant types.Value // the value of every row, if array and ints are nil

	ints     integers // the values of an IntRep, or the codes of a dictionary
	floats   []float64
	offsets  []int64
	bytes    string
	words    []string // the dictionary
	validity []byte   // nil if no value is NULL

	// bounds covers every integer, and zones[i] those of the i-th zoneRows rows.
	bounds Range
	zones  []Range
}

func constantColumn(value types.Value) *Column {
	return &Column{constant: value, bounds: Range{value.Int, value.Int}}
}

var nullColumn = constantColumn(types.Null)

func countingColumn(first int64, rows int) *Column {
	return &Column{ints: counting(first), bounds: Range{first, first + int64(rows) - 1}}
}

// arrayColumn wraps an array of one of the types that encode writes.
func arrayColumn(data arrow.Array) *Column {
	c := &Column{array: data}
	if data.NullN() > 0 {
		c.validity = data.NullBitmapBytes()
	}
	switch a := data.(type) {
	case *array.Float64:
		c.floats = a.Float64Values()
	case *array.Dictionary:
		words := arrayColumn(a.Dictionary())
		c.ints, c.words = viewIntegers(a.Indices()), make([]string, a.Dictionary().Len())
		for i := range c.words {
			c.words[i] = words.str(uint32(i))
		}
	case largeBytes:
		bytes := a.ValueBytes()
		c.offsets, c.bytes = a.ValueOffsets(), unsafe.String(unsafe.SliceData(bytes), len(bytes))
	default:
		c.ints = viewIntegers(data)
		c.measure(data.Len())
	}
	return c
}

// largeBytes is Arrow's LargeString or LargeBinary.
type largeBytes interface {
	ValueOffsets() []int64
	ValueBytes() []byte
}

func (c *Column) isConstant() bool { return c.array == nil && c.ints == nil }

func (c *Column) isNull(position uint32) bool {
	return c.validity != nil && !bitutil.BitIsSet(c.validity, int(position))
}

func (c *Column) str(position uint32) string {
	return c.bytes[c.offsets[position]:c.offsets[position+1]]
}

// Get returns the value at a position.
func (c *Column) Get(position uint32) types.Value {
	switch {
	case c.isConstant():
		return c.constant
	case c.isNull(position):
		return types.Null
	case c.words != nil:
		return types.StrValue(c.words[c.ints.at(position)])
	case c.ints != nil:
		return types.IntValue(c.ints.at(position))
	case c.floats != nil:
		return types.FloatValue(c.floats[position])
	}
	return types.StrValue(c.str(position))
}

// AppendTo appends the values at the given positions to out.
func (c *Column) AppendTo(out *vector.Vector, positions []uint32) {
	if c.isConstant() {
		out.AppendCopies(c.constant, len(positions))
		return
	}
	first := out.Grow(len(positions))
	switch {
	case c.words != nil:
		c.ints.translate(out.Strs[first:], c.words, positions)
	case c.ints != nil:
		c.ints.gather(out.Ints[first:], positions)
	case c.floats != nil:
		for i, position := range positions {
			out.Floats[first+i] = c.floats[position]
		}
	default:
		for i, position := range positions {
			out.Strs[first+i] = c.str(position)
		}
	}
	if c.validity != nil {
		out.Nulls = vector.Extend(out.Nulls, out.Len())
		for i, position := range positions {
			out.Nulls[first+i] = c.isNull(position)
		}
	}
}

// View returns the values at positions that are consecutive and not empty. The
// result is the stored values themselves where they are in the form that
// vectors use, and is otherwise decoded into buffer.
func (c *Column) View(positions []uint32, buffer *vector.Vector) vector.Vector {
	start, end := positions[0], positions[0]+uint32(len(positions))
	switch {
	case c.validity != nil:
	case c.floats != nil:
		return vector.Vector{Rep: types.FloatRep, Floats: c.floats[start:end]}
	case c.ints != nil && c.words == nil:
		return vector.Vector{Rep: types.IntRep, Ints: c.ints.view(start, end, buffer)}
	}
	buffer.Reset(0)
	c.AppendTo(buffer, positions)
	return *buffer
}

// Distinct returns the number of distinct values if the encoding tells, and otherwise 0.
func (c *Column) Distinct() int {
	if c.isConstant() {
		return 1
	}
	return len(c.words)
}
