package engine

import (
	"context"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
)

// Cluster keeps an engine's spaces on several nodes, in place of a [Storage].
// It gives the engine a [Replica] of each.
type Cluster interface {
	// Admit returns why this node cannot serve a space now, if it cannot.
	Admit(space string) error
	// CreateSpace adds a space that has the given catalog and no rows, on a number of nodes.
	CreateSpace(ctx context.Context, name string, c *catalog.Catalog, replicas int) error
	// DropSpace removes a space that nobody has open on any node, or with force any space.
	DropSpace(ctx context.Context, name string, force bool) error
	// Catalog fetches that of a space from the node that has come furthest.
	Catalog(ctx context.Context, space string) (*catalog.Catalog, error)
	// Checkpoint saves all that this node has applied.
	Checkpoint(context.Context) error
	// ReplicaFactor returns how many nodes keep a space.
	ReplicaFactor(space string) int
	// Leader returns the address at which a space takes writes, as far as it is known.
	Leader(space string) string
	// Replicas asks every node about its replicas.
	Replicas(context.Context) []ReplicaStatus
}

// ReplicaStatus describes one node's copy of a space.
type ReplicaStatus struct {
	Space string
	// Node is the address that other nodes use, and Address the one for clients.
	Node, Address string
	State         ReplicaState
	// Lag is how many of the leader's log entries it has yet to apply, or negative if that is unknown.
	Lag int64
}

// ReplicaState says what a replica is good for.
type ReplicaState string

// The states.
const (
	Leading     ReplicaState = "leader"
	Following   ReplicaState = "standby"
	CatchingUp  ReplicaState = "catching up"
	Unreachable ReplicaState = "unreachable"
)

// NewReplicated returns an engine with no spaces that is a node of a cluster.
func NewReplicated(cluster Cluster) *Engine {
	e := NewStored(nil, 0)
	e.cluster = cluster
	return e
}

// Cluster returns the engine's cluster, or nil on a single node.
func (e *Engine) Cluster() Cluster { return e.cluster }

// FirstState returns the change that makes a new space with a catalog from nothing.
func (e *Engine) FirstState(c *catalog.Catalog) *Change {
	image := Image{Version: &store.Version{Catalog: c}, Marks: []Mark{{Counter: oidCounter, Value: int64(e.LastOID())}}}
	return image.State()
}

// Forget takes a space that the cluster has dropped off the list.
func (e *Engine) Forget(name string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	delete(e.spaces, name)
}

// Replicas describes the copies of every space. A single node leads the one of each.
func (s *Snapshot) Replicas(ctx context.Context) (all []ReplicaStatus) {
	if cluster := s.space.engine.cluster; cluster != nil {
		return cluster.Replicas(ctx)
	}
	for space := range s.Spaces {
		all = append(all, ReplicaStatus{Space: space.name, State: Leading})
	}
	return all
}

// FetchCatalog is Catalog for a standby, which may lag or lack the space: it asks the other nodes.
func (s *Space) FetchCatalog(ctx context.Context) (*catalog.Catalog, error) {
	return s.engine.cluster.Catalog(ctx, s.name)
}

// ReplicaFactor returns how many nodes keep the space.
func (s *Space) ReplicaFactor() int {
	if s.engine.cluster == nil {
		return 1
	}
	return s.engine.cluster.ReplicaFactor(s.name)
}
