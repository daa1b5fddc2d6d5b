package algo

import (
	"math"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/bulk"
)

// StrongComponents returns the least vertex that each can both reach and be reached from.
func StrongComponents(j Job, g *Graph) (components []uint32, err error) {
	if g.undirected {
		return ConnectedComponents(j, g)
	}
	defer catchHalt(&err)
	t := tarjan{
		Pacer: j.pacer(), out: &g.edges[csr.Out],
		number: allocate[uint32](j, g.limit), component: allocate[uint32](j, g.limit),
		open: allocate[uint32](j, len(g.vertices))[:0], path: allocate[visit](j, len(g.vertices))[:0],
	}
	for _, v := range g.vertices {
		if t.Advance(1); t.number[v] == 0 {
			t.search(v)
		}
	}
	return g.nameGroups(j, t.component), nil
}

// tarjan is the state of Tarjan's algorithm, with the depth-first path kept on the heap.
type tarjan struct {
	*bulk.Pacer
	out *lists
	// number counts the vertices in the order of discovery, from 1, until they are closed.
	number     []uint32
	discovered uint32
	component  []uint32
	// open lists the discovered vertices that have no component yet.
	open []uint32
	path []visit
}

// closed is the number of a vertex that has its component. Being the greatest, it lowers no visit's low.
const closed = math.MaxUint32

type visit struct {
	vertex uint32
	// low is the least number known to be reachable from the vertex.
	low       uint32
	next, end int
}

func (t *tarjan) discover(v uint32) {
	t.discovered++
	start, end := t.out.span(v)
	t.number[v], t.open, t.path = t.discovered, append(t.open, v), append(t.path, visit{v, t.discovered, start, end})
}

func (t *tarjan) search(root uint32) {
	for t.discover(root); len(t.path) > 0; t.Advance(1) {
		top := &t.path[len(t.path)-1]
		if top.next < top.end {
			u := t.out.neighbors[top.next]
			if top.next++; t.number[u] == 0 {
				t.discover(u)
			} else {
				top.low = min(top.low, t.number[u])
			}
			continue
		}
		if t.path = t.path[:len(t.path)-1]; top.low == t.number[top.vertex] {
			t.closeComponent(top.vertex)
		} else {
			parent := &t.path[len(t.path)-1]
			parent.low = min(parent.low, top.low)
		}
	}
}

func (t *tarjan) closeComponent(first uint32) {
	for t.number[first] != closed {
		t.Advance(1)
		v := t.open[len(t.open)-1]
		t.open, t.number[v], t.component[v] = t.open[:len(t.open)-1], closed, first
	}
}
