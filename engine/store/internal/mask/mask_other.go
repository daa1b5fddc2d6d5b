//go:build !amd64

package mask

func keepWide[T Integer](Mask, []T, T, T) (words int) { return 0 }

func listRows(rows []uint32, m Mask, first uint32) int { return listRowsPortable(rows, m, first) }
