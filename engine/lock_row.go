package engine

import (
	"context"

	"github.com/RoaringBitmap/roaring/roaring64"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// RowLock is the strength of a lock on a row.
type RowLock uint8

// The row locks, weakest first, with PostgreSQL's meanings.
const (
	ForKeyShare    RowLock = iota // a foreign key refers to the row
	ForShare                      //
	ForNoKeyUpdate                // an update that changes no key
	ForUpdate                     // a delete, or any other update
)

// conflictsWith says that two locks conflict when their strengths add up to the greatest.
func (a RowLock) conflictsWith(b RowLock) bool { return a+b >= ForUpdate }

// WaitPolicy says what to do about a row that another transaction has locked.
type WaitPolicy uint8

// The wait policies.
const (
	Wait WaitPolicy = iota
	NoWait
	SkipLocked
)

// rowLocks holds the ids of the rows of one table that one transaction has
// locked, by strength. As bitmaps, ten million locks take about a megabyte.
type rowLocks [ForUpdate + 1]roaring64.Bitmap

// LockRows locks the rows with the given ids, of a table that the transaction
// shares. Under SkipLocked it removes from ids those that it could not lock.
// The rows may have changed since the snapshot: see CheckUnchanged.
func (t *Txn) LockRows(ctx context.Context, def *catalog.Table, ids *roaring64.Bitmap, strength RowLock, policy WaitPolicy) error {
	return t.acquire(ctx, func() (blocker obstacle, err error) {
		free := ids.Clone()
		for other, locks := range t.space.locks.rows[def.OID] {
			for held := range locks {
				if other != t && strength.conflictsWith(RowLock(held)) && locks[held].Intersects(ids) {
					blocker = other.asObstacleLocked()
					free.AndNot(&locks[held])
				}
			}
		}
		switch {
		case blocker.txn != nil && policy == NoWait:
			return obstacle{}, sqlerr.New(sqlerr.LockNotAvailable, `could not obtain lock on row in relation "%s"`, def.Name)
		case policy == SkipLocked:
			blocker = obstacle{}
			ids.And(free)
		}
		// Taking what is free before waiting for the rest keeps a large update from starving.
		t.holdRowsLocked(def.OID, free, strength)
		return blocker, nil
	})
}

func (t *Txn) holdRowsLocked(oid types.OID, ids *roaring64.Bitmap, strength RowLock) {
	table := &t.space.locks
	mine := table.rows[oid][t]
	if mine == nil {
		if table.rows == nil {
			table.rows = map[types.OID]map[*Txn]*rowLocks{}
		}
		if table.rows[oid] == nil {
			table.rows[oid] = map[*Txn]*rowLocks{}
		}
		mine = &rowLocks{}
		table.rows[oid][t] = mine
		t.holder.held = append(t.holder.held, func() {
			if delete(table.rows[oid], t); len(table.rows[oid]) == 0 {
				delete(table.rows, oid)
			}
		})
	}
	if ids.AndNot(&mine[strength]); !ids.IsEmpty() {
		mine[strength].Or(ids)
		t.holder.held = append(t.holder.held, func() { mine[strength].AndNot(ids) })
	}
}

// rowWriterLocked returns another transaction that may be updating or deleting a row.
func (t *Txn) rowWriterLocked(oid types.OID, id int64) obstacle {
	for other, locks := range t.space.locks.rows[oid] {
		if other != t && (locks[ForUpdate].Contains(uint64(id)) || locks[ForNoKeyUpdate].Contains(uint64(id))) {
			return other.asObstacleLocked()
		}
	}
	return obstacle{}
}

// CheckUnchanged fails with Conflict if a commit since the snapshot has updated or deleted any of the rows.
func (t *Txn) CheckUnchanged(def *catalog.Table, ids *roaring64.Bitmap) error {
	if change := t.history.since(def.OID); change != nil && !ids.IsEmpty() && (change.replaced || change.removed.Intersects(ids)) {
		return t.Conflict()
	}
	return nil
}
