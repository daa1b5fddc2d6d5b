package csr

import "math/bits"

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
	for start, end := range Stretches(sorted) {
		d.count(end - start)
	}
	span := uint64(sorted[len(sorted)-1] - d.first)
	if d.longest == 1 && span == uint64(len(sorted)-1) {
		d.buckets = uint32(len(sorted))
		return d
	}
	if d.shift = uint8(bits.Len64(span / uint64(bucketsPerEntry*len(sorted)))); d.shift > 0 {
		d.sorted = sorted
	}
	d.buckets = uint32(span>>d.shift) + 1
	d.offsets = make([]uint32, d.buckets+1)
	for _, vertex := range sorted {
		d.offsets[(vertex-d.first)>>d.shift+1]++
	}
	for i := range d.buckets {
		d.offsets[i+1] += d.offsets[i]
	}
	return d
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
	if d.offsets == nil || d.shift > 0 {
		for i, row := range sel {
			spans[i] = d.Find(uint32(vertices[row]))
		}
		return
	}
	first, buckets, offsets := d.first, d.buckets, d.offsets
	for i, row := range sel {
		spans[i] = Span{}
		if bucket := uint32(vertices[row]) - first; bucket < buckets {
			spans[i] = Span{offsets[bucket], offsets[bucket+1]}
		}
	}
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
