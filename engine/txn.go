package engine

import (
	"errors"
	"time"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Isolation is a transaction's isolation level.
type Isolation uint8

// The isolation levels.
const (
	// ReadCommitted gives each statement a snapshot of its own.
	ReadCommitted Isolation = iota
	// RepeatableRead keeps the first statement's.
	RepeatableRead
	// Serializable also refuses to commit a write if a table that was read has changed.
	Serializable
)

// ErrRestart says that a statement under ReadCommitted met a change made since
// its snapshot. The caller calls RestartStatement and runs it again. The locks
// that it took stay, so the same rows cannot change a second time.
var ErrRestart = errors.New("engine: the statement must restart on a newer snapshot")

// Txn is a transaction. It belongs to one goroutine at a time.
//
// After any error from a method that writes, the caller must restart the
// statement, roll back to a savepoint, or roll back.
type Txn struct {
	// Isolation may be set until the first statement starts.
	Isolation Isolation
	// LockTimeout, if not zero, bounds each wait for another transaction.
	LockTimeout time.Duration
	// Asynchronous lets Commit return before the log is synced.
	Asynchronous bool

	space     *Space
	epoch     *epoch
	isStandby bool

	// Once the transaction has taken a lock, others look at these states for
	// its uncommitted keys, and they change only under space.locks.mu.
	current        *Snapshot
	statementStart *Snapshot
	savepoints     []savepoint

	// withoutDangling is the last state that passed CheckDangling.
	withoutDangling *Snapshot
	// isForgotten says that the next statement takes a new snapshot, whatever the level.
	isForgotten bool

	history history
	reads   map[types.OID]bool // under Serializable
	holder  lockHolder
}

type savepoint struct {
	snapshot *Snapshot // nil if no statement had started
	locks    int
}

// Begin starts a transaction, which must be ended by Commit or Rollback.
func (s *Space) Begin() *Txn {
	return &Txn{space: s, epoch: s.upkeep.enter(), isStandby: s.IsStandby()}
}

// NewOID returns an OID for an object that the transaction creates.
func (t *Txn) NewOID() types.OID { return t.space.engine.NewOID() }

// Started reports whether a statement has taken a snapshot.
func (t *Txn) Started() bool { return t.current != nil && !t.isForgotten }

// ForgetSnapshot makes a transaction that has read and written nothing take its snapshot anew.
func (t *Txn) ForgetSnapshot() { t.isForgotten = true }

// Snapshot returns what the transaction sees now, the running statement's writes included.
func (t *Txn) Snapshot() *Snapshot { return t.current }

// Latest is Snapshot on top of all that has been committed by now, which is what constraints must hold for.
func (t *Txn) Latest() *Snapshot { return t.current.rebase(t.space.latest()) }

// CommittedRows returns a table's latest committed rows. The pointer changes whenever they do.
func (t *Txn) CommittedRows(def *catalog.Table) *store.Table { return t.space.latest().Table(def.OID) }

// StartStatement returns the snapshot for a statement to be planned and run on.
func (t *Txn) StartStatement() *Snapshot {
	snapshot := t.current
	if !t.Started() || t.Isolation == ReadCommitted {
		head := t.space.head.Load()
		t.isForgotten = false
		t.history = history{last: head.last}
		if snapshot == nil {
			snapshot = t.pristine(head.version)
		}
		snapshot = snapshot.rebase(head.version)
	}
	snapshot = snapshot.mapDrafts(func(def *catalog.Table, d *store.Draft) *store.Draft { return d.Compact(def) })
	t.update(func() { t.current, t.statementStart = snapshot, snapshot })
	return snapshot
}

func (t *Txn) pristine(version *store.Version) *Snapshot {
	return &Snapshot{space: t.space, version: version, catalog: version.Catalog}
}

// RestartStatement undoes the running statement's writes, before StartStatement is called again.
func (t *Txn) RestartStatement() {
	if t.current != t.statementStart {
		t.retreat(t.statementStart, len(t.holder.held))
	}
}

// update changes the states that other transactions look at.
func (t *Txn) update(change func()) {
	if t.holder.isKnown() {
		t.space.locks.mu.Lock()
		defer t.space.locks.mu.Unlock()
	}
	change()
}

// retreat returns to an earlier state and number of locks, and wakes those who waited for what it gives up.
func (t *Txn) retreat(snapshot *Snapshot, locks int) {
	t.update(func() {
		t.current = snapshot
		t.space.locks.releaseLocked(t, locks)
	})
}

// Savepoint marks the present state. Savepoints are numbered from 0 by depth.
func (t *Txn) Savepoint() {
	mark := savepoint{locks: len(t.holder.held)}
	if t.Started() {
		mark.snapshot = t.current
	}
	t.update(func() { t.savepoints = append(t.savepoints, mark) })
}

// Release forgets the savepoint at a depth and those after it, keeping their changes.
func (t *Txn) Release(depth int) {
	t.update(func() {
		clear(t.savepoints[depth:])
		t.savepoints = t.savepoints[:depth]
	})
}

// RollbackTo undoes the changes and locks made since the savepoint at a depth, which stays.
func (t *Txn) RollbackTo(depth int) {
	t.Release(depth + 1)
	mark := t.savepoints[depth]
	if mark.snapshot == nil && t.current != nil {
		mark.snapshot = t.pristine(t.current.version)
	}
	t.update(func() { t.statementStart = mark.snapshot })
	t.retreat(mark.snapshot, mark.locks)
}

// Rollback ends the transaction and discards its changes. It does nothing to one that has ended.
func (t *Txn) Rollback() {
	if t.epoch == nil {
		return
	}
	t.update(func() { t.statementStart, t.savepoints = nil, nil })
	t.retreat(nil, 0)
	t.epoch.leave()
	t.epoch, t.history = nil, history{}
	if t.holder.isKnown() {
		t.space.upkeep.sweepIfDue()
	}
}

// NoteRead records that a statement's result may depend on a table's rows.
func (t *Txn) NoteRead(def *catalog.Table) {
	if t.Isolation == Serializable {
		if t.reads == nil {
			t.reads = map[types.OID]bool{}
		}
		t.reads[def.OID] = true
	}
}

// CheckRead fails if a serializable transaction has read a table that has changed since.
func (t *Txn) CheckRead(def *catalog.Table) error {
	if t.reads[def.OID] && t.history.since(def.OID) != nil {
		return errDependencies()
	}
	return nil
}

// Conflict returns the error for having met a change made since the snapshot.
func (t *Txn) Conflict() error {
	if t.Isolation == ReadCommitted {
		return ErrRestart
	}
	return sqlerr.New(sqlerr.SerializationFailure, "could not serialize access due to concurrent update")
}
