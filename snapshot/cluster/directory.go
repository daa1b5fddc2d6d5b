package cluster

import (
	"cmp"
	"slices"

	"github.com/hashicorp/raft"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/types"
)

// nodeID is random, and belongs to a data folder.
type nodeID = raft.ServerID

// directory describes a cluster. One that has been shared never changes.
type directory struct {
	Cluster string `json:"id"`
	// Version is 0 on a node that has no cluster yet.
	Version uint64 `json:"version"`
	// LastOID keeps a space that is made again from being taken for the one that was dropped.
	LastOID types.OID    `json:"last_oid"`
	Nodes   []nodeEntry  `json:"nodes"`
	Spaces  []spaceEntry `json:"spaces"`
}

type nodeEntry struct {
	ID nodeID `json:"id"`
	// Address is for other nodes, and SQLAddress for clients.
	Address    string `json:"address"`
	SQLAddress string `json:"sql_address"`
}

type spaceEntry struct {
	OID  types.OID `json:"oid"`
	Name string    `json:"name"`
	// Nodes keep the space. The first is the first to stand for election.
	Nodes []nodeID `json:"nodes"`
	// Founders make their first checkpoint from State. There are none once the group has had a leader.
	Founders []nodeID `json:"founders,omitempty"`
	// State is the record of the first catalog and marks, and later of an outline for the nodes that lack the space.
	State []byte `json:"state"`
}

func (d *directory) clone() *directory {
	next := *d
	next.Nodes, next.Spaces = slices.Clone(d.Nodes), slices.Clone(d.Spaces)
	for i := range next.Spaces {
		next.Spaces[i].Nodes = slices.Clone(next.Spaces[i].Nodes)
	}
	return &next
}

func find[T any](items []T, isWanted func(T) bool) *T {
	if at := slices.IndexFunc(items, isWanted); at >= 0 {
		return &items[at]
	}
	return nil
}

// space returns the space with a name, or nil.
func (d *directory) space(name string) *spaceEntry {
	return find(d.Spaces, func(s spaceEntry) bool { return s.Name == name })
}

// spaceByOID returns the space with an OID, or nil.
func (d *directory) spaceByOID(oid types.OID) *spaceEntry {
	return find(d.Spaces, func(s spaceEntry) bool { return s.OID == oid })
}

// node returns the member with an identity, or nil.
func (d *directory) node(id nodeID) *nodeEntry {
	return find(d.Nodes, func(n nodeEntry) bool { return n.ID == id })
}

// places reports whether a node is to keep a space.
func (d *directory) places(space spaceEntry, id nodeID) bool {
	return d.node(id) != nil && slices.Contains(space.Nodes, id)
}

// place chooses the nodes for a new space: those that are preferred, and then
// those that keep the fewest. Among equals the first is the one that is first in the fewest.
func (d *directory) place(replicas int, isPreferred func(nodeID) bool) []nodeID {
	keeps, isFirst := map[nodeID]int{}, map[nodeID]int{}
	for _, space := range d.Spaces {
		for _, id := range space.Nodes {
			keeps[id]++
		}
		isFirst[space.Nodes[0]]++
	}
	var ids []nodeID
	for _, node := range d.Nodes {
		ids = append(ids, node.ID)
	}
	order := func(counts map[nodeID]int) func(a, b nodeID) int {
		return func(a, b nodeID) int {
			return cmp.Or(cmp.Compare(types.BoolInt(isPreferred(b)), types.BoolInt(isPreferred(a))), cmp.Compare(counts[a], counts[b]), cmp.Compare(isFirst[a], isFirst[b]))
		}
	}
	slices.SortStableFunc(ids, order(keeps))
	slices.SortStableFunc(ids[:replicas], order(isFirst))
	return ids[:replicas]
}

// admit adds a node, in place of another if replaced is not empty. A space that
// only the other had stays with that, to be dropped or to come back with it.
func (d *directory) admit(node nodeEntry, replaced nodeID) {
	d.Nodes = append(slices.DeleteFunc(d.Nodes, func(n nodeEntry) bool { return n.ID == replaced }), node)
	for i := range d.Spaces {
		space := &d.Spaces[i]
		switch at := slices.Index(space.Nodes, replaced); {
		case at >= 0 && len(space.Nodes) > 1:
			space.Nodes[at] = node.ID
		case space.Name == engine.DefaultSpace:
			space.Nodes = append(space.Nodes, node.ID)
		}
	}
}
