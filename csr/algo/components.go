package algo

import (
	"sync/atomic"

	"github.com/edgewire-db/edgewire/csr"
)

// ConnectedComponents returns the least vertex that each is connected to, whichever way the edges point.
func ConnectedComponents(j Job, g *Graph) (components []uint32, err error) {
	defer catchHalt(&err)
	sets := forest(identity(j, g))
	j.share(g.vertices, func(w *worker, chunk []uint32) {
		for _, v := range chunk {
			neighbors, root := g.edges[csr.Out].of(v), sets.root(v)
			w.Advance(1 + len(neighbors))
			for _, u := range neighbors {
				if atomic.LoadUint32(&sets[u]) != root {
					root = sets.unite(root, u)
				}
			}
		}
	})
	// Parents come first, so each points at its root by the time that its children look.
	p := j.pacer()
	for _, v := range g.vertices {
		p.Advance(1)
		sets[v] = sets[sets[v]]
	}
	return g.nameGroups(j, sets), nil
}

// forest is a union-find structure that takes no lock. It holds each vertex's
// parent, whose id is never greater, so no race can make a cycle.
type forest []uint32

// root halves the path that it climbs.
func (f forest) root(v uint32) uint32 {
	for {
		parent := atomic.LoadUint32(&f[v])
		grandparent := atomic.LoadUint32(&f[parent])
		if grandparent == parent {
			return parent
		}
		atomic.StoreUint32(&f[v], grandparent)
		v = grandparent
	}
}

// unite joins the sets of two vertices, and returns their root at that moment.
func (f forest) unite(a, b uint32) uint32 {
	for {
		a, b = f.root(a), f.root(b)
		if low, high := min(a, b), max(a, b); low == high || atomic.CompareAndSwapUint32(&f[high], high, low) {
			return low
		}
	}
}
