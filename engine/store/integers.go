package store

import (
	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"github.com/edgewire-db/edgewire/engine/store/internal/mask"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// integers reads a column of integers whatever their stored width. The width
// is chosen once a batch, by the method call, and not once a row.
type integers interface {
	at(position uint32) int64
	gather(dst []int64, positions []uint32)
	view(start, end uint32, buffer *vector.Vector) []int64
	translate(dst, words []string, positions []uint32)
	measure(start, end int) Range
	// keep clears the bits of the positions from start up to end whose value is not within r, which the width can hold.
	keep(m mask.Mask, start, end int, r Range)
}

type storedInteger = mask.Integer

type packed[T storedInteger] []T

func viewIntegers(data arrow.Array) integers {
	switch a := data.(type) {
	case *array.Int8:
		return packed[int8](a.Int8Values())
	case *array.Int16:
		return packed[int16](a.Int16Values())
	case *array.Int32:
		return packed[int32](a.Int32Values())
	case *array.Uint32:
		return packed[uint32](a.Uint32Values())
	}
	return packed[int64](data.(*array.Int64).Int64Values())
}

func (p packed[T]) at(position uint32) int64 { return int64(p[position]) }

func (p packed[T]) gather(dst []int64, positions []uint32) {
	dst = dst[:len(positions)]
	for i, position := range positions {
		dst[i] = int64(p[position])
	}
}

func (p packed[T]) view(start, end uint32, buffer *vector.Vector) []int64 {
	values := p[start:end]
	if wide, ok := any(values).(packed[int64]); ok {
		return wide
	}
	buffer.Reset(len(values))
	dst := buffer.Ints[:len(values)]
	for i, value := range values {
		dst[i] = int64(value)
	}
	return dst
}

func (p packed[T]) translate(dst, words []string, positions []uint32) {
	for i, position := range positions {
		dst[i] = words[p[position]]
	}
}

func (p packed[T]) measure(start, end int) Range {
	least, greatest := int64(p[start]), int64(p[start])
	for _, value := range p[start:end] {
		least, greatest = min(least, int64(value)), max(greatest, int64(value))
	}
	return Range{least, greatest}
}

func (p packed[T]) keep(m mask.Mask, start, end int, r Range) {
	mask.Keep(m, p[start:end], T(r.Min), T(r.Max))
}

// counting is the integers from its own value upwards.
type counting int64

func (c counting) at(position uint32) int64 { return int64(c) + int64(position) }

func (c counting) gather(dst []int64, positions []uint32) {
	for i, position := range positions {
		dst[i] = c.at(position)
	}
}

func (c counting) view(start, end uint32, buffer *vector.Vector) []int64 {
	buffer.Reset(int(end - start))
	for i := range buffer.Ints {
		buffer.Ints[i] = c.at(start + uint32(i))
	}
	return buffer.Ints
}

func (c counting) translate(dst, words []string, positions []uint32) {
	for i, position := range positions {
		dst[i] = words[c.at(position)]
	}
}

func (c counting) measure(start, end int) Range {
	return Range{c.at(uint32(start)), c.at(uint32(end - 1))}
}

func (c counting) keep(m mask.Mask, start, end int, r Range) {
	mask.Keep(m, vector.All(end-start), int32(r.Min-c.at(uint32(start))), int32(r.Max-c.at(uint32(start))))
}
