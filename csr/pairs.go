package csr

import (
	"math/bits"
	"slices"

	"github.com/edgewire-db/edgewire/csr/bulk"
)

// Pairs is a list of edges, or with no Far of vertices, and where each one came from.
type Pairs struct{ Near, Far, Origins []uint32 }

// SortPairs sorts edges stably, by near end and then by far end. far may be nil.
// The arguments are not changed, and are part of the result if they are in order already.
//
// One pass deals the edges into buckets of neighbouring vertices. Each bucket
// then fits in a core's cache, where it is sorted by itself.
func SortPairs(near, far []uint32) Pairs {
	if arePairsSorted(near, far) {
		return Pairs{near, far, identity(len(near))}
	}
	workers := bulk.Workers(len(near))
	p, ends := deal(near, far, workers)
	// Dealing and sorting are stable, so an order that the far ends have is kept for nothing.
	mask := ^uint64(0)
	if slices.IsSorted(far) {
		mask <<= 32
	}
	sorters := make([]bucketSorter, workers)
	bulk.Each(workers, len(ends)-1, func(worker, bucket int) { sorters[worker].sort(p, ends[bucket], ends[bucket+1], mask) })
	return p
}

func arePairsSorted(near, far []uint32) bool {
	for i := 1; i < len(near); i++ {
		if near[i] < near[i-1] || near[i] == near[i-1] && far != nil && far[i] < far[i-1] {
			return false
		}
	}
	return true
}

// deal copies the edges into buckets by the high bits of their near ends, and returns the buckets' bounds.
func deal(near, far []uint32, workers int) (p Pairs, bounds []uint32) {
	const edgesPerBucket, mostBuckets = 1 << 14, 1 << 10
	first := slices.Min(near)
	buckets := min(len(near)/edgesPerBucket+1, mostBuckets)
	shift := bits.Len32((slices.Max(near) - first) / uint32(buckets))
	p = Pairs{Near: bulk.Make[uint32](len(near)), Origins: bulk.Make[uint32](len(near))}
	if far != nil {
		p.Far = bulk.Make[uint32](len(far))
	}
	// Each worker takes a share of the edges, and has its own part of every bucket.
	cursors := make([][]uint32, workers)
	bulk.Each(workers, workers, func(_, share int) {
		start, end := bulk.Share(len(near), share, workers)
		counts := make([]uint32, buckets)
		for _, vertex := range near[start:end] {
			counts[uint64(vertex-first)>>shift]++
		}
		cursors[share] = counts
	})
	bounds = make([]uint32, buckets+1)
	for bucket := range buckets {
		bounds[bucket+1] = bounds[bucket]
		for _, next := range cursors {
			next[bucket], bounds[bucket+1] = bounds[bucket+1], bounds[bucket+1]+next[bucket]
		}
	}
	bulk.Each(workers, workers, func(_, share int) {
		start, end := bulk.Share(len(near), share, workers)
		next, to := cursors[share], p
		for i := start; i < end; i++ {
			cursor := &next[uint64(near[i]-first)>>shift]
			at := *cursor
			*cursor++
			if to.Near[at], to.Origins[at] = near[i], uint32(i); far != nil {
				to.Far[at] = far[i]
			}
		}
	})
	return p, bounds
}

// bucketSorter is one worker's scratch space.
type bucketSorter struct {
	keys []uint64
	radixSorter[uint64]
}

func (s *bucketSorter) sort(p Pairs, start, end uint32, mask uint64) {
	near := p.Near[start:end]
	s.keys = slices.Grow(s.keys[:0], len(near))[:len(near)]
	keys := s.keys
	for i, vertex := range near {
		keys[i] = uint64(vertex) << 32
	}
	var far []uint32
	if p.Far != nil {
		far = p.Far[start:end]
	}
	for i, vertex := range far {
		keys[i] |= uint64(vertex)
	}
	s.sortBy(keys, p.Origins[start:end], mask)
	for i, key := range keys {
		near[i] = uint32(key >> 32)
	}
	for i := range far {
		far[i] = uint32(keys[i])
	}
}
