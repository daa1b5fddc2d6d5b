package algorithms

import (
	"maps"
	"math"
	"slices"
)

type edge struct {
	src, dst int
	weight   float64
}

// graph computes each algorithm straight from its definition.
type graph struct {
	vertices []int // ascending
	edges    []edge
}

type values map[int]float64

func (g graph) each(value func(v int) float64) values {
	all := values{}
	for _, v := range g.vertices {
		all[v] = value(v)
	}
	return all
}

func (g graph) undirected() graph {
	both := graph{g.vertices, slices.Clone(g.edges)}
	for _, e := range g.edges {
		if e.src != e.dst {
			both.edges = append(both.edges, edge{e.dst, e.src, e.weight})
		}
	}
	return both
}

func (g graph) unweighted() graph {
	g.edges = slices.Clone(g.edges)
	for i := range g.edges {
		g.edges[i].weight = 1
	}
	return g
}

func (g graph) joins(src, dst int) bool {
	return src != dst && slices.ContainsFunc(g.edges, func(e edge) bool { return e.src == src && e.dst == dst })
}

func (g graph) neighbors(v int) []int {
	return slices.DeleteFunc(slices.Clone(g.vertices), func(u int) bool { return !g.joins(u, v) && !g.joins(v, u) })
}

func (g graph) pageRank(damping float64, iterations int) values {
	n, degrees := float64(len(g.vertices)), values{}
	for _, e := range g.edges {
		degrees[e.src]++
	}
	scores := g.each(func(int) float64 { return 1 / n })
	for range iterations {
		scores = g.each(func(v int) float64 {
			sum := 0.0
			for u, score := range scores {
				if degrees[u] == 0 {
					sum += score / n
				}
			}
			for _, e := range g.edges {
				if e.dst == v {
					sum += scores[e.src] / degrees[e.src]
				}
			}
			return (1-damping)/n + damping*sum
		})
	}
	return scores
}

func (g graph) distances(source int) values {
	reached := values{}
	if slices.Contains(g.vertices, source) {
		reached[source] = 0
	}
	for range g.vertices {
		for _, e := range g.edges {
			near, isReached := reached[e.src]
			if far, known := reached[e.dst]; isReached && (!known || near+e.weight < far) {
				reached[e.dst] = near + e.weight
			}
		}
	}
	return reached
}

func (g graph) strongComponents() values {
	reach := map[int]values{}
	for _, v := range g.vertices {
		reach[v] = g.distances(v)
	}
	return g.each(func(v int) float64 {
		return float64(g.vertices[slices.IndexFunc(g.vertices, func(u int) bool {
			_, there := reach[v][u]
			_, back := reach[u][v]
			return there && back
		})])
	})
}

func (g graph) labelPropagation(iterations int) values {
	labels := g.each(func(v int) float64 { return float64(v) })
	for range iterations {
		labels = g.each(func(v int) float64 {
			votes := map[float64]int{}
			for _, e := range g.edges {
				if e.src == v {
					votes[labels[e.dst]]++
				}
				if e.dst == v {
					votes[labels[e.src]]++
				}
			}
			best, most := labels[v], 0
			for _, label := range slices.Sorted(maps.Keys(votes)) {
				if votes[label] > most {
					best, most = label, votes[label]
				}
			}
			return best
		})
	}
	return labels
}

// joinedPairs counts the ordered pairs of v's neighbours that an edge joins.
func (g graph) joinedPairs(v int) (pairs float64) {
	around := g.neighbors(v)
	for _, a := range around {
		for _, b := range around {
			if g.joins(a, b) {
				pairs++
			}
		}
	}
	return pairs
}

func (g graph) clustering() values {
	return g.each(func(v int) float64 {
		degree := float64(len(g.neighbors(v)))
		return g.joinedPairs(v) / max(degree*(degree-1), 1)
	})
}

func (g graph) triangles() values {
	return g.each(func(v int) float64 { return g.undirected().joinedPairs(v) / 2 })
}

func (g graph) cores() values {
	cores, rest := values{}, graph{slices.Clone(g.vertices), g.edges}
	for k := 0; len(rest.vertices) > 0; {
		if weak := slices.IndexFunc(rest.vertices, func(v int) bool { return len(rest.neighbors(v)) <= k }); weak < 0 {
			k++
		} else {
			cores[rest.vertices[weak]] = float64(k)
			rest.vertices = slices.Delete(rest.vertices, weak, weak+1)
		}
	}
	return cores
}

// modularity is scaled so that it is exact for weights that are small multiples of a power of two.
func (g graph) modularity(community func(v int) int) float64 {
	var total, inside, squares float64
	volumes := values{}
	for _, e := range g.edges {
		total += 2 * e.weight
		volumes[community(e.src)] += e.weight
		volumes[community(e.dst)] += e.weight
		if community(e.src) == community(e.dst) {
			inside += 2 * e.weight
		}
	}
	for _, volume := range volumes {
		squares += volume * volume
	}
	return inside*total - squares
}

// louvain tries each move by computing modularity anew. A node or community goes by its least vertex.
func (g graph) louvain() values {
	nodes := map[int]int{}
	for _, v := range g.vertices {
		nodes[v] = v
	}
	for {
		order, groups := slices.Compact(slices.Sorted(maps.Values(nodes))), map[int]int{}
		for _, node := range order {
			groups[node] = node
		}
		for moved := true; moved; {
			moved = false
			for _, node := range order {
				moved = g.moveNode(node, nodes, groups) || moved
			}
		}
		least := map[int]int{}
		for _, node := range slices.Backward(order) {
			least[groups[node]] = node
		}
		if len(least) == len(order) {
			return g.each(func(v int) float64 { return float64(nodes[v]) })
		}
		for v, node := range nodes {
			nodes[v] = least[groups[node]]
		}
	}
}

func (g graph) moveNode(node int, nodes, groups map[int]int) (moved bool) {
	var nearby []int
	for _, e := range g.undirected().edges {
		if nodes[e.src] == node && e.weight > 0 {
			nearby = append(nearby, groups[nodes[e.dst]])
		}
	}
	slices.Sort(nearby)
	home, best, highest := groups[node], 0, math.Inf(-1)
	for _, group := range append([]int{home}, nearby...) {
		groups[node] = group
		if q := g.modularity(func(v int) int { return groups[nodes[v]] }); q > highest {
			best, highest = group, q
		}
	}
	groups[node] = best
	return best != home
}
