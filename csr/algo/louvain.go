package algo

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/bulk"
)

// maxSweeps bounds the passes over one level. Later ones move few nodes, which the next level can make up for.
const maxSweeps = 32

// Louvain returns the least vertex of each vertex's community, by the method of
// Blondel, Guillaume, Lambiotte and Lefebvre. Directions make no difference,
// parallel edges add their weights, and a self-loop adds twice to a degree.
//
// Vertices move one at a time, in order, so it uses one worker.
func Louvain(j Job, g *Graph) (communities []uint32, err error) {
	defer catchHalt(&err)
	l, nodes := firstLevel(j, g)
	for {
		groups, count := l.findCommunities(j)
		if count == len(groups) {
			return g.nameGroups(j, nodes), nil
		}
		j.share(g.vertices, func(_ *worker, chunk []uint32) {
			for _, v := range chunk {
				nodes[v] = groups[nodes[v]]
			}
		})
		l = l.contract(j, groups, count)
	}
}

// level is an undirected graph whose nodes are numbered in the order of their
// least vertices. Its weights are in fixed point, and total below 1<<63.
type level struct {
	offsets []int
	links   []link
	// degrees includes the weight inside each node, which has no link.
	degrees []uint64
}

type link struct {
	node   uint32
	weight uint64
}

func (l *level) linksOf(node uint32) []link { return l.links[l.offsets[node]:l.offsets[node+1]] }

// firstLevel has a node for each vertex, and returns which that is.
func firstLevel(j Job, g *Graph) (l *level, nodes []uint32) {
	order, p := allocate[uint32](j, len(g.vertices)), j.pacer()
	copy(order, g.vertices)
	slices.SortFunc(order, func(a, b uint32) int {
		p.Advance(1)
		return g.compare(a, b)
	})
	nodes = allocate[uint32](j, g.limit)
	for node, v := range order {
		p.Advance(1)
		nodes[v] = uint32(node)
	}
	edges, heaviest := len(g.edges[csr.Out].neighbors), 0.0
	for entry := range edges {
		p.Advance(1)
		heaviest = max(heaviest, g.edges[csr.Out].weight(entry))
	}
	_, exponent := math.Frexp(heaviest)
	scale := 62 - bits.Len(uint(edges)) - exponent

	l = &level{allocate[int](j, len(order)+1), allocate[link](j, 2*edges)[:0], allocate[uint64](j, len(order))}
	for node, v := range order {
		p.Advance(1)
		for direction := range g.edges {
			side := &g.edges[direction]
			for entry, end := side.span(v); entry < end; entry++ {
				p.Advance(1)
				weight := uint64(math.Ceil(math.Ldexp(side.weight(entry), scale)))
				if l.degrees[node] += weight; weight > 0 && side.neighbors[entry] != v {
					l.links = append(l.links, link{nodes[side.neighbors[entry]], weight})
				}
			}
		}
		l.offsets[node+1] = len(l.links)
	}
	return l, nodes
}

// linkSums adds up links by the group that they lead to.
type linkSums struct {
	weights []uint64
	groups  []uint32 // those whose weight is not 0
}

func newLinkSums(j Job, groups int) *linkSums {
	return &linkSums{allocate[uint64](j, groups), allocate[uint32](j, groups)[:0]}
}

func (s *linkSums) add(p *bulk.Pacer, links []link, groupOf []uint32) {
	p.Advance(1)
	for _, link := range links {
		p.Advance(1)
		group := groupOf[link.node]
		if s.weights[group] == 0 {
			s.groups = append(s.groups, group)
		}
		s.weights[group] += link.weight
	}
}

func (s *linkSums) reset() {
	for _, group := range s.groups {
		s.weights[group] = 0
	}
	s.groups = s.groups[:0]
}

// findCommunities moves each node to the neighbouring community that raises
// modularity most, until none moves. It numbers them in the order of their first nodes.
func (l *level) findCommunities(j Job) (groups []uint32, count int) {
	n, p := len(l.degrees), j.pacer()
	groups = allocate[uint32](j, n)
	volumes, sums := allocate[uint64](j, n), newLinkSums(j, n)
	var total uint64
	for node, degree := range l.degrees {
		p.Advance(1)
		groups[node], volumes[node], total = uint32(node), degree, total+degree
	}
	for sweep, moved := 0, true; moved && sweep < maxSweeps; sweep++ {
		moved = false
		for node, degree := range l.degrees {
			sums.add(p, l.linksOf(uint32(node)), groups)
			home, best := groups[node], groups[node]
			volumes[home] -= degree
			for _, group := range sums.groups {
				// The gain of joining a group is in proportion to weight*total - volume*degree.
				order := sumOfProducts(sums.weights[group], total, volumes[best], degree).
					compare(sumOfProducts(sums.weights[best], total, volumes[group], degree))
				if order > 0 || order == 0 && best != home && group < best {
					best = group
				}
			}
			volumes[best] += degree
			groups[node], moved = best, moved || best != home
			sums.reset()
		}
	}
	numberPlusOne := allocate[uint32](j, n)
	for node, group := range groups {
		if p.Advance(1); numberPlusOne[group] == 0 {
			count++
			numberPlusOne[group] = uint32(count)
		}
		groups[node] = numberPlusOne[group] - 1
	}
	return groups, count
}

// contract returns the level that has a node for each group.
func (l *level) contract(j Job, groups []uint32, count int) *level {
	p := j.pacer()
	members := lists{offsets: allocate[int](j, count+1), neighbors: allocate[uint32](j, len(groups))}
	for _, group := range groups {
		p.Advance(1)
		members.offsets[group]++
	}
	accumulate(p, members.offsets)
	for node, group := range groups {
		p.Advance(1)
		members.offsets[group]--
		members.neighbors[members.offsets[group]] = uint32(node)
	}
	next, sums := &level{offsets: allocate[int](j, count+1), degrees: allocate[uint64](j, count)}, newLinkSums(j, count)
	for group := range uint32(count) {
		for _, node := range members.of(group) {
			sums.add(p, l.linksOf(node), groups)
			next.degrees[group] += l.degrees[node]
		}
		for _, other := range sums.groups {
			if other != group {
				next.links = push(j, next.links, link{other, sums.weights[other]})
			}
		}
		next.offsets[group+1] = len(next.links)
		sums.reset()
	}
	return next
}

// uint128 lets gains be compared exactly, so that a tie is a tie.
type uint128 struct{ high, low uint64 }

// sumOfProducts returns a*b + c*d.
func sumOfProducts(a, b, c, d uint64) uint128 {
	abHigh, abLow := bits.Mul64(a, b)
	cdHigh, cdLow := bits.Mul64(c, d)
	low, carry := bits.Add64(abLow, cdLow, 0)
	return uint128{abHigh + cdHigh + carry, low}
}

func (a uint128) compare(b uint128) int {
	if a.high != b.high {
		return cmp.Compare(a.high, b.high)
	}
	return cmp.Compare(a.low, b.low)
}
