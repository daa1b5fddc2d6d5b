package algo

// Unreached is the depth or distance of a vertex that no path leads to.
const Unreached = -1

// BFS returns the fewest edges that lead from source to each vertex. A source
// that is not a vertex of the graph reaches nothing, not even itself.
func BFS(j Job, g *Graph, source uint32) (depths []int32, err error) {
	defer catchHalt(&err)
	if depths = filled[int32](j, g, Unreached); !g.has(source) {
		return depths, nil
	}
	queue, sides, p := append(allocate[uint32](j, len(g.vertices))[:0], source), g.leaving(), j.pacer()
	for depths[source] = 0; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		for side := range sides {
			neighbors := sides[side].of(v)
			p.Advance(1 + len(neighbors))
			for _, u := range neighbors {
				if depths[u] == Unreached {
					depths[u], queue = depths[v]+1, append(queue, u)
				}
			}
		}
	}
	return depths, nil
}
