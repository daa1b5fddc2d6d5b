package expr

import (
	"context"
	"time"
)

// Control is how a session acts on others.
type Control interface {
	// Cancel stops another session's statement, and reports whether there is such a session.
	Cancel(processID int32) bool
	// Terminate ends another session. Given time to wait, it reports whether the session has gone.
	Terminate(ctx context.Context, processID int32, wait time.Duration) (bool, error)

	// Notify sends a notification when the transaction commits.
	Notify(channel, payload string) error
	// Channels lists those that the session listens on.
	Channels() []string

	// Lock reports whether it got a lock, which is always so if it waits.
	Lock(ctx context.Context, lock AdvisoryLock, wait bool) (bool, error)
	// Unlock undoes one Lock, and reports whether there was one.
	Unlock(lock AdvisoryLock) bool
	UnlockAll()
}

// LockKey names an advisory lock of a space. Pairs of numbers and single numbers name different locks.
type LockKey struct {
	Key    int64
	IsPair bool
}

// AdvisoryLock is a way of holding an advisory lock.
type AdvisoryLock struct {
	LockKey
	// IsTransacted says that the lock ends with the transaction, and no sooner.
	IsShared, IsTransacted bool
}
