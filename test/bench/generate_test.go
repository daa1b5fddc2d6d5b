package main

import (
	"bytes"
	"os"
	"slices"
	"testing"
)

func TestGraphShape(t *testing.T) {
	const people = 27_000 // so that the most famous gets 1/30 of the edges that go by fame
	edges := newGenerator(graphSpec{people: people, seed: 1}).edges()
	seen, inDegree, local := map[edge]bool{}, make([]int, people), 0
	for _, e := range edges {
		if seen[e] || e.src == e.dst {
			t.Fatalf("%v is a repeat or a self-loop", e)
		}
		seen[e] = true
		inDegree[e.dst]++
		if e.src/communitySize == e.dst/communitySize {
			local++
		}
	}
	within := func(what string, got, low, high float64) {
		if got < low || got > high {
			t.Errorf("%s is %g, want %g to %g", what, got, low, high)
		}
	}
	within("mean degree", float64(len(edges))/people, 10, 10.6)
	within("share inside a community", float64(local)/float64(len(edges)), 0.47, 0.53)
	within("top in-degree", float64(slices.Max(inDegree)), 3500, 4700)
}

func TestSeedDecidesTheGraph(t *testing.T) {
	follows := func(seed uint64) []byte {
		g, err := graphSpec{people: 450, textVIDs: true, seed: seed}.open(t.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		content, err := os.ReadFile(g.path("follow"))
		if err != nil {
			t.Fatal(err)
		}
		return content
	}
	first := follows(1)
	if !bytes.Equal(first, follows(1)) || bytes.Equal(first, follows(2)) {
		t.Error("want the same file from the same seed, and another from another")
	}
}
