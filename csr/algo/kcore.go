package algo

// KCore returns the greatest k for which each vertex is in a subgraph whose
// vertices all have k neighbours. Directions, parallel edges and self-loops make no difference.
//
// It peels off the vertex of least degree, again and again. As Batagelj and
// Zaversnik show, a bucket sort can be kept up to date in constant time an edge.
func KCore(j Job, g *Graph) (cores []uint32, err error) {
	defer catchHalt(&err)
	degrees, p := g.simpleDegrees(j), j.pacer()
	// order lists the vertices by degree, those of degree d from starts[d]. places is its inverse.
	order, places, starts := allocate[uint32](j, len(g.vertices)), allocate[uint32](j, g.limit), allocate[int](j, len(g.vertices))
	for _, v := range g.vertices {
		p.Advance(1)
		starts[degrees[v]]++
	}
	accumulate(p, starts)
	for _, v := range g.vertices {
		p.Advance(1)
		starts[degrees[v]]--
		order[starts[degrees[v]]], places[v] = v, uint32(starts[degrees[v]])
	}
	lower := func(v, u uint32, _ uint8) {
		if degrees[u] > degrees[v] {
			front := uint32(starts[degrees[u]])
			displaced := order[front]
			order[places[u]], places[displaced] = displaced, places[u]
			order[front], places[u] = u, front
			starts[degrees[u]]++
			degrees[u]--
		}
	}
	w, marks := &worker{Pacer: p, job: &j}, allocate[uint8](j, g.limit)
	for i := range order {
		w.Advance(1)
		g.distinctNeighbors(w, order[i], marks, lower)
	}
	return degrees, nil
}
