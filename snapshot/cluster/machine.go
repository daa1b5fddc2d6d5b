package cluster

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/raft"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/snapshot"
	"github.com/edgewire-db/edgewire/snapshot/internal/record"
)

// machine applies a group's log to the node's replica. It is Raft's state machine.
type machine struct {
	engine *engine.Engine
	folder *snapshot.ReplicaFolder
	// learn is told of each directory, and fail of what stops the machine. Neither may block.
	learn func(*directory)
	fail  func(error)

	// These are for others to read while a large commit is being applied.
	replica atomic.Pointer[engine.Replica] // nil until there is a checkpoint
	applied atomic.Uint64
	// The entries that have been applied since the start, and what replaying them would cost.
	entries, cost atomic.Int64

	mu       sync.Mutex
	position position
	decoder  *record.Decoder
	// partial has the pieces of a proposal whose last is yet to come.
	partial [][]byte
	// claimant is this node's bid to lead, and reign one that has succeeded.
	claimant, reign *reign
	isStopped       bool
}

// position is the machine's state, beside the space.
type position struct {
	// Applied is the index of the last command, and Reign that of the last claim.
	Applied   uint64     `json:"applied"`
	Reign     uint64     `json:"reign"`
	Directory *directory `json:"directory,omitempty"`
}

// entryCost is as many bytes as take the time that any entry does.
const entryCost = 256

// Apply implements raft.FSM.
func (m *machine) Apply(log *raft.Log) any { return m.ApplyBatch([]*raft.Log{log})[0] }

// ApplyBatch implements raft.BatchingFSM.
func (m *machine) ApplyBatch(logs []*raft.Log) []any {
	m.change(func() error {
		if err := m.applyLocked(logs); err != nil {
			return fmt.Errorf("could not apply log entries %d to %d: %w", logs[0].Index, logs[len(logs)-1].Index, err)
		}
		return nil
	})
	return make([]any, len(logs))
}

// change runs a step under the mutex. A machine that could not take one is no longer equal to its log, and stops.
func (m *machine) change(step func() error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.isStopped {
		return
	}
	err := func() (err error) {
		defer sqlerr.Recover(&err)
		return step()
	}()
	if err != nil {
		m.stopLocked(errStopping)
		m.fail(err)
	}
}

func (m *machine) applyLocked(logs []*raft.Log) error {
	var changes []*engine.Change
	for _, log := range logs {
		if log.Type != raft.LogCommand || log.Index <= m.position.Applied {
			continue
		}
		e, err := decodeEntry(log.Data)
		switch {
		case err != nil:
		case e.kind == claimEntry:
			if err = m.publishLocked(changes); err == nil {
				changes, err = nil, m.startReignLocked(log.Index, e.reign)
			}
		case e.reign == m.position.Reign && int(e.piece) == len(m.partial):
			if m.partial = append(m.partial, e.payload); e.isLast {
				changes, err = m.completeLocked(e.kind, changes)
			}
		}
		if err != nil {
			return err
		}
		m.position.Applied = log.Index
		m.entries.Add(1)
		m.cost.Add(int64(len(log.Data)) + entryCost)
	}
	defer m.applied.Store(m.position.Applied)
	return m.publishLocked(changes)
}

func (m *machine) publishLocked(changes []*engine.Change) error {
	if len(changes) == 0 {
		return nil
	}
	return m.replica.Load().Apply(changes)
}

// completeLocked acts on a proposal that is whole. Another's commits it adds to changes.
func (m *machine) completeLocked(kind entryKind, changes []*engine.Change) ([]*engine.Change, error) {
	parts := m.partial
	m.partial = nil
	if kind == directoryEntry {
		m.position.Directory = new(directory)
		if err := json.Unmarshal(bytes.Join(parts, nil), m.position.Directory); err != nil {
			return nil, err
		}
		m.learn(m.position.Directory)
	}
	if m.reign != nil {
		m.reign.succeedLocked()
		return changes, nil
	}
	if kind != commitsEntry {
		return changes, nil
	}
	records, err := splitRecords(bytes.Join(parts, nil))
	for i := 0; err == nil && i < len(records); i++ {
		var change *engine.Change
		change, err = m.decoder.Decode(records[i])
		changes = append(changes, change)
	}
	return changes, err
}

// startReignLocked applies a claim. It voids what earlier leaders had yet to finish.
func (m *machine) startReignLocked(index, token uint64) error {
	if err := m.abdicateLocked(); err != nil {
		return err
	}
	m.position.Reign, m.partial = index, nil
	if m.claimant == nil || m.claimant.token != token {
		m.replica.Load().ChangeLeader(nil)
		return nil
	}
	m.reign, m.claimant = m.claimant, nil
	m.reign.index = index
	m.replica.Load().ChangeLeader(m.reign)
	return nil
}

var (
	errDeposed = sqlerr.New(sqlerr.AdminShutdown, "terminating connection because this node no longer leads the space").
			WithHint("Connect again, with target_session_attrs=read-write to find the new leader.")
	errOvertaken = sqlerr.New(sqlerr.SerializationFailure, "terminating connection due to conflict with recovery").
			WithDetail("The standby fell so far behind that it has loaded the leader's checkpoint.")
	errStopping = sqlerr.New(sqlerr.AdminShutdown, "terminating connection because this node no longer serves the space")
)

// retireLocked ends the replica's sessions, and its reign if it has one.
func (m *machine) retireLocked(cause error) {
	if replica := m.replica.Load(); replica != nil {
		replica.Retire(cause)
	}
	if m.reign != nil {
		m.reign.failLocked()
		m.reign = nil
	}
}

// abdicateLocked puts a standby in the place of a replica that leads.
func (m *machine) abdicateLocked() error {
	if m.reign == nil {
		return nil
	}
	old := m.replica.Load()
	image := old.Capture()
	defer image.Release()
	m.retireLocked(errDeposed)
	recovery, decoder, err := recoverImage(m.engine, old.Space().OID(), old.Space().Name(), image)
	if err != nil {
		return err
	}
	return m.followLocked(recovery, decoder)
}

func (m *machine) followLocked(recovery *engine.Recovery, decoder *record.Decoder) error {
	replica, err := recovery.Follow(encodeChange)
	if err != nil {
		return err
	}
	m.retireLocked(errOvertaken)
	replica.List()
	m.replica.Store(replica)
	m.decoder = decoder
	return nil
}

// Restore implements raft.FSM. The snapshot is the folder's checkpoint by now.
func (m *machine) Restore(io.ReadCloser) error {
	m.change(m.loadLocked)
	return nil
}

// loadLocked takes the state of the checkpoint, unless the machine is beyond it.
func (m *machine) loadLocked() error {
	if n, err := decodeNote(m.folder.Note()); err != nil || n.Applied <= m.position.Applied {
		return err
	}
	recovery, decoder, text, err := m.folder.Load(m.engine)
	if err != nil {
		return err
	}
	n, err := decodeNote(text)
	if err == nil {
		err = m.followLocked(recovery, decoder)
	}
	if err != nil {
		return err
	}
	m.position, m.partial = n.position, nil
	if m.applied.Store(n.Applied); n.Directory != nil {
		m.learn(n.Directory)
	}
	return nil
}

// Snapshot implements raft.FSM.
func (m *machine) Snapshot() (raft.FSMSnapshot, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.isStopped || len(m.partial) > 0 {
		return nil, errors.New("the replica is not between two commits")
	}
	return &capture{m.replica.Load().Capture(), m.position}, nil
}

func (m *machine) stop(cause error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.stopLocked(cause)
}

func (m *machine) stopLocked(cause error) {
	m.isStopped = true
	m.retireLocked(cause)
}

// space returns the replica's space, or nil.
func (m *machine) space() *engine.Space {
	if replica := m.replica.Load(); replica != nil {
		return replica.Space()
	}
	return nil
}

func (m *machine) leads() bool {
	space := m.space()
	return space != nil && !space.IsStandby()
}
