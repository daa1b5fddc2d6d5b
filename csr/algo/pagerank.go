package algo

import (
	"math"
	"sync/atomic"

	"github.com/edgewire-db/edgewire/csr"
)

// wholeScore is 1 in the fixed point in which shares of score are summed.
const wholeScore = 1 << 62

// PageRank returns each vertex's score after some iterations from 1/n. Every
// edge carries an equal share of its source's score, and a vertex that no edge
// leaves shares its score among all. damping is from 0 to 1.
func PageRank(j Job, g *Graph, damping float64, iterations int64) (scores []float64, err error) {
	defer catchHalt(&err)
	n := float64(len(g.vertices))
	scores = filled(j, g, 1/n)
	degrees, shares := outDegrees(j, g), allocate[int64](j, g.limit)
	for range iterations {
		var stranded atomic.Int64
		j.share(g.vertices, func(_ *worker, chunk []uint32) {
			var sum int64
			for _, v := range chunk {
				if shares[v] = int64(math.RoundToEven(scores[v] * wholeScore / max(degrees[v], 1))); degrees[v] == 0 {
					sum += shares[v]
				}
			}
			stranded.Add(sum)
		})
		// The conversions of products forbid fused multiply-adds, which only some processors have.
		base := (1 - damping + float64(damping*(float64(stranded.Load())/wholeScore))) / n
		j.share(g.vertices, func(w *worker, chunk []uint32) {
			for _, v := range chunk {
				sources := g.edges[csr.In].of(v)
				w.Advance(1 + len(sources))
				sum := sumAt(shares, sources)
				if g.undirected {
					others := g.edges[csr.Out].of(v)
					w.Advance(1 + len(others))
					sum += sumAt(shares, others) - shares[v]*int64(occurrences(others, v))
				}
				scores[v] = base + float64(damping*(float64(sum)/wholeScore))
			}
		})
	}
	return scores, nil
}

func outDegrees(j Job, g *Graph) []float64 {
	degrees := allocate[float64](j, g.limit)
	j.share(g.vertices, func(w *worker, chunk []uint32) {
		for _, v := range chunk {
			degree := len(g.edges[csr.Out].of(v))
			if g.undirected {
				others := g.edges[csr.In].of(v)
				w.Advance(1 + len(others))
				degree += len(others) - occurrences(others, v)
			}
			degrees[v] = float64(degree)
		}
	})
	return degrees
}

func sumAt(values []int64, vertices []uint32) (sum int64) {
	for _, v := range vertices {
		sum += values[v]
	}
	return sum
}

func occurrences(list []uint32, wanted uint32) (count int) {
	for _, v := range list {
		if v == wanted {
			count++
		}
	}
	return count
}
