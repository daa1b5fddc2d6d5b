package cluster

import (
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"slices"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
)

// foundIfDue makes a cluster if this node is the one to. All peers must have
// answered, and agree on who they are: one that is silent may have a cluster already.
func (n *Node) foundIfDue(s survey) error {
	own := s[n.id]
	if len(own.Sees) < len(n.options.Peers) || own.Address == "" {
		return nil
	}
	if len(slices.Compact(slices.Clone(own.Sees))) < len(own.Sees) {
		return errors.New("two addresses in --cluster-peers lead to one node, or to copies of one data folder")
	}
	founder := own.Sees[0]
	var nodes []nodeEntry
	for _, id := range own.Sees {
		peer := s[id]
		if peer == nil || peer.Version > 0 || !slices.Equal(peer.Sees, own.Sees) {
			return nil
		}
		if peer.HasSpaces && s[founder].HasSpaces && id != founder {
			return errors.New("more than one node has the data folder of a single node: all but one must start empty")
		} else if peer.HasSpaces {
			founder = id
		}
		nodes = append(nodes, peer.nodeEntry)
	}
	if founder != n.id {
		return nil
	}
	return n.found(nodes)
}

// convertedReplicas is the replica_factor that a single node's spaces get, if there are that many nodes.
const convertedReplicas = 3

// found makes the first checkpoints of a cluster, which its other nodes are then sent. The
// folder remains a single node's until the directory is stored.
func (n *Node) found(nodes []nodeEntry) error {
	d := &directory{Cluster: rand.Text(), Version: 1, Nodes: nodes}
	var systemImage *engine.Image
	add := func(space *engine.Space) error {
		replicas := min(convertedReplicas, len(nodes))
		if space.Name() == engine.DefaultSpace {
			replicas = len(nodes)
		}
		entry := spaceEntry{OID: space.OID(), Name: space.Name(), Nodes: d.place(replicas, func(id nodeID) bool { return id == n.id }), State: outline(space.Catalog())}
		d.Spaces, d.LastOID = append(d.Spaces, entry), max(d.LastOID, entry.OID)
		image := space.Copy()
		if space.Name() == engine.DefaultSpace {
			systemImage = image // its checkpoint holds the whole directory, so it comes last
			return nil
		}
		defer image.Release()
		return n.prepare(entry, image, entry.Nodes, nil)
	}
	if err := n.folder.LoadSpaces(add); err != nil {
		return err
	}
	if systemImage == nil {
		blank := engine.NewStored(nil, d.LastOID)
		defer blank.Close()
		if err := errors.Join(blank.CreateSpace(engine.DefaultSpace, catalog.New(catalog.Options{})), add(blank.Spaces()[0])); err != nil {
			return err
		}
	}
	defer systemImage.Release()
	system := *d.space(engine.DefaultSpace)
	if err := n.prepare(system, systemImage, system.Nodes, d); err != nil {
		return err
	}
	n.heard.Store(d)
	slog.Info("founded a cluster", "nodes", len(nodes))
	return n.store(d)
}

// tendDirectory has the leader of the space "postgres" bring the directory up to date with what the nodes say.
func (n *Node) tendDirectory(ctx context.Context) {
	v, s := n.view(), *n.lastSurvey.Load()
	system := v.group(engine.DefaultSpace)
	if system == nil || !system.machine.leads() {
		return
	}
	for id := range s {
		if v.directory.node(id) == nil { // whom it replaces must not rest on an old answer
			s = n.survey(ctx)
			break
		}
	}
	_ = await(ctx, func() error { // what fails is tried again
		return system.machine.amend(func(d *directory) error {
			d.takeNote(s)
			return nil
		})
	})
}

func (d *directory) takeNote(s survey) {
	for id, status := range s {
		switch member := d.node(id); {
		case status.Address == "" || status.Cluster != d.Cluster:
		case member != nil:
			*member = status.nodeEntry
		default:
			replaced := d.replacedBy(status, s)
			d.admit(status.nodeEntry, replaced)
			slog.Info("admitting a node", "address", status.Address, "replaces", replaced != "")
		}
	}
	for i := range d.Spaces {
		if leader, replica := s.leader(d.Spaces[i].OID); leader != "" {
			d.Spaces[i].Founders, d.Spaces[i].State = nil, replica.Outline
		}
	}
}

// replacedBy returns the member whose place a new node takes, if any: a silent
// one that had its address, or else a silent one that is not among its peers.
func (d *directory) replacedBy(newcomer *status, s survey) (replaced nodeID) {
	for _, member := range d.Nodes {
		switch {
		case s.answers(member.ID) || slices.Contains(newcomer.Sees, member.ID):
		case member.Address == newcomer.Address:
			return member.ID
		case !slices.Contains(newcomer.Peers, member.Address):
			replaced = member.ID
		}
	}
	return replaced
}
