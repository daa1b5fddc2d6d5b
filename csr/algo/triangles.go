package algo

import "sync/atomic"

// TriangleCount returns how many pairs of each vertex's neighbours are
// neighbours too. Directions, parallel edges and self-loops make no difference.
func TriangleCount(j Job, g *Graph) (triangles []int64, err error) {
	defer catchHalt(&err)
	return g.sumOppositeSides(j, g.simpleDegrees(j), sideValues{0, 1, 1, 1}), nil
}

// sideValues gives what a side of a triangle is worth, by its simpleGraph.ways.
type sideValues [4]int64

// sumOppositeSides adds up, for each vertex, the sides that face it in its triangles.
//
// Keeping each edge only at its end of lower degree finds a triangle once, and
// leaves no list longer than the square root of twice the number of edges.
func (g *Graph) sumOppositeSides(j Job, degrees []uint32, values sideValues) []int64 {
	upward := g.simplify(j, func(v, u uint32) bool { return degrees[v] < degrees[u] || degrees[v] == degrees[u] && v < u })
	sums, marks := allocate[int64](j, g.limit), newScratch[uint8](j, g.limit)
	j.share(g.vertices, func(w *worker, chunk []uint32) {
		waysFromA := marks.of(w)
		for _, a := range chunk {
			start, end := upward.span(a)
			for ab := start; ab < end; ab++ {
				waysFromA[upward.neighbors[ab]] = upward.ways[ab]
			}
			var facingA int64
			for ab := start; ab < end; ab++ {
				b := upward.neighbors[ab]
				first, last := upward.span(b)
				w.Advance(1 + last - first)
				var facingB int64
				for bc := first; bc < last; bc++ {
					if c := upward.neighbors[bc]; waysFromA[c] != 0 {
						facingA += values[upward.ways[bc]]
						facingB += values[waysFromA[c]]
						atomic.AddInt64(&sums[c], values[upward.ways[ab]])
					}
				}
				if facingB > 0 {
					atomic.AddInt64(&sums[b], facingB)
				}
			}
			atomic.AddInt64(&sums[a], facingA)
			for _, b := range upward.neighbors[start:end] {
				waysFromA[b] = 0
			}
		}
	})
	return sums
}
