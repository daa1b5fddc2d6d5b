package patterns

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// graph is what the reference knows. A vertex that is not in tags does not exist, so its edges dangle.
type graph struct {
	tags  map[int][]string
	edges []*edge
}

type edge struct {
	label            string
	src, dst, weight int
	uuid             int64
}

const vertexCount = 5

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// newGraph also returns the statements that make the graph. They end inside a transaction.
func newGraph(r *rand.Rand) (*graph, []string) {
	g := &graph{tags: map[int][]string{}}
	var writes []string
	for vid := range vertexCount {
		switch tags := pick(r, []string{"a"}, []string{"a"}, []string{"b"}, []string{"a", "b"}, []string{"a", "b"}, []string{}, nil); {
		case tags == nil:
			continue
		case len(tags) == 0:
			writes = append(writes, fmt.Sprintf("INSERT INTO graph_vertices (vid) VALUES (%d)", vid))
			fallthrough
		default:
			g.tags[vid] = tags
		}
		for _, tag := range g.tags[vid] {
			writes = append(writes, fmt.Sprintf("INSERT INTO %s VALUES (%d)", tag, vid))
		}
	}
	allowsLoops := r.IntN(2) == 0
	for rank := range r.IntN(9) {
		e := &edge{label: pick(r, "e", "e", "f"), src: r.IntN(vertexCount), dst: r.IntN(vertexCount), weight: r.IntN(4)}
		if e.src != e.dst || allowsLoops {
			g.edges = append(g.edges, e)
			writes = append(writes, fmt.Sprintf("INSERT INTO %s VALUES (%d, %d, %d, %d)", e.label, e.src, e.dst, rank, e.weight))
		}
	}
	r.Shuffle(len(writes), func(i, j int) { writes[i], writes[j] = writes[j], writes[i] })
	writes = slices.Insert(writes, r.IntN(len(writes)+1), "BEGIN", "INSERT INTO e VALUES (0, 1, 99, 0)", "DELETE FROM e WHERE rank = 99")
	return g, append([]string{"CREATE TAG a", "CREATE TAG b", "CREATE EDGE e (w int)", "CREATE EDGE f (w int)"}, writes...)
}
