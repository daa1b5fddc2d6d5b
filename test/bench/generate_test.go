package main

import (
	"bytes"
	"os"
	"slices"
	"strings"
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

// Engines would agree on counts of nothing, too.
func TestLSQBHasCycles(t *testing.T) {
	d, err := openLSQB(t.TempDir(), 200, 1)
	if err != nil {
		t.Fatal(err)
	}
	edges := func(table string) map[[2]string]bool {
		rows, err := d.firstRows(table, d.rows[edgeTable])
		set := map[[2]string]bool{}
		for _, row := range rows {
			set[[2]string(row)] = true
		}
		if err != nil || len(set) == 0 || len(set) != len(rows) {
			t.Fatalf("%s has %d rows, %d distinct: %v", table, len(rows), len(set), err)
		}
		return set
	}
	creators := map[string]string{}
	for _, table := range lsqbEdges {
		for e := range edges(table) {
			if strings.HasSuffix(table, "_creator") {
				creators[e[0]] = e[1]
			}
		}
	}
	knows, replies, betweenFriends := edges("person_knows"), edges("reply_to_post"), 0
	for e := range replies {
		if a, b := creators[e[0]], creators[e[1]]; knows[[2]string{a, b}] || knows[[2]string{b, a}] {
			betweenFriends++
		}
	}
	if betweenFriends < len(replies)*4/10 {
		t.Errorf("%d of %d replies are to a friend, want about half", betweenFriends, len(replies))
	}
}
