package engine

import (
	"context"
	"sync"
	"time"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// lockTable holds the locks of a space's transactions.
//
// A transaction that is in another's way is waited for as a whole, until it
// gives up anything, and the waiter then tries again.
type lockTable struct {
	mu      sync.Mutex
	objects map[objectKey]*objectLock
	rows    map[types.OID]map[*Txn]*rowLocks
}

// lockHolder is a transaction's part in the lock table, guarded by its mutex.
type lockHolder struct {
	// held has the function that releases each lock, in order of acquisition.
	held []func()
	// progress is closed and replaced whenever the transaction gives something up.
	progress   chan struct{}
	waitingFor obstacle

	// trial is the run whose keys the transaction is checking, and verdict, if
	// anyone has asked for it, is closed once the run is kept or withdrawn.
	trial   *store.Run
	verdict chan struct{}
	// hasRetracted says that it has deleted rows of its own, which a rollback may bring back.
	hasRetracted bool
}

// trialLocked is the obstacle that the run on trial makes. It is no wait for
// the transaction, so withdrawing a run does not disturb the search for deadlocks.
func (t *Txn) trialLocked() obstacle {
	if t.holder.verdict == nil {
		t.holder.verdict = make(chan struct{})
	}
	return obstacle{t, t.holder.verdict}
}

func (h *lockHolder) endTrialLocked() {
	if h.verdict != nil {
		close(h.verdict)
	}
	h.trial, h.verdict = nil, nil
}

// isKnown reports whether the transaction has ever entered the lock table. Only its owner may ask.
func (h *lockHolder) isKnown() bool { return h.progress != nil }

// obstacle is a transaction as it stood when it was found to be in the way.
type obstacle struct {
	txn      *Txn
	progress chan struct{}
}

func (t *Txn) asObstacleLocked() obstacle { return obstacle{t, t.holder.progress} }

func (o obstacle) standsLocked() bool { return o.txn != nil && o.txn.holder.progress == o.progress }

// acquire calls attempt under the table's mutex until it reports no obstacle.
func (t *Txn) acquire(ctx context.Context, attempt func() (obstacle, error)) error {
	for {
		blocker, err := t.attemptOnce(attempt)
		if err != nil || blocker.txn == nil {
			return err
		}
		if err := t.waitFor(ctx, blocker); err != nil {
			return err
		}
	}
}

func (t *Txn) attemptOnce(attempt func() (obstacle, error)) (obstacle, error) {
	t.space.locks.mu.Lock()
	defer t.space.locks.mu.Unlock()
	if !t.holder.isKnown() {
		t.holder.progress = make(chan struct{})
	}
	return attempt()
}

// waitFor waits until an obstacle gives something up. The transaction whose
// wait would close a cycle is the one that fails.
func (t *Txn) waitFor(ctx context.Context, blocker obstacle) error {
	deadlocked := false
	t.update(func() {
		if deadlocked = t.wouldDeadlockLocked(blocker); !deadlocked {
			t.holder.waitingFor = blocker
		}
	})
	if deadlocked {
		return sqlerr.New(sqlerr.DeadlockDetected, "deadlock detected")
	}
	defer t.update(func() { t.holder.waitingFor = obstacle{} })
	var timeout <-chan time.Time
	if t.LockTimeout > 0 {
		timeout = time.After(t.LockTimeout)
	}
	select {
	case <-blocker.progress:
		return nil
	case <-timeout:
		return sqlerr.New(sqlerr.LockNotAvailable, "canceling statement due to lock timeout")
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (t *Txn) wouldDeadlockLocked(blocker obstacle) bool {
	for next := blocker; next.standsLocked(); next = next.txn.holder.waitingFor {
		if next.txn == t {
			return true
		}
	}
	return false
}

// releaseLocked releases all but the first few of a transaction's locks and wakes its waiters.
func (*lockTable) releaseLocked(t *Txn, keep int) {
	h := &t.holder
	if !h.isKnown() {
		return
	}
	for i := len(h.held) - 1; i >= keep; i-- {
		h.held[i]()
		h.held[i] = nil
	}
	h.held = h.held[:keep]
	h.endTrialLocked()
	close(h.progress)
	h.progress = make(chan struct{})
}
