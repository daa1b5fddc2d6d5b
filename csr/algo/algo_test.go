package algo_test

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/algo"
)

// The values are checked against naive references through SQL, in test/algorithms.
// These tests are of what shows only on graphs that are large enough to share among workers.

type edge struct {
	src, dst int
	weight   float64
}

// stored is a graph under one choice of dense ids.
type stored struct {
	algo.Input
	ids   []uint32 // by name
	names []int    // by id
}

func store(random *rand.Rand, vertices int, edges []edge, parts int) *stored {
	s := &stored{ids: make([]uint32, vertices), names: random.Perm(vertices)}
	for id, name := range s.names {
		s.ids[name] = uint32(id)
	}
	s.Limit, s.Compare = vertices, func(a, b uint32) int { return s.names[a] - s.names[b] }
	for chunk := range slices.Chunk(slices.Clone(edges), (len(edges)+parts-1)/parts) {
		slices.SortFunc(chunk, func(a, b edge) int {
			return cmp.Or(cmp.Compare(s.ids[a.src], s.ids[b.src]), cmp.Compare(s.ids[a.dst], s.ids[b.dst]))
		})
		var src, dst []uint32
		for _, e := range chunk {
			src, dst = append(src, s.ids[e.src]), append(dst, s.ids[e.dst])
		}
		adjacency := [...]*csr.Adjacency{csr.Forward(src, dst), csr.Reverse(src, dst)}
		s.Parts = append(s.Parts, algo.Part{
			Ends:      [2][]uint32{src, dst},
			Adjacency: func(d csr.Direction) *csr.Adjacency { return adjacency[d] },
			Weights: func(positions []uint32) (weights []float64, _ error) {
				for _, position := range positions {
					weights = append(weights, chunk[position].weight)
				}
				return weights, nil
			},
		})
	}
	return s
}

// result has a value for each vertex's name.
type result map[int]float64

func byName[T int32 | uint32 | int64 | float64](s *stored, g *algo.Graph) func([]T, error) (result, error) {
	return func(values []T, err error) (result, error) {
		if err != nil {
			return nil, err
		}
		r := result{}
		for _, v := range g.Vertices() {
			r[s.names[v]] = float64(values[v])
		}
		return r, nil
	}
}

var algorithmNames = []string{"pagerank", "connected", "strong", "propagation", "louvain", "clustering", "triangles", "core", "bfs", "distances"}

func (s *stored) run(j algo.Job, g *algo.Graph, name string) (result, error) {
	floats := byName[float64](s, g)
	groups := func(ids []uint32, err error) (result, error) {
		for v, id := range ids {
			ids[v] = uint32(s.names[id])
		}
		return byName[uint32](s, g)(ids, err)
	}
	switch name {
	case "pagerank":
		return floats(algo.PageRank(j, g, 0.85, 10))
	case "connected":
		return groups(algo.ConnectedComponents(j, g))
	case "strong":
		return groups(algo.StrongComponents(j, g))
	case "propagation":
		return groups(algo.LabelPropagation(j, g, 4))
	case "louvain":
		return groups(algo.Louvain(j, g))
	case "clustering":
		return floats(algo.ClusteringCoefficient(j, g))
	case "triangles":
		return byName[int64](s, g)(algo.TriangleCount(j, g))
	case "core":
		return byName[uint32](s, g)(algo.KCore(j, g))
	case "bfs":
		return byName[int32](s, g)(algo.BFS(j, g, s.ids[0]))
	}
	return floats(algo.ShortestDistances(j, g, s.ids[0]))
}

func unlimited(ctx context.Context, workers int) algo.Job {
	return algo.Job{Context: ctx, Workers: workers, Charge: func(int64) error { return nil }}
}

func (s *stored) graph(t *testing.T) *algo.Graph {
	t.Helper()
	g, err := algo.NewGraph(unlimited(t.Context(), 1), s.Input)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// clustered has hubs, triangles, self-loops, parallel edges and several components.
func clustered(random *rand.Rand, vertices int) []edge {
	const clusterSize = 20
	edges := make([]edge, 4*vertices)
	for i := range edges {
		src := random.IntN(vertices)
		dst := src/clusterSize*clusterSize + random.IntN(clusterSize)
		if src < vertices/2 && random.IntN(3) == 0 {
			src, dst = random.IntN(1+random.IntN(vertices/2)), random.IntN(1+random.IntN(100))
		}
		edges[i] = edge{src, dst, random.Float64()}
	}
	return edges
}

func TestResultsDependOnlyOnTheGraph(t *testing.T) {
	const vertices = 8000
	random := rand.New(rand.NewPCG(1, 0))
	edges := clustered(random, vertices)
	whole, pieces := store(random, vertices, edges, 1), store(random, vertices, edges, 3)
	a, b := whole.graph(t), pieces.graph(t)
	for _, views := range [][2]*algo.Graph{{a, b}, {a.Undirected(), b.Undirected()}} {
		for _, name := range algorithmNames {
			want, errWant := whole.run(unlimited(t.Context(), 1), views[0], name)
			got, errGot := pieces.run(unlimited(t.Context(), 5), views[1], name)
			if err := cmp.Or(errWant, errGot); err != nil || !maps.Equal(got, want) {
				t.Errorf("%s differs with other ids, parts and workers (error: %v)", name, err)
			}
		}
	}
}

func TestLongCycle(t *testing.T) {
	const vertices = 200_000
	edges := make([]edge, vertices)
	for v := range edges {
		edges[v] = edge{v, (v + 1) % vertices, 2}
	}
	s := store(rand.New(rand.NewPCG(2, 0)), vertices, edges, 1)
	g := s.graph(t)
	for name, want := range map[string]float64{"connected": 0, "strong": 0, "core": 2, "bfs": vertices - 1, "distances": 2 * (vertices - 1)} {
		if got, err := s.run(unlimited(t.Context(), 2), g, name); err != nil || got[vertices-1] != want {
			t.Errorf("%s gives the last vertex %v (error: %v), want %v", name, got[vertices-1], err, want)
		}
	}
}

// countdown is a context that is cancelled once it has been asked so many times.
type countdown struct {
	context.Context
	cancel context.CancelCauseFunc
	// mu makes counting and cancelling one step, so that no worker's check falls between them.
	mu   sync.Mutex
	left int64
}

func (c *countdown) Err() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.left--; c.left == 0 {
		c.cancel(errStop)
	}
	return c.Context.Err()
}

var errStop = errors.New("stop")

func TestStopping(t *testing.T) {
	const vertices, workers = 20_000, 3
	random := rand.New(rand.NewPCG(3, 0))
	s := store(random, vertices, clustered(random, vertices), 1)
	g := s.graph(t).Undirected()
	for _, name := range algorithmNames {
		runUntil := func(checks int64) (made int64, err error) {
			c := &countdown{left: checks}
			c.Context, c.cancel = context.WithCancelCause(t.Context())
			defer c.cancel(nil)
			_, err = s.run(unlimited(c, workers), g, name)
			return checks - c.left, err
		}
		total, _ := runUntil(0)
		for _, checks := range []int64{1, total / 2, total * 2 / 3} {
			// Each worker asks twice more: whether it is cancelled, and why.
			if made, err := runUntil(checks); !errors.Is(err, errStop) || made > checks+2*workers {
				t.Errorf("%s, cancelled at check %d of %d, went on to check %d and gave the error %v", name, checks, total, made, err)
			}
		}
		j := unlimited(t.Context(), workers)
		j.Charge = func(int64) error { return errStop }
		if _, err := s.run(j, g, name); !errors.Is(err, errStop) {
			t.Errorf("%s gave the error %v with no memory", name, err)
		}
	}
}

func TestOnePartIsNotCopied(t *testing.T) {
	const vertices = 1000
	random := rand.New(rand.NewPCG(4, 0))
	s := store(random, vertices, clustered(random, vertices), 1)
	s.Parts[0].Weights = nil
	var charged int64
	j := unlimited(t.Context(), 1)
	j.Charge = func(bytes int64) error { charged += bytes; return nil }
	if _, err := algo.NewGraph(j, s.Input); err != nil || charged != 4*vertices {
		t.Errorf("charged %d bytes (error: %v), want only the list of vertices", charged, err)
	}
}
