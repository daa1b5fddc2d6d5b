package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"sync"
	"time"

	"github.com/edgewire-db/edgewire/engine/types"
)

// status is what a node says of itself.
type status struct {
	nodeEntry
	Cluster string `json:"cluster"`
	Version uint64 `json:"version"`
	// Directory is sent to one who has an older.
	Directory *directory                  `json:"directory,omitempty"`
	Replicas  map[types.OID]replicaStatus `json:"replicas"`

	// Peers are the addresses that it was given, and Sees the nodes that answer at them.
	Peers []string `json:"peers"`
	Sees  []nodeID `json:"sees"`
	// HasSpaces says that its folder is a single node's.
	HasSpaces bool `json:"has_spaces"`
}

type replicaStatus struct {
	Leads   bool   `json:"leads"`
	IsReady bool   `json:"ready"`
	Applied uint64 `json:"applied"`
	Users   int    `json:"users"`
	Outline []byte `json:"outline,omitempty"` // from the leader
}

// survey has the status of each node that has answered, this one included.
type survey map[nodeID]*status

func (s survey) answers(id nodeID) bool { return s[id] != nil }

// leader returns who leads a space. A deposed leader that has yet to notice has applied less.
func (s survey) leader(space types.OID) (leader nodeID, replica replicaStatus) {
	for id, status := range s {
		if r := status.Replicas[space]; r.Leads && r.Applied >= replica.Applied {
			leader, replica = id, r
		}
	}
	return leader, replica
}

const (
	surveyInterval = 250 * time.Millisecond
	// hastyInterval is for one who is waiting for something to happen.
	hastyInterval = 25 * time.Millisecond
	surveyTimeout = time.Second
)

// pause reports whether the time passed before the context ended.
func pause(ctx context.Context, delay time.Duration) bool {
	select {
	case <-time.After(delay):
		return true
	case <-ctx.Done():
		return false
	}
}

func (n *Node) status() *status {
	v := n.view()
	s := &status{
		nodeEntry: nodeEntry{ID: n.id, Address: n.routes.claimedBy(n.id), SQLAddress: n.options.SQLAddress},
		Cluster:   v.directory.Cluster, Version: v.directory.Version, Replicas: map[types.OID]replicaStatus{},
		Peers: n.options.Peers, Sees: n.routes.sees(), HasSpaces: v.hasSpaces,
	}
	// An address that stands for all of the machine's is no use to a client on another.
	if host, port, _ := net.SplitHostPort(s.SQLAddress); net.ParseIP(host).IsUnspecified() {
		host, _, _ = net.SplitHostPort(s.Address)
		s.SQLAddress = net.JoinHostPort(host, port)
	}
	for oid, g := range v.groups {
		r := replicaStatus{Leads: g.machine.leads(), IsReady: g.isReady(), Applied: g.machine.applied.Load()}
		if space := g.machine.space(); space != nil {
			if r.Users = space.Users(); r.Leads {
				r.Outline = outline(space.Catalog())
			}
		}
		s.Replicas[oid] = r
	}
	return s
}

func (n *Node) serveStatus(w http.ResponseWriter, r *http.Request) {
	s, d := n.status(), n.view().directory
	if cluster := r.FormValue("cluster"); cluster == "" || cluster == d.Cluster {
		n.routes.claim(nodeID(r.FormValue("id")), r.FormValue("address"))
		if r.FormValue("version") != fmt.Sprint(d.Version) {
			s.Directory = d
		}
	}
	_ = json.NewEncoder(w).Encode(s) // the other asks again
}

// get makes a request on another node's control channel.
func (n *Node) get(ctx context.Context, address, path string) (io.ReadCloser, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+address+path, nil)
	if err != nil {
		return nil, err
	}
	response, err := n.client.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	if response.StatusCode != http.StatusOK {
		response.Body.Close()
		return nil, fmt.Errorf("%s answers %s", address, response.Status)
	}
	return response.Body, nil
}

func (n *Node) ask(ctx context.Context, address string, own *status) (*status, error) {
	query := url.Values{"id": {string(own.ID)}, "address": {own.Address}, "cluster": {own.Cluster}, "version": {fmt.Sprint(own.Version)}}
	body, err := n.get(ctx, address, "/status?"+query.Encode())
	if err != nil {
		return nil, err
	}
	defer body.Close()
	s := new(status)
	text, err := io.ReadAll(body)
	if err == nil {
		err = json.Unmarshal(text, s)
	}
	if err == nil && s.Cluster != "" && own.Cluster != "" && s.Cluster != own.Cluster {
		err = errors.New("it belongs to another cluster")
	}
	return s, err
}

// survey asks all nodes at once, and takes note of what they know better.
func (n *Node) survey(ctx context.Context) survey {
	asking, cancel := context.WithTimeout(ctx, surveyTimeout)
	defer cancel()
	own, addresses := n.status(), n.routes.addresses()
	answers, failures := make([]*status, len(addresses)), make([]error, len(addresses))
	var askers sync.WaitGroup
	for i, address := range addresses {
		askers.Go(func() { answers[i], failures[i] = n.ask(asking, address, own) })
	}
	askers.Wait()
	s, found := survey{}, map[string]nodeID{}
	for i, answer := range answers {
		if ctx.Err() == nil {
			n.routes.report(addresses[i], failures[i])
		}
		if failures[i] == nil {
			if s[answer.ID], found[addresses[i]] = answer, answer.ID; answer.Directory != nil {
				n.learn(answer.Directory)
			}
		}
	}
	v := n.view()
	if ctx.Err() == nil {
		n.routes.update(found, v.directory)
	}
	s[n.id] = n.status()
	for oid, g := range v.groups {
		_, leader := s.leader(oid)
		g.target.CompareAndSwap(0, leader.Applied)
	}
	return s
}
