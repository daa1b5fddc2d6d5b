package main

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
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
		content, err := os.ReadFile(g.followCSV)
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

func TestCompareAnswers(t *testing.T) {
	queries := []query{{name: "hop"}}
	answering := func(engine, second string) result {
		return result{engine: engine, answers: map[string][]answer{"hop": {{"1"}, {second}}}}
	}
	if err := compareAnswers(queries, []result{answering("A", "2"), answering("B", "2")}); err != nil {
		t.Error(err)
	}
	absent, once := result{engine: "absent"}, result{engine: "once", answers: map[string][]answer{"hop": {{"1"}}}}
	err := compareAnswers(queries, []result{absent, answering("A", "2"), once, answering("B", "2"), answering("C", "3")})
	if want := `hop, run 2: A answers ["2"], but C ["3"]`; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestTable(t *testing.T) {
	taking := func(engine string, load, short, long time.Duration) result {
		return result{engine: engine, load: load, medians: map[string]time.Duration{"short": short, "long": long}}
	}
	results := []result{
		taking(edgewireName, 2*time.Second, 50*time.Microsecond, 25*time.Millisecond),
		taking("A", time.Second, 100*time.Microsecond, 1250*time.Second),
		taking("B", 3*time.Second, 5*time.Millisecond, 800*time.Millisecond),
	}
	results[0].medians["some"], results[2].medians["some"] = time.Millisecond, 8*time.Millisecond
	results[0].medians["alone"] = time.Millisecond
	got := table([]query{{name: "short"}, {name: "long"}, {name: "some"}, {name: "alone"}}, results)
	want := strings.TrimLeft(`
| Query | Edgewire | A | B | Times the fastest peer |
| --- | ---: | ---: | ---: | ---: |
| load | 2,000 | 1,000 | 3,000 | 0.50 |
| short | 0.050 | 0.10 | 5.0 | 2.0 |
| long | 25 | 1,250,000 | 800 | 32 |
| some | 1.0 | not run | 8.0 | 8.0 |
| alone | 1.0 | not run | not run | no peer |

Geometric mean over 3 of 4 queries: 8.0 times the fastest peer.
`, "\n")
	if got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}
