package csr

import (
	"iter"
	"math/bits"
	"slices"
)

// Sort sorts keys in place, stably, and returns where each one came from.
//
// It is a radix sort over the bits in which the keys differ: dense ids have few
// of those, so a graph's edges sort in a handful of sequential passes.
func Sort[K uint32 | uint64](keys []K) (origins []uint32) {
	origins = make([]uint32, len(keys))
	for i := range origins {
		origins[i] = uint32(i)
	}
	const fewKeys = 96
	switch {
	case slices.IsSorted(keys):
	case len(keys) <= fewKeys:
		insertionSort(keys, origins)
	default:
		radixSort(keys, origins)
	}
	return origins
}

func insertionSort[K uint32 | uint64](keys []K, origins []uint32) {
	for i, key := range keys {
		origin, j := origins[i], i
		for ; j > 0 && keys[j-1] > key; j-- {
			keys[j], origins[j] = keys[j-1], origins[j-1]
		}
		keys[j], origins[j] = key, origin
	}
}

func radixSort[K uint32 | uint64](keys []K, origins []uint32) {
	const (
		digitBits = 11
		digitMask = 1<<digitBits - 1
	)
	var varying uint64
	for _, key := range keys {
		varying |= uint64(key ^ keys[0])
	}
	fromKeys, fromOrigins := keys, origins
	toKeys, toOrigins := make([]K, len(keys)), make([]uint32, len(keys))
	for varying != 0 {
		shift := uint(bits.TrailingZeros64(varying))
		varying &^= digitMask << shift
		var next [digitMask + 1]uint32
		for _, key := range fromKeys {
			next[key>>shift&digitMask]++
		}
		var start uint32
		for digit, count := range next {
			next[digit], start = start, start+count
		}
		for i, key := range fromKeys {
			place := &next[key>>shift&digitMask]
			toKeys[*place], toOrigins[*place] = key, fromOrigins[i]
			*place++
		}
		fromKeys, toKeys, fromOrigins, toOrigins = toKeys, fromKeys, toOrigins, fromOrigins
	}
	copy(keys, fromKeys)
	copy(origins, fromOrigins)
}

// Stretches yields the start and end of each stretch of equal keys in a sorted list.
func Stretches[K uint32 | uint64](sorted []K) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for start, end := 0, 0; start < len(sorted); start = end {
			for end < len(sorted) && sorted[end] == sorted[start] {
				end++
			}
			if !yield(start, end) {
				return
			}
		}
	}
}
