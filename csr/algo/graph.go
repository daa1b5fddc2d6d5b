package algo

import (
	"iter"
	"slices"

	"github.com/edgewire-db/edgewire/csr"
)

// Input describes a graph whose edges lie in any number of parts.
type Input struct {
	// Limit is above every dense id.
	Limit int
	Parts []Part
	// Within, if not nil, is the vertices, and leaves out the edges that have an
	// end elsewhere. Otherwise the vertices are the ends of the edges.
	Within csr.Set
	// Compare orders distinct vertices. The lesser wins a tie, and the least names a group.
	Compare func(a, b uint32) int
}

// Part is some edges, by position.
type Part struct {
	// Ends holds the sources at csr.Out and the destinations at csr.In.
	Ends      [2][]uint32
	Adjacency func(csr.Direction) *csr.Adjacency
	// Deleted, if not nil, reports whether an edge is to be left out.
	Deleted func(position uint32) bool
	// Weights lends the weights at some positions: finite, and not negative.
	// It is nil, in all parts, if every edge weighs 1.
	Weights func(positions []uint32) ([]float64, error)
}

// Graph is a directed multigraph.
type Graph struct {
	limit      int
	vertices   []uint32
	edges      [2]lists // by csr.Direction
	compare    func(a, b uint32) int
	undirected bool
}

// NewGraph returns the graph that in describes. If that is all of a single
// part, it borrows the part's adjacency; otherwise it makes a copy.
func NewGraph(j Job, in Input) (g *Graph, err error) {
	defer catchHalt(&err)
	g = &Graph{limit: in.Limit, compare: in.Compare}
	if in.isOneWholePart(j) {
		weights := in.weightsByPosition(j)
		for direction := range g.edges {
			g.edges[direction] = borrowLists(in.Parts[0].Adjacency(csr.Direction(direction)), weights)
		}
	} else {
		g.edges = in.copyEdges(j)
	}
	g.vertices = allocate[uint32](j, in.Limit)[:0]
	p := j.pacer()
	for v := range uint32(in.Limit) {
		p.Advance(1)
		if in.Within.Has(v) || len(g.edges[csr.Out].of(v)) > 0 || len(g.edges[csr.In].of(v)) > 0 {
			g.vertices = append(g.vertices, v)
		}
	}
	return g, nil
}

// Vertices lends the dense ids of the vertices, in ascending order.
func (g *Graph) Vertices() []uint32 { return g.vertices }

// Undirected returns a view in which every edge also leads backwards. A self-loop remains one edge.
func (g *Graph) Undirected() *Graph {
	view := *g
	view.undirected = true
	return &view
}

func (g *Graph) has(v uint32) bool {
	_, found := slices.BinarySearch(g.vertices, v)
	return found
}

// leaving returns the lists that hold the edges by which a vertex can be left.
func (g *Graph) leaving() []lists {
	if g.undirected {
		return g.edges[:]
	}
	return g.edges[:csr.In]
}

// nameGroups replaces the number of each vertex's group, which is below g.limit, by the group's least vertex.
func (g *Graph) nameGroups(j Job, groups []uint32) []uint32 {
	leastPlusOne, p := allocate[uint32](j, g.limit), j.pacer()
	for _, v := range g.vertices {
		p.Advance(1)
		if least := &leastPlusOne[groups[v]]; *least == 0 || g.compare(v, *least-1) < 0 {
			*least = v + 1
		}
	}
	j.share(g.vertices, func(_ *worker, chunk []uint32) {
		for _, v := range chunk {
			groups[v] = leastPlusOne[groups[v]] - 1
		}
	})
	return groups
}

// batches yields the positions of the graph's edges, some at a time.
func (in *Input) batches(j Job) iter.Seq2[*Part, []uint32] {
	return func(yield func(*Part, []uint32) bool) {
		var positions []uint32
		for i := range in.Parts {
			part := &in.Parts[i]
			for start, total := 0, len(part.Ends[csr.Out]); start < total; start += chunkSize {
				j.checkCancelled()
				positions = positions[:0]
				for position := uint32(start); int(position) < min(start+chunkSize, total); position++ {
					if in.includes(part, position) {
						positions = append(positions, position)
					}
				}
				if len(positions) > 0 && !yield(part, positions) {
					return
				}
			}
		}
	}
}

func (in *Input) includes(part *Part, position uint32) bool {
	return (part.Deleted == nil || !part.Deleted(position)) &&
		(in.Within == nil || in.Within.Has(part.Ends[csr.Out][position]) && in.Within.Has(part.Ends[csr.In][position]))
}

func (in *Input) isOneWholePart(j Job) bool {
	if len(in.Parts) != 1 || in.Parts[0].Deleted != nil {
		return false
	}
	if in.Within == nil {
		return true
	}
	included := 0
	for _, positions := range in.batches(j) {
		included += len(positions)
	}
	return included == len(in.Parts[0].Ends[csr.Out])
}

// weigh returns nil if the part has no weights.
func (p *Part) weigh(positions []uint32) []float64 {
	if p.Weights == nil {
		return nil
	}
	weights, err := p.Weights(positions)
	haltOn(err)
	return weights
}

func (in *Input) weightsByPosition(j Job) []float64 {
	if in.Parts[0].Weights == nil {
		return nil
	}
	weights := allocate[float64](j, len(in.Parts[0].Ends[csr.Out]))
	for part, positions := range in.batches(j) {
		copy(weights[positions[0]:], part.weigh(positions))
	}
	return weights
}

// copyEdges is a counting sort by each end. An offset starts at the end of its list, and falls as the list fills.
func (in *Input) copyEdges(j Job) (edges [2]lists) {
	for near := range edges {
		l := &edges[near]
		l.offsets = allocate[int](j, in.Limit+1)
		for part, positions := range in.batches(j) {
			for _, position := range positions {
				l.offsets[part.Ends[near][position]]++
			}
		}
		l.neighbors = allocate[uint32](j, accumulate(j.pacer(), l.offsets))
		if len(in.Parts) > 0 && in.Parts[0].Weights != nil {
			l.weights = allocate[float64](j, len(l.neighbors))
		}
		for part, positions := range in.batches(j) {
			weights, far := part.weigh(positions), part.Ends[csr.Direction(near).Reversed()]
			for i, position := range positions {
				entry := &l.offsets[part.Ends[near][position]]
				*entry--
				if l.neighbors[*entry] = far[position]; weights != nil {
					l.weights[*entry] = weights[i]
				}
			}
		}
	}
	return edges
}
