package engine

import (
	"context"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// objectKey is an object's OID, or a name that an object has or is to have.
type objectKey struct {
	oid  types.OID
	name catalog.Name
}

// LockMode is one of PostgreSQL's modes of locking a table. Reading takes none.
type LockMode uint8

// The lock modes, in PostgreSQL's order.
const (
	AccessShare          LockMode = iota
	RowShare                      // of one who locks rows
	RowExclusive                  // of one who writes rows
	ShareUpdateExclusive          //
	Share                         //
	ShareRowExclusive             //
	Exclusive                     //
	AccessExclusive               // of one who changes or drops the object
)

// lockConflicts has an X where the mode of the row conflicts with that of the column.
var lockConflicts = [...]string{
	AccessShare:          ".......X",
	RowShare:             "......XX",
	RowExclusive:         "....XXXX",
	ShareUpdateExclusive: "...XXXXX",
	Share:                "..XX.XXX",
	ShareRowExclusive:    "..XXXXXX",
	Exclusive:            ".XXXXXXX",
	AccessExclusive:      "XXXXXXXX",
}

// objectLock lists those who hold or await a lock on an object, in order of
// arrival. Newcomers yield to earlier waiters, so a stream of writers cannot starve DDL.
type objectLock struct {
	requests []*lockRequest
}

type lockRequest struct {
	txn       *Txn
	mode      LockMode
	isGranted bool
}

// writers yields the transactions that may have written a table's rows.
func (l *objectLock) writers(yield func(*Txn) bool) {
	for _, r := range l.requests {
		if r.mode == RowExclusive && r.isGranted && !yield(r.txn) {
			return
		}
	}
}

// blockerLocked returns who is in the way of a request.
func (l *objectLock) blockerLocked(t *Txn, mode LockMode) obstacle {
	yields := !slices.ContainsFunc(l.requests, func(r *lockRequest) bool { return r.txn == t && r.isGranted })
	for _, r := range l.requests {
		switch blocker := r.txn.asObstacleLocked(); {
		case r.txn == t:
			yields = false
		case lockConflicts[mode][r.mode] == 'X' && (r.isGranted || yields && !t.wouldDeadlockLocked(blocker)):
			return blocker
		}
	}
	return obstacle{}
}

// requestLocked returns the transaction's request for a lock, listing it if it is new.
func (t *Txn) requestLocked(key objectKey, mode LockMode) (*objectLock, *lockRequest) {
	table := &t.space.locks
	lock := table.objects[key]
	if lock == nil {
		if table.objects == nil {
			table.objects = map[objectKey]*objectLock{}
		}
		lock = &objectLock{}
		table.objects[key] = lock
	}
	if at := slices.IndexFunc(lock.requests, func(r *lockRequest) bool { return r.txn == t && r.mode == mode }); at >= 0 {
		return lock, lock.requests[at]
	}
	request := &lockRequest{txn: t, mode: mode}
	lock.requests = append(lock.requests, request)
	t.holder.held = append(t.holder.held, func() {
		if lock.requests = slices.DeleteFunc(lock.requests, func(r *lockRequest) bool { return r == request }); len(lock.requests) == 0 {
			delete(table.objects, key)
		}
	})
	return lock, request
}

func (t *Txn) lockObject(ctx context.Context, key objectKey, mode LockMode) error {
	if t.isStandby { // every write starts here
		return t.space.errStandby()
	}
	return t.acquire(ctx, func() (obstacle, error) { return t.tryObjectLocked(key, mode), nil })
}

func (t *Txn) tryObjectLocked(key objectKey, mode LockMode) (blocker obstacle) {
	if lock, request := t.requestLocked(key, mode); !request.isGranted {
		blocker = lock.blockerLocked(t, mode)
		request.isGranted = blocker.txn == nil
	}
	return blocker
}

// LockTable is LOCK TABLE. Its policy is Wait or NoWait.
func (t *Txn) LockTable(ctx context.Context, def *catalog.Table, mode LockMode, policy WaitPolicy) error {
	if t.isStandby && mode > RowExclusive {
		return t.space.errStandby()
	}
	err := t.acquire(ctx, func() (obstacle, error) {
		blocker := t.tryObjectLocked(objectKey{oid: def.OID}, mode)
		if blocker.txn != nil && policy == NoWait {
			return obstacle{}, sqlerr.New(sqlerr.LockNotAvailable, `could not obtain lock on relation "%s"`, def.Name)
		}
		return blocker, nil
	})
	if err == nil && t.Latest().catalog.Table(def.OID) == nil {
		return t.Conflict()
	}
	return err
}

// Refer keeps others from changing or dropping a table of the snapshot until
// the transaction ends. Locking its rows requires it.
func (t *Txn) Refer(ctx context.Context, def *catalog.Table) error {
	return t.lockCurrent(ctx, def.OID, RowShare)
}

// Share keeps others from changing or dropping an object of the snapshot until
// the transaction ends. Writing a table's rows requires it.
func (t *Txn) Share(ctx context.Context, object catalog.Object) error {
	return t.lockCurrent(ctx, object.ID(), RowExclusive)
}

// Own keeps others from changing an object of the snapshot, or writing its
// rows, until the transaction ends. The snapshot then has all of those rows.
func (t *Txn) Own(ctx context.Context, object catalog.Object) error {
	if err := t.lockCurrent(ctx, object.ID(), AccessExclusive); err != nil {
		return err
	}
	if t.history.since(object.ID()) != nil {
		return t.Conflict()
	}
	return nil
}

// Seize is Own for an object that is to be dropped. Its rows do not matter, but
// the snapshot then has every object that depends on it.
func (t *Txn) Seize(ctx context.Context, object catalog.Object) error {
	if err := t.lockCurrent(ctx, object.ID(), AccessExclusive); err != nil {
		return err
	}
	if t.space.Catalog() != t.current.version.Catalog {
		return t.Conflict()
	}
	return nil
}

func (t *Txn) lockCurrent(ctx context.Context, oid types.OID, mode LockMode) error {
	if err := t.lockObject(ctx, objectKey{oid: oid}, mode); err != nil {
		return err
	}
	if t.space.Catalog().Object(oid) != t.current.version.Catalog.Object(oid) {
		return t.Conflict()
	}
	return nil
}

// Alter makes changes to the catalog. The caller has checked against the
// snapshot that new names are free; Alter ensures that they stay so.
func (t *Txn) Alter(ctx context.Context, changes ...catalog.Change) error {
	seen := t.current.version.Catalog
	for _, change := range changes {
		if err := t.lockCurrent(ctx, change.OID, AccessExclusive); err != nil {
			return err
		}
		if change.Object == nil {
			continue
		}
		for _, name := range change.Object.Names() {
			if err := t.lockObject(ctx, objectKey{name: name}, AccessExclusive); err != nil {
				return err
			}
			if t.space.Catalog().Lookup(name) != seen.Lookup(name) {
				return t.Conflict()
			}
		}
	}
	next := t.current.withChanges(changes)
	t.update(func() { t.current = next })
	return t.space.coverOIDs()
}
