package cluster

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/edgewire-db/edgewire/engine"
)

func directoryOf(ids ...nodeID) *directory {
	d := &directory{Spaces: []spaceEntry{{Name: engine.DefaultSpace, Nodes: ids}}}
	for _, id := range ids {
		d.Nodes = append(d.Nodes, nodeEntry{ID: id, Address: "at " + string(id)})
	}
	return d
}

func TestPlacementIsEven(t *testing.T) {
	d, kept := directoryOf("a", "b", "c", "d", "e"), map[nodeID]int{"a": 0, "b": 0, "c": 0, "d": 0, "e": 0}
	for i := range 60 {
		replicas := []int{3, 1, 3, 5, 1, 1, 3}[i%7]
		nodes := d.place(replicas, func(nodeID) bool { return true })
		d.Spaces = append(d.Spaces, spaceEntry{Nodes: nodes})
		for _, id := range nodes {
			kept[id]++
		}
		counts := slices.Sorted(maps.Values(kept))
		if len(slices.Compact(slices.Sorted(slices.Values(nodes)))) != replicas || counts[4]-counts[0] > 1 {
			t.Fatalf("space %d is on %v, and the nodes keep %v", i, nodes, kept)
		}
	}
	if nodes := d.place(3, func(id nodeID) bool { return id >= "c" }); slices.Min(nodes) < "c" {
		t.Errorf("placed a space on %v, although a and b are silent", nodes)
	}
}

func TestWhomANewNodeReplaces(t *testing.T) {
	for _, c := range []struct {
		address  string
		peers    []string
		cAnswers bool
		want     string
	}{
		{"at c", []string{"at a", "at b", "at c"}, false, "[a b n] [a b n] [c]"},
		{"at n", []string{"at a", "at b", "at n"}, false, "[a b n] [a b n] [c]"},
		{"at n", []string{"at a", "at b", "at c", "at n"}, false, "[a b c n] [a b c] [c]"},
		{"at n", []string{"at a", "at n"}, true, "[a b c n] [a b c] [c]"},
	} {
		d := directoryOf("a", "b", "c")
		d.Spaces = append(d.Spaces, spaceEntry{Nodes: []nodeID{"a", "b", "c"}}, spaceEntry{Nodes: []nodeID{"c"}})
		s := survey{"a": {}, "b": {}, "n": {nodeEntry: nodeEntry{ID: "n", Address: c.address}, Peers: c.peers}}
		if c.cAnswers {
			s["c"] = &status{}
		}
		d.takeNote(s)
		if got := fmt.Sprint(d.Spaces[0].Nodes, d.Spaces[1].Nodes, d.Spaces[2].Nodes); got != c.want {
			t.Errorf("%+v: the spaces are on %s", c, got)
		}
	}
}
