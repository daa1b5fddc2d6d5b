package csr

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/edgewire-db/edgewire/csr/bulk"
)

// Sort sorts keys in place, stably, and returns where each one came from.
// If pace stops it, the keys and the result are undefined.
//
// It is a radix sort over the bits in which the keys differ: dense ids have few
// of those, so a graph's edges sort in a handful of sequential passes.
func Sort[K uint32 | uint64](keys []K, pace *bulk.Pacer) (origins []uint32) {
	origins = identity(len(keys))
	if !slices.IsSorted(keys) {
		(&radixSorter[K]{pace: pace}).sortBy(keys, origins, ^uint64(0))
	}
	return origins
}

// SortedVertices returns a short list in ascending order, and may reorder the one that it is given.
//
// Dealt into about as many buckets as it has entries, a list is nearly in order. That spares most of
// the comparisons, half of which a processor guesses wrong.
func SortedVertices(list []uint32) []uint32 {
	const fewEntries, mostBuckets, fullBucket = 16, 1024, 32
	if len(list) <= fewEntries {
		slices.Sort(list)
		return list
	}
	first, buckets := slices.Min(list), min(len(list), mostBuckets)
	shift := bits.Len32((slices.Max(list) - first) / uint32(buckets))
	next := make([]uint32, buckets)
	for _, vertex := range list {
		next[(vertex-first)>>shift]++
	}
	var start, fullest uint32
	for bucket, count := range next {
		next[bucket], start, fullest = start, start+count, max(fullest, count)
	}
	if fullest > fullBucket {
		slices.Sort(list)
		return list
	}
	sorted := make([]uint32, len(list))
	for _, vertex := range list {
		place := &next[(vertex-first)>>shift]
		sorted[*place] = vertex
		*place++
	}
	for i, vertex := range sorted {
		for ; i > 0 && sorted[i-1] > vertex; i-- {
			sorted[i] = sorted[i-1]
		}
		sorted[i] = vertex
	}
	return sorted
}

func identity(n int) []uint32 {
	numbers := bulk.Make[uint32](n)
	for i := range numbers {
		numbers[i] = uint32(i)
	}
	return numbers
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

// radixSorter keeps its scratch space between sorts.
type radixSorter[K uint32 | uint64] struct {
	spareKeys    []K
	spareOrigins []uint32
	pace         *bulk.Pacer
}

const (
	digitBits = 11
	digitMask = 1<<digitBits - 1
)

// sortBy sorts keys, and origins with them. Keys that are equal in the bits of mask must be in order already.
func (s *radixSorter[K]) sortBy(keys []K, origins []uint32, mask uint64) {
	const fewKeys = 96
	if len(keys) <= fewKeys {
		insertionSort(keys, origins)
		return
	}
	var varying uint64
	for _, key := range keys {
		varying |= uint64(key^keys[0]) & mask
	}
	if len(s.spareKeys) < len(keys) {
		s.spareKeys, s.spareOrigins = bulk.Make[K](len(keys)), bulk.Make[uint32](len(keys))
	}
	fromKeys, fromOrigins := keys, origins
	toKeys, toOrigins := s.spareKeys[:len(keys)], s.spareOrigins[:len(keys)]
	for varying != 0 {
		shift := uint(bits.TrailingZeros64(varying))
		varying &^= digitMask << shift
		var next [digitMask + 1]uint32
		for start, end := range s.pace.Pieces(len(keys)) {
			countDigits(fromKeys[start:end], shift, &next)
		}
		var start uint32
		for digit, count := range next {
			next[digit], start = start, start+count
		}
		for start, end := range s.pace.Pieces(len(keys)) {
			dealByDigit(toKeys, toOrigins, fromKeys[start:end], fromOrigins[start:end], shift, &next)
		}
		if s.pace.Err() != nil {
			return
		}
		fromKeys, toKeys, fromOrigins, toOrigins = toKeys, fromKeys, toOrigins, fromOrigins
	}
	copy(keys, fromKeys)
	copy(origins, fromOrigins)
}

// countDigits is kept out of line, as dealByDigit is: within sortBy their loops run short of registers.
// Taking the shift modulo 64 spares a test of its size for each key.
//
//go:noinline
func countDigits[K uint32 | uint64](keys []K, shift uint, counts *[digitMask + 1]uint32) {
	for _, key := range keys {
		counts[key>>(shift%64)&digitMask]++
	}
}

// dealByDigit moves each key, with its origin, to the next place for its digit.
//
//go:noinline
func dealByDigit[K uint32 | uint64](toKeys []K, toOrigins []uint32, keys []K, origins []uint32, shift uint, next *[digitMask + 1]uint32) {
	for i, key := range keys {
		cursor := &next[key>>(shift%64)&digitMask]
		at := *cursor
		*cursor++
		toKeys[at], toOrigins[at] = key, origins[i]
	}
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
