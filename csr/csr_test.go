package csr

import (
	"cmp"
	"flag"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// The same cases each time, unless -rapid.seed=0 asks for new ones.
func init() { _ = flag.Set("rapid.seed", "1") }

// vertexLists draws lists whose ids are packed, spread or clustered, to reach every form of Directory.
func vertexLists(t *rapid.T, length int) []uint32 {
	first := rapid.SampledFrom([]uint32{0, 7, 1 << 31}).Draw(t, "first")
	span := rapid.SampledFrom([]uint32{1, 10, 300, 1 << 30}).Draw(t, "span")
	return rapid.SliceOfN(rapid.Uint32Range(first, first+span), length, length).Draw(t, "vertices")
}

func TestAdjacencyListsEveryEdge(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count := rapid.IntRange(0, 400).Draw(t, "edges")
		sources, destinations := vertexLists(t, count), vertexLists(t, count)
		keys := make([]uint64, count)
		for i := range keys {
			keys[i] = uint64(sources[i])<<32 | uint64(destinations[i])
		}
		Sort(keys, nil)
		for i, key := range keys {
			sources[i], destinations[i] = uint32(key>>32), uint32(key)
		}
		forward, reverse := Forward(sources, destinations), Reverse(sources, destinations)
		if err := cmp.Or(forward.Check(sources, destinations), reverse.Check(destinations, sources)); err != nil {
			t.Fatal(err)
		}
		var degrees Degrees
		for start, end := range Stretches(slices.Sorted(slices.Values(destinations))) {
			degrees = Degrees{degrees.Vertices + 1, max(degrees.Max, end-start), degrees.Squares + float64((end-start)*(end-start))}
		}
		if reverse.Degrees() != degrees {
			t.Fatalf("degrees going in: got %v, want %v", reverse.Degrees(), degrees)
		}
		for _, vertex := range append(vertexLists(t, 20), 1<<32-1) {
			var want []uint32
			for i, source := range sources {
				if source == vertex {
					want = append(want, destinations[i])
				}
			}
			if got := forward.Of(vertex); !slices.Equal(got, want) {
				t.Fatalf("neighbours of %d: got %v, want %v", vertex, got, want)
			}
		}
	})
}

func TestSortIsStable(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		original := vertexLists(t, rapid.IntRange(0, 500).Draw(t, "keys"))
		want := make([]uint32, len(original))
		for i := range want {
			want[i] = uint32(i)
		}
		slices.SortStableFunc(want, func(a, b uint32) int { return cmp.Compare(original[a], original[b]) })
		keys := slices.Clone(original)
		if got := Sort(keys, nil); !slices.Equal(got, want) || !slices.IsSorted(keys) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestIntersectMultipliesParallelEdges(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lists := rapid.SliceOfN(rapid.Uint32Range(0, 60), 0, 200)
		a, b := lists.Draw(t, "a"), lists.Draw(t, "b")
		slices.Sort(a)
		slices.Sort(b)
		var pairs []uint32
		for _, x := range a {
			for _, y := range b {
				if x == y {
					pairs = append(pairs, x)
				}
			}
		}
		if got, want := Intersect(Tally(nil, a), b), Tally(nil, pairs); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestMergeLeavesWhatPrecedesItsStart(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lists := rapid.SliceOfN(rapid.Uint32Range(0, 20), 0, 30)
		head, a, b := lists.Draw(t, "head"), lists.Draw(t, "a"), lists.Draw(t, "b")
		slices.Sort(a)
		slices.Sort(b)
		want := slices.Concat(head, a, b)
		slices.Sort(want[len(head):])
		if got := Merge(slices.Concat(head, a), len(head), b); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestDirectoryKnowsItsVertices(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first, span := rapid.Uint32Range(0, 200).Draw(t, "first"), rapid.SampledFrom([]uint32{2, 40, 100_000}).Draw(t, "span")
		sorted := slices.Sorted(slices.Values(rapid.SliceOfN(rapid.Uint32Range(first, first+span), 0, 30).Draw(t, "vertices")))
		d := NewDirectory(sorted)
		if got, want := slices.Collect(d.Vertices().All()), slices.Compact(slices.Clone(sorted)); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestSortPairsIsStableAtEverySize(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []int{0, 1, 50, 3000, 150_000} {
		for _, span := range []uint32{1, 40, 1 << 17, 1<<32 - 1} {
			near, far := make([]uint32, size), make([]uint32, size)
			for i := range near {
				near[i], far[i] = random.Uint32N(span), random.Uint32N(span)
			}
			for _, far := range [][]uint32{far, nil, slices.Sorted(slices.Values(far))} {
				got, seen := SortPairs(near, far), NewSet(size)
				key := func(i int) []uint32 {
					if far == nil {
						return []uint32{got.Near[i], 0, got.Origins[i]}
					}
					return []uint32{got.Near[i], got.Far[i], got.Origins[i]}
				}
				for i, origin := range got.Origins {
					if got.Near[i] != near[origin] || far != nil && got.Far[i] != far[origin] || i > 0 && slices.Compare(key(i-1), key(i)) >= 0 {
						t.Fatalf("of %d edges among %d vertices, number %d is wrong", size, span, i)
					}
					seen.Add(origin)
				}
				if seen.Len() != size {
					t.Fatalf("%d of %d edges are left", seen.Len(), size)
				}
			}
		}
	}
}

func TestSortedVerticesSorts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := vertexLists(t, rapid.IntRange(0, 1500).Draw(t, "length"))
		want := slices.Sorted(slices.Values(list))
		if got := SortedVertices(list); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
