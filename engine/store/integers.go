package store

import (
	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// integers reads a column of integers whatever their stored width. The width
// is chosen once a batch, by the method call, and not once a row.
type integers interface {
	at(position uint32) int64
	gather(dst []int64, positions []uint32)
	view(start, end uint32, buffer *vector.Vector) []int64
	translate(dst, words []string, positions []uint32)
	// keep writes the positions whose value is within r to kept, which may be positions itself.
	keep(kept, positions []uint32, r Range) []uint32
}

type storedInteger interface {
	int8 | int16 | int32 | int64 | uint32
}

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

func (p packed[T]) keep(kept, positions []uint32, r Range) []uint32 {
	// One unsigned comparison tests both ends, and its result is added, not branched on.
	n, width := int64(0), uint64(r.Max-r.Min)
	for _, position := range positions {
		kept[n] = position
		n += types.BoolInt(uint64(int64(p[position])-r.Min) <= width)
	}
	return kept[:n]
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

func (c counting) keep(kept, positions []uint32, r Range) []uint32 {
	kept = kept[:0]
	for _, position := range positions {
		if r.contains(c.at(position)) {
			kept = append(kept, position)
		}
	}
	return kept
}
