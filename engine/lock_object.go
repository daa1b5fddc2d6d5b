package engine

import (
	"context"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
)

// objectKey is an object's OID, or a name that an object has or is to have.
type objectKey struct {
	oid  types.OID
	name catalog.Name
}

// objectLock is shared by those who rely on an object, such as the writers of
// a table, or owned by one who changes it. An owner shuts out new sharers as
// soon as it asks, so that a stream of them cannot starve it.
type objectLock struct {
	sharers []*Txn
	owner   *Txn
}

func (l *lockTable) objectLocked(key objectKey) *objectLock {
	lock := l.objects[key]
	if lock == nil {
		if l.objects == nil {
			l.objects = map[objectKey]*objectLock{}
		}
		lock = &objectLock{}
		l.objects[key] = lock
	}
	return lock
}

func (t *Txn) lockObject(ctx context.Context, key objectKey, exclusive bool) error {
	table := &t.space.locks
	return t.acquire(ctx, func() (obstacle, error) {
		lock := table.objectLocked(key)
		hold := func(release func()) {
			t.holder.held = append(t.holder.held, func() {
				if release(); lock.owner == nil && len(lock.sharers) == 0 {
					delete(table.objects, key)
				}
			})
		}
		switch {
		case !exclusive && slices.Contains(lock.sharers, t):
			return obstacle{}, nil
		case lock.owner != nil && lock.owner != t:
			return lock.owner.asObstacleLocked(), nil
		case !exclusive:
			lock.sharers = append(lock.sharers, t)
			hold(func() { lock.sharers = slices.DeleteFunc(lock.sharers, func(other *Txn) bool { return other == t }) })
			return obstacle{}, nil
		case lock.owner == nil:
			lock.owner = t
			hold(func() { lock.owner = nil })
		}
		if at := slices.IndexFunc(lock.sharers, func(other *Txn) bool { return other != t }); at >= 0 {
			return lock.sharers[at].asObstacleLocked(), nil
		}
		return obstacle{}, nil
	})
}

// Share keeps others from changing or dropping an object of the snapshot until
// the transaction ends. Writing a table's rows requires it.
func (t *Txn) Share(ctx context.Context, object catalog.Object) error {
	return t.lockCurrent(ctx, object.ID(), false)
}

// Own keeps others from changing an object of the snapshot, or writing its
// rows, until the transaction ends. The snapshot then has all of those rows.
func (t *Txn) Own(ctx context.Context, object catalog.Object) error {
	if err := t.lockCurrent(ctx, object.ID(), true); err != nil {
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
	if err := t.lockCurrent(ctx, object.ID(), true); err != nil {
		return err
	}
	if t.space.Catalog() != t.current.version.Catalog {
		return t.Conflict()
	}
	return nil
}

func (t *Txn) lockCurrent(ctx context.Context, oid types.OID, exclusive bool) error {
	if err := t.lockObject(ctx, objectKey{oid: oid}, exclusive); err != nil {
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
		if err := t.lockCurrent(ctx, change.OID, true); err != nil {
			return err
		}
		if change.Object == nil {
			continue
		}
		for _, name := range change.Object.Names() {
			if err := t.lockObject(ctx, objectKey{name: name}, true); err != nil {
				return err
			}
			if t.space.Catalog().Lookup(name) != seen.Lookup(name) {
				return t.Conflict()
			}
		}
	}
	next := t.current.withChanges(changes)
	t.update(func() { t.current = next })
	return nil
}
