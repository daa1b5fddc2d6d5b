package csr

import (
	"math/bits"

	"github.com/edgewire-db/edgewire/csr/bulk"
)

// Directory finds the range that a vertex occupies in a sorted list of vertices.
//
// It takes one of three forms, so that its size follows the list's and not the
// space's. A gapless list needs only arithmetic. A dense one has CSR's offset
// for each vertex. A sparse one has an offset for each bucket of 1<<shift
// vertices, and searches the list within the bucket.
type Directory struct {
	first   uint32
	buckets uint32
	shift   uint8
	offsets []uint32 // nil if gapless
	sorted  []uint32 // kept only if sparse

	distinct, longest int
	squares           float64
}

// bucketsPerEntry bounds a directory's size, and is enough to leave most buckets of a sparse one empty.
const bucketsPerEntry = 4

// NewDirectory indexes a sorted list, which it may keep.
func NewDirectory(sorted []uint32) Directory {
	if len(sorted) == 0 {
		return Directory{}
	}
	d := Directory{first: sorted[0]}
	span := uint64(sorted[len(sorted)-1] - d.first)
	if span == uint64(len(sorted)-1) && isGapless(sorted) {
		d.buckets, d.distinct, d.longest, d.squares = uint32(len(sorted)), len(sorted), 1, float64(len(sorted))
		return d
	}
	d.shift = uint8(bits.Len64(span / uint64(bucketsPerEntry*len(sorted))))
	d.buckets = uint32(span>>d.shift) + 1
	d.offsets = bulk.Make[uint32](int(d.buckets) + 1)
	// The last entry of a bucket leaves its end there, and an empty bucket ends where the one before does.
	ends, first, shift := d.offsets[1:], d.first, d.shift
	for i, vertex := range sorted {
		ends[(vertex-first)>>shift] = uint32(i + 1)
	}
	for i := range ends {
		ends[i] = max(ends[i], d.offsets[i])
	}
	if shift > 0 {
		d.sorted = sorted
		for start, end := range Stretches(sorted) {
			d.count(end - start)
		}
		return d
	}
	for i, end := range ends {
		d.count(int(end - d.offsets[i]))
	}
	return d
}

func isGapless(sorted []uint32) bool {
	for i, vertex := range sorted {
		if vertex-sorted[0] != uint32(i) {
			return false
		}
	}
	return true
}

// count adds one vertex to the statistics.
func (d *Directory) count(degree int) {
	d.distinct += min(degree, 1)
	d.longest = max(d.longest, degree)
	d.squares += float64(degree) * float64(degree)
}

// Span is the entries from Start up to End.
type Span struct{ Start, End uint32 }

// Len returns the number of entries.
func (s Span) Len() int { return int(s.End - s.Start) }

// Find returns the entries of a vertex, which may be any number at all.
func (d *Directory) Find(vertex uint32) Span {
	bucket := (vertex - d.first) >> d.shift
	switch {
	case bucket >= d.buckets:
		return Span{}
	case d.offsets == nil:
		return Span{bucket, bucket + 1}
	}
	span := Span{d.offsets[bucket], d.offsets[bucket+1]}
	if d.shift > 0 && span.Start < span.End {
		return Narrow(d.sorted, span, vertex)
	}
	return span
}

// FindAll stores the entries of vertices[row] in spans[i] for the i-th row of
// sel. Doing a whole batch at once lets the cache misses overlap.
func (d *Directory) FindAll(vertices []int64, sel []int32, spans []Span) {
	spans = spans[:len(sel)]
	if d.shift > 0 {
		for i, row := range sel {
			spans[i] = d.Find(uint32(vertices[row]))
		}
		return
	}
	first, buckets, offsets := d.first, d.buckets, d.offsets
	for i, row := range sel {
		spans[i] = Span{}
		switch bucket := uint32(vertices[row]) - first; {
		case bucket >= buckets:
		case offsets == nil:
			spans[i] = Span{bucket, bucket + 1}
		default:
			spans[i] = Span{offsets[bucket], offsets[bucket+1]}
		}
	}
}

// FindEach is FindAll for the usual tag, whose vertices are gapless. It stores each row's one
// entry, and reports false if the list is of another form or a vertex is not in it.
func (d *Directory) FindEach(vertices []int64, sel []int32, entries []uint32) bool {
	if d.offsets != nil {
		return false
	}
	entries, first, greatest := entries[:len(sel)], d.first, uint32(0)
	for i, row := range sel {
		entry := uint32(vertices[row]) - first
		entries[i], greatest = entry, max(greatest, entry)
	}
	return greatest < d.buckets
}

// Limit returns a number above every vertex that has an entry.
func (d *Directory) Limit() int { return int(d.first) + int(d.buckets)<<d.shift }

// Vertices returns those that have an entry.
func (d *Directory) Vertices() Set {
	set := NewSet(d.Limit())
	if d.shift > 0 {
		set.AddAll(d.sorted)
		return set
	}
	for bucket := range d.buckets {
		if d.offsets == nil || d.offsets[bucket] < d.offsets[bucket+1] {
			set.Add(d.first + bucket)
		}
	}
	return set
}

// Degrees summarises how many entries the vertices of a directory have.
type Degrees struct {
	Vertices int     // that have any
	Max      int     // the greatest degree
	Squares  float64 // the sum of the squared degrees
}

// Degrees returns the directory's statistics.
func (d *Directory) Degrees() Degrees { return Degrees{d.distinct, d.longest, d.squares} }

// Narrow returns the part of a span of a sorted list that holds vertex.
func Narrow(sorted []uint32, span Span, vertex uint32) Span {
	start := span.Start + lowerBound(sorted[span.Start:span.End], vertex)
	if start == span.End || sorted[start] != vertex {
		return Span{start, start}
	}
	if start+1 == span.End || sorted[start+1] != vertex {
		return Span{start, start + 1}
	}
	return Span{start, start + lowerBound(sorted[start:span.End], vertex+1)}
}

// lowerBound counts the entries of a sorted list that are below vertex.
func lowerBound(sorted []uint32, vertex uint32) uint32 {
	low, high := 0, len(sorted)
	for low < high {
		if middle := int(uint(low+high) >> 1); sorted[middle] < vertex {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return uint32(low)
}
