package algo

// simpleGraph is a graph without its self-loops, and with one entry at each end
// for all the edges between two vertices.
type simpleGraph struct {
	lists
	// ways has, for each entry, the bit 1<<direction set if an edge runs in that direction.
	ways []uint8
}

// simplify returns the entries from v to u that keep accepts.
func (g *Graph) simplify(j Job, keep func(v, u uint32) bool) *simpleGraph {
	s := &simpleGraph{lists: lists{offsets: allocate[int](j, g.limit+1)}}
	marks := newScratch[uint8](j, g.limit)
	eachEntry := func(visit func(v, u uint32, ways uint8)) {
		j.share(g.vertices, func(w *worker, chunk []uint32) {
			for _, v := range chunk {
				g.distinctNeighbors(w, v, marks.of(w), visit)
			}
		})
	}
	eachEntry(func(v, u uint32, _ uint8) {
		if keep(v, u) {
			s.offsets[v]++
		}
	})
	entries := accumulate(j.pacer(), s.offsets)
	s.neighbors, s.ways = allocate[uint32](j, entries), allocate[uint8](j, entries)
	eachEntry(func(v, u uint32, ways uint8) {
		if keep(v, u) {
			s.offsets[v]--
			s.neighbors[s.offsets[v]], s.ways[s.offsets[v]] = u, ways
		}
	})
	return s
}

// simpleDegrees counts the other vertices that each shares an edge with.
func (g *Graph) simpleDegrees(j Job) []uint32 {
	degrees, marks := allocate[uint32](j, g.limit), newScratch[uint8](j, g.limit)
	j.share(g.vertices, func(w *worker, chunk []uint32) {
		for _, v := range chunk {
			g.distinctNeighbors(w, v, marks.of(w), func(uint32, uint32, uint8) { degrees[v]++ })
		}
	})
	return degrees
}

// distinctNeighbors calls visit once for each other vertex u that shares an edge with v. marks is all zeros, before and after.
func (g *Graph) distinctNeighbors(w *worker, v uint32, marks []uint8, visit func(v, u uint32, ways uint8)) {
	sides := [...][]uint32{g.edges[0].of(v), g.edges[1].of(v)}
	for direction, neighbors := range sides {
		for _, u := range neighbors {
			marks[u] |= 1 << direction
		}
	}
	marks[v] = 0
	for _, neighbors := range sides {
		for _, u := range neighbors {
			if w.Advance(1); marks[u] != 0 {
				visit(v, u, marks[u])
				marks[u] = 0
			}
		}
	}
}
