// Package mask filters stored integers into a bit for each row, and lists the
// rows whose bits are set. On amd64 with AVX2 it tests 32 bytes at a time; the
// portable code does the rest, and is the reference for the tests.
package mask

import "math/bits"

// Mask has a bit for each row, the first row's lowest.
type Mask []uint64

// Fill returns the mask of all of n rows, in the space of m.
func (m Mask) Fill(n int) Mask {
	m = m[:(n+63)/64]
	for i := range m {
		m[i] = ^uint64(0)
	}
	if n%64 > 0 {
		m[len(m)-1] = 1<<(n%64) - 1
	}
	return m
}

// Integer is a width in which integers are stored.
type Integer interface {
	int8 | int16 | int32 | int64 | uint32
}

// Keep clears the bits of the values that are not from least to greatest, which must be in order.
func Keep[T Integer](m Mask, values []T, least, greatest T) {
	words := keepWide(m, values, least, greatest)
	keepPortable(m[words:], values[64*words:], least, greatest)
}

func keepPortable[T Integer](m Mask, values []T, least, greatest T) {
	// One unsigned comparison tests both ends, and its result is shifted in, not branched on.
	width := uint64(int64(greatest) - int64(least))
	for word := range m {
		var outside uint64
		for i, value := range values[64*word : min(64*word+64, len(values))] {
			_, borrow := bits.Sub64(width, uint64(int64(value)-int64(least)), 0)
			outside |= borrow << (i & 63)
		}
		m[word] &^= outside
	}
}

// Rows lists the rows of the mask, counting from first, in a buffer that has room for every bit of m.
func (m Mask) Rows(buffer []uint32, first uint32) []uint32 {
	return buffer[:listRows(buffer[:64*len(m)], m, first)]
}

func listRowsPortable(rows []uint32, m Mask, first uint32) (n int) {
	for i, word := range m {
		for ; word != 0; word &= word - 1 {
			rows[n] = first + uint32(64*i+bits.TrailingZeros64(word))
			n++
		}
	}
	return n
}
