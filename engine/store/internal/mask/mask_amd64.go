package mask

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// keepWide is Keep for as many whole words of the mask as it says.
func keepWide[T Integer](m Mask, values []T, least, greatest T) (words int) {
	if words = len(values) / 64; words == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	bits, data, width := &m[:words][0], unsafe.Pointer(&values[0]), uint32(greatest-least)
	switch unsafe.Sizeof(least) {
	case 1:
		keep8(bits, data, words, uint32(least), width)
	case 2:
		keep16(bits, data, words, uint32(least), width)
	case 4:
		keep32(bits, data, words, uint32(least), width)
	default:
		return 0
	}
	return words
}

func listRows(rows []uint32, m Mask, first uint32) int {
	if len(m) == 0 || !cpu.X86.HasAVX2 {
		return listRowsPortable(rows, m, first)
	}
	return list(&rows[0], &m[0], len(m), first, &setBits)
}

// setBits lists the bits that are set in each byte.
var setBits = func() (table [256][8]uint8) {
	var rows [8]uint32
	for value := range table {
		for i, bit := range rows[:listRowsPortable(rows[:], Mask{uint64(value)}, 0)] {
			table[value][i] = uint8(bit)
		}
	}
	return table
}()

//go:noescape
func keep8(bits *uint64, values unsafe.Pointer, words int, least, width uint32)

//go:noescape
func keep16(bits *uint64, values unsafe.Pointer, words int, least, width uint32)

//go:noescape
func keep32(bits *uint64, values unsafe.Pointer, words int, least, width uint32)

//go:noescape
func list(rows *uint32, bits *uint64, words int, first uint32, table *[256][8]uint8) int
