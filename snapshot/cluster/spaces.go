package cluster

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/snapshot/internal/record"
)

// Admit implements engine.Cluster. The space "postgres" has the roles, so it comes before any other.
func (n *Node) Admit(name string) error {
	v := n.view()
	if system := v.group(engine.DefaultSpace); system == nil || !system.isReady() {
		return sqlerr.New(sqlerr.CannotConnectNow, "the database system is starting up").WithDetail("This node has yet to join its cluster and catch up.")
	}
	space := v.directory.space(name)
	if space == nil {
		return engine.ErrNoSpace(name)
	}
	g := v.groups[space.OID]
	if g != nil && g.isReady() {
		return nil
	}
	var others []string
	for _, id := range space.Nodes {
		if node := v.directory.node(id); node != nil && id != n.id {
			others = append(others, node.SQLAddress)
		}
	}
	switch {
	case g != nil:
		return sqlerr.New(sqlerr.CannotConnectNow, `space "%s" is catching up on this node`, name)
	case len(others) == 0:
		return sqlerr.New(sqlerr.CannotConnectNow, `space "%s" was kept only by a node that has been replaced`, name).
			WithHint("Start that node again with its data folder, or drop the space.")
	}
	return sqlerr.New(sqlerr.CannotConnectNow, `space "%s" is not on this node, but on %s`, name, strings.Join(others, ", ")).
		WithHint("List all nodes in the connection string, and the client finds one that has it.")
}

// CreateSpace implements engine.Cluster.
func (n *Node) CreateSpace(ctx context.Context, name string, c *catalog.Catalog, replicas int) error {
	state, s := record.Encode(n.engine.FirstState(c)), n.survey(ctx)
	return n.changeSpaces(ctx, name, func(d *directory) error {
		if d.space(name) != nil {
			return engine.ErrSpaceExists(name)
		}
		if replicas > len(d.Nodes) {
			return sqlerr.New(sqlerr.InvalidParameterValue, `invalid value for option "replica_factor": "%d"`, replicas).
				WithHint("A node keeps one copy of a space, and the cluster has %d.", len(d.Nodes))
		}
		nodes := d.place(replicas, s.answers)
		d.LastOID = n.engine.NewOID()
		d.Spaces = append(d.Spaces, spaceEntry{OID: d.LastOID, Name: name, Nodes: nodes, Founders: slices.Clone(nodes), State: state})
		return nil
	})
}

// DropSpace implements engine.Cluster.
func (n *Node) DropSpace(ctx context.Context, name string, force bool) error {
	s := n.survey(ctx)
	return n.changeSpaces(ctx, name, func(d *directory) error {
		space, users := d.space(name), 0
		if space == nil {
			return engine.ErrNoSpace(name)
		}
		if name == engine.DefaultSpace {
			return sqlerr.New(sqlerr.ObjectInUse, `cannot drop database "%s" of a cluster`, name).WithDetail("It holds the roles and the list of spaces.")
		}
		for _, status := range s {
			users += status.Replicas[space.OID].Users
		}
		if users > 0 && !force {
			return engine.ErrSpaceInUse(name, users)
		}
		d.Spaces = slices.DeleteFunc(d.Spaces, func(s spaceEntry) bool { return s.Name == name })
		return nil
	})
}

// settleTimeout bounds the wait for other nodes to act on a change that has been committed.
const settleTimeout = 10 * time.Second

// changeSpaces amends the directory, and waits until a client that connects to any node finds the change.
func (n *Node) changeSpaces(ctx context.Context, name string, edit func(*directory) error) error {
	if err := cmp.Or(context.Cause(ctx), n.Admit(engine.DefaultSpace)); err != nil {
		return err
	}
	if err := n.view().group(engine.DefaultSpace).machine.amend(edit); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), settleTimeout)
	defer cancel()
	for d := n.heard.Load(); !n.survey(ctx).isSettled(d, name) && pause(ctx, hastyInterval); {
	}
	return nil
}

// isSettled reports whether all members that answer have a directory, and serve a space if it has one with the name.
func (s survey) isSettled(d *directory, name string) bool {
	space := d.space(name)
	for id, status := range s {
		if d.node(id) != nil && status.Version < d.Version || space != nil && d.places(*space, id) && !status.Replicas[space.OID].IsReady {
			return false
		}
	}
	return true
}

// ReplicaFactor implements engine.Cluster.
func (n *Node) ReplicaFactor(name string) int {
	if space := n.view().directory.space(name); space != nil {
		return len(space.Nodes)
	}
	return 0
}

// Leader implements engine.Cluster.
func (n *Node) Leader(name string) string {
	v := n.view()
	if g := v.group(name); g != nil {
		if node := v.directory.node(g.leader()); node != nil {
			return node.SQLAddress
		}
	}
	return ""
}

// Replicas implements engine.Cluster.
func (n *Node) Replicas(ctx context.Context) (all []engine.ReplicaStatus) {
	s, d := n.survey(ctx), n.view().directory
	for _, space := range d.Spaces {
		leader, lead := s.leader(space.OID)
		for _, id := range space.Nodes {
			r := engine.ReplicaStatus{Space: space.Name, State: engine.Unreachable, Lag: -1}
			if node := d.node(id); node != nil {
				r.Node, r.Address = node.Address, node.SQLAddress
			}
			if s.answers(id) {
				replica := s[id].Replicas[space.OID]
				if r.State = engine.CatchingUp; id == leader {
					r.State = engine.Leading
				} else if replica.IsReady {
					r.State = engine.Following
				}
				if leader != "" {
					r.Lag = max(int64(lead.Applied)-int64(replica.Applied), 0)
				}
			}
			all = append(all, r)
		}
	}
	slices.SortFunc(all, func(a, b engine.ReplicaStatus) int {
		return cmp.Or(cmp.Compare(a.Space, b.Space), cmp.Compare(a.Node, b.Node))
	})
	return all
}
