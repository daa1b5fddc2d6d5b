package algo

import (
	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/bulk"
)

// lists holds a list of neighbours for each vertex, in no particular order.
type lists struct {
	// Either directory or offsets finds a vertex's entries.
	directory *csr.Directory
	offsets   []int
	neighbors []uint32
	// weights holds each entry's weight, unless positions says where in it that is.
	weights   []float64
	positions []uint32
}

func borrowLists(a *csr.Adjacency, weights []float64) lists {
	return lists{directory: &a.Directory, neighbors: a.Neighbors, weights: weights, positions: a.Positions}
}

func (l *lists) span(v uint32) (start, end int) {
	if l.directory == nil {
		return l.offsets[v], l.offsets[v+1]
	}
	span := l.directory.Find(v)
	return int(span.Start), int(span.End)
}

func (l *lists) of(v uint32) []uint32 {
	start, end := l.span(v)
	return l.neighbors[start:end]
}

func (l *lists) weight(entry int) float64 {
	switch {
	case l.weights == nil:
		return 1
	case l.positions != nil:
		return l.weights[l.positions[entry]]
	}
	return l.weights[entry]
}

// accumulate replaces each count by its sum with those before it, and returns the total.
func accumulate(p *bulk.Pacer, counts []int) (total int) {
	for i, count := range counts {
		p.Advance(1)
		total += count
		counts[i] = total
	}
	return total
}
