package cluster

import (
	"errors"
	"log/slog"
	"maps"
	"slices"
	"sync"
)

// routes knows where to reach each node.
//
// A node is known by the identity that it answers with, not by its address. So
// a node finds itself among its peers by asking, and each may reach another by a way of its own.
type routes struct {
	self  nodeID
	peers []string

	mu sync.Mutex
	// claimed has the address that each node gives as its own, and proven one at which it has answered.
	claimed, proven map[nodeID]string
	seen            []nodeID
	// faults has each address that does not answer, and whether the secret is why.
	faults map[string]bool
}

func (r *routes) to(id nodeID) string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.proven[id]
}

func (r *routes) claimedBy(id nodeID) string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.claimed[id]
}

// sees lists, in order, the nodes that last answered at the addresses of the peers.
func (r *routes) sees() []nodeID {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.seen
}

// claim notes a node's word for where it is, and forgets the old way to one that has moved.
func (r *routes) claim(id nodeID, address string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if old := r.claimed[id]; address != "" && address != old && id != r.self {
		if r.claimed[id] = address; old != "" {
			delete(r.proven, id)
		}
	}
}

// addresses lists those worth asking.
func (r *routes) addresses() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	ways := maps.Clone(r.claimed)
	maps.Copy(ways, r.proven)
	return slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Clone(r.peers), maps.Values(ways)))))
}

// update takes who answered at which address. The addresses of the peers come before all others.
func (r *routes) update(found map[string]nodeID, d *directory) {
	r.mu.Lock()
	defer r.mu.Unlock()
	answered := map[nodeID]bool{}
	for address, id := range found {
		if answered[id] = true; r.proven[id] == "" {
			r.proven[id] = address
		}
	}
	var seen []nodeID
	for _, address := range r.peers {
		if id, ok := found[address]; ok {
			if r.proven[id], seen = address, append(seen, id); id == r.self {
				r.claimed[id] = address
			}
		}
	}
	slices.Sort(seen)
	r.seen = seen
	isGone := func(id nodeID, _ string) bool { return id != r.self && !answered[id] && d.node(id) == nil }
	maps.DeleteFunc(r.claimed, isGone)
	maps.DeleteFunc(r.proven, isGone)
}

// fill takes from a directory the addresses of the members that have not been heard from.
func (r *routes) fill(d *directory) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, node := range d.Nodes {
		if r.claimed[node.ID] == "" {
			r.claimed[node.ID] = node.Address
		}
	}
}

// report logs when an address stops answering or starts again, and when the secret turns out to be the reason.
func (r *routes) report(address string, failure error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	wasSecret, wasFaulty := r.faults[address]
	switch isSecret := errors.Is(failure, errWrongSecret); {
	case failure == nil && wasFaulty:
		delete(r.faults, address)
		slog.Info("reached a node", "address", address)
	case failure != nil && (!wasFaulty || isSecret && !wasSecret):
		r.faults[address] = isSecret
		slog.Warn("could not reach a node", "address", address, "error", failure)
	}
}
