package sqlmap

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// advisoryLocks holds the locks whose meaning is up to clients. Sessions own
// them, not transactions, so they are kept apart from the engine's.
type advisoryLocks struct {
	mu    sync.Mutex
	locks map[advisoryKey]*advisoryLock
}

type advisoryKey struct {
	space *engine.Space
	expr.LockKey
}

type advisoryLock struct {
	// grants counts how often each was taken.
	grants map[grant]int
	// released is closed and replaced whenever a grant ends.
	released chan struct{}
}

type grant struct {
	session                *Session
	isShared, isTransacted bool
}

// claim is a grant of one lock, held or wanted.
type claim struct {
	advisoryKey
	grant
}

// advisoryHolder is a session's part in advisoryLocks, guarded by their mutex.
type advisoryHolder struct {
	claims     map[claim]bool
	waitingFor *claim
}

const maxAdvisoryLocks = 1 << 20

func (f functions) claimOf(lock expr.AdvisoryLock) claim {
	return claim{advisoryKey{f.space, lock.LockKey}, grant{f.Session, lock.IsShared, lock.IsTransacted}}
}

func (f functions) Lock(ctx context.Context, lock expr.AdvisoryLock, wait bool) (bool, error) {
	table, c := &f.db.advisory, f.claimOf(lock)
	var timeout <-chan time.Time
	if limit := f.values().LockTimeout; limit > 0 && wait {
		timeout = time.After(limit)
	}
	defer func() {
		table.mu.Lock()
		defer table.mu.Unlock()
		f.advisory.waitingFor = nil
	}()
	for {
		released, err := table.attempt(c, wait)
		if released == nil || !wait {
			return released == nil && err == nil, err
		}
		select {
		case <-released:
		case <-timeout:
			return false, sqlerr.New(sqlerr.LockNotAvailable, "canceling statement due to lock timeout")
		case <-ctx.Done():
			return false, context.Cause(ctx)
		}
	}
}

// attempt grants a claim, or returns what to wait for before trying again.
func (t *advisoryLocks) attempt(c claim, willWait bool) (released chan struct{}, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	s, lock := c.session, t.locks[c.advisoryKey]
	switch isBlocked := len(t.blockersLocked(c)) > 0; {
	case isBlocked && !willWait:
		return lock.released, nil
	case isBlocked && t.closesCycleLocked(c):
		return nil, sqlerr.New(sqlerr.DeadlockDetected, "deadlock detected")
	case isBlocked:
		s.advisory.waitingFor = &c
		return lock.released, nil
	case lock == nil && len(t.locks) >= maxAdvisoryLocks:
		return nil, sqlerr.New(sqlerr.OutOfMemory, "too many advisory locks")
	case lock == nil:
		lock = &advisoryLock{map[grant]int{}, make(chan struct{})}
		t.locks[c.advisoryKey] = lock
	}
	if c.isTransacted {
		if s.advisory.claims[c] {
			return nil, nil
		}
		s.tx.advisory = append(s.tx.advisory, c)
	}
	s.advisory.claims[c] = true
	lock.grants[c.grant]++
	return nil, nil
}

func (t *advisoryLocks) blockersLocked(c claim) (blockers []*Session) {
	if lock := t.locks[c.advisoryKey]; lock != nil {
		for other := range lock.grants {
			if other.session != c.session && (!other.isShared || !c.isShared) {
				blockers = append(blockers, other.session)
			}
		}
	}
	return blockers
}

func (t *advisoryLocks) closesCycleLocked(c claim) bool {
	seen := map[*Session]bool{}
	for reached := t.blockersLocked(c); len(reached) > 0; reached = reached[1:] {
		if s := reached[0]; !seen[s] {
			if seen[s] = true; s.advisory.waitingFor != nil {
				reached = append(reached, t.blockersLocked(*s.advisory.waitingFor)...)
			}
		}
	}
	return seen[c.session]
}

// endLocked ends a claim, however often it was granted.
func (t *advisoryLocks) endLocked(c claim) {
	lock := t.locks[c.advisoryKey]
	delete(c.session.advisory.claims, c)
	close(lock.released)
	if delete(lock.grants, c.grant); len(lock.grants) == 0 {
		delete(t.locks, c.advisoryKey)
	} else {
		lock.released = make(chan struct{})
	}
}

func (f functions) Unlock(lock expr.AdvisoryLock) bool {
	table, c := &f.db.advisory, f.claimOf(lock)
	table.mu.Lock()
	defer table.mu.Unlock()
	if !f.advisory.claims[c] {
		mode := "ExclusiveLock"
		if c.isShared {
			mode = "ShareLock"
		}
		f.warnLater("you don't own a lock of type %s", mode)
		return false
	}
	grants := table.locks[c.advisoryKey].grants
	if grants[c.grant]--; grants[c.grant] == 0 {
		table.endLocked(c)
	}
	return true
}

func (f functions) UnlockAll() { f.db.advisory.releaseAll(f.Session) }

// releaseAll releases the locks that a session holds beyond its transaction.
func (t *advisoryLocks) releaseAll(s *Session) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for c := range s.advisory.claims {
		if !c.isTransacted {
			t.endLocked(c)
		}
	}
}

// releaseSince releases all but the first few of the locks that last as long as a transaction.
func (t *advisoryLocks) releaseSince(tx *transaction, keep int) {
	if len(tx.advisory) == keep {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, c := range tx.advisory[keep:] {
		t.endLocked(c)
	}
	tx.advisory = slices.Clip(tx.advisory[:keep])
}
