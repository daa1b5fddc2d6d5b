package cluster

import (
	"encoding/json"
	"math/rand/v2"
	"net"
	"reflect"
	"sync"

	"github.com/hashicorp/raft"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// reign is the time for which one replica leads. It is that replica's engine.ReplicatedLog.
type reign struct {
	machine *machine
	submit  func(entry []byte) raft.Future
	// token is in its claim, and index is where the log has that.
	token, index uint64

	// turn is held for a proposal.
	turn sync.Mutex
	// owesWitness says that the last one was not empty, or that there has been only the claim.
	owesWitness bool
	pending     *proposal // guarded by machine.mu
}

// proposal is what a reign has asked the group to commit.
type proposal struct {
	publish func()
	// isWhole says that Raft may have its last piece.
	isWhole bool
	outcome chan error
}

// claim bids for the lead, and waits until the log has answered.
func (m *machine) claim(submit func(entry []byte) raft.Future) error {
	r := &reign{machine: m, submit: submit, token: rand.Uint64(), owesWitness: true}
	m.setClaimant(r)
	defer m.setClaimant(nil)
	return submit(entry{kind: claimEntry, isLast: true, reign: r.token}.encode(&net.Buffers{}, 0)).Error()
}

func (m *machine) setClaimant(r *reign) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.claimant = r
}

// Replicate implements engine.ReplicatedLog.
func (r *reign) Replicate(records []engine.Record, publish func()) error {
	r.turn.Lock()
	defer r.turn.Unlock()
	return r.propose(commitsEntry, joinRecords(records), publish)
}

func (m *machine) currentReign() *reign {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.reign
}

// witness follows a leader's last proposal with an empty one, by which a node that starts alone can tell that it was committed.
func (m *machine) witness() {
	if r := m.currentReign(); r != nil && r.turn.TryLock() {
		defer r.turn.Unlock()
		if r.owesWitness {
			_ = r.propose(commitsEntry, nil, func() {}) // if it fails, the next leader's does as well
		}
	}
}

// amend commits what edit does to a copy of the latest directory, on the leader of the space "postgres".
func (m *machine) amend(edit func(*directory) error) error {
	r := m.currentReign()
	if r == nil {
		return m.space().PointToLeader(sqlerr.New(sqlerr.ReadOnlyTransaction, `cannot change the list of spaces on a standby of space "%s"`, engine.DefaultSpace))
	}
	r.turn.Lock()
	defer r.turn.Unlock()
	m.mu.Lock()
	old := m.position.Directory
	m.mu.Unlock()
	next := old.clone()
	if err := edit(next); err != nil || reflect.DeepEqual(next, old) {
		return err
	}
	next.Version++
	text, err := json.Marshal(next)
	if err != nil {
		return err
	}
	return r.propose(directoryEntry, net.Buffers{text}, func() {})
}

func (r *reign) propose(kind entryKind, payload net.Buffers, publish func()) error {
	r.owesWitness = len(payload) > 0
	p := &proposal{publish: publish, outcome: make(chan error, 1)}
	if !r.ifCurrent(func() { r.pending = p }) {
		return errNotCommitted()
	}
	// Raft may never answer once it is shut down, so the outcome comes from the machine.
	go func() {
		if !r.send(p, kind, payload) {
			r.machine.change(func() error {
				if r.machine.reign != r {
					return nil
				}
				return r.machine.abdicateLocked()
			})
		}
	}()
	return <-p.outcome
}

// ifCurrent calls do under the machine's mutex, unless the reign has ended.
func (r *reign) ifCurrent(do func()) bool {
	r.machine.mu.Lock()
	defer r.machine.mu.Unlock()
	if r.machine.reign == r {
		do()
	}
	return r.machine.reign == r
}

// piecesInFlight bounds what a bulk load has in Raft's hands.
const piecesInFlight = 16

// send gives Raft the pieces of a proposal, and reports whether it committed them all.
func (r *reign) send(p *proposal, kind entryKind, payload net.Buffers) bool {
	var sent []raft.Future
	for piece, isLast := range pieces(kind, r.index, payload) {
		if !r.ifCurrent(func() { p.isWhole = isLast }) {
			return false
		}
		for sent = append(sent, r.submit(piece)); len(sent) == piecesInFlight || isLast && len(sent) > 0; sent = sent[1:] {
			if sent[0].Error() != nil {
				return false
			}
		}
	}
	return true
}

func (r *reign) succeedLocked() {
	r.pending.publish()
	r.pending.outcome <- nil
	r.pending = nil
}

func (r *reign) failLocked() {
	switch {
	case r.pending == nil:
	case r.pending.isWhole:
		r.pending.outcome <- sqlerr.New(sqlerr.CompletionUnknown, "the outcome of the commit is unknown, because this node no longer leads the space").
			WithHint("Connect to the new leader, and look whether it took place before trying again.")
	default:
		r.pending.outcome <- errNotCommitted()
	}
	r.pending = nil
}

func errNotCommitted() error {
	return sqlerr.New(sqlerr.SerializationFailure, "could not commit, because this node no longer leads the space").
		WithHint("The transaction might succeed if retried on the new leader.")
}
