package engine

import (
	"context"
	"math"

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
	forRemoval                    // ForUpdate, of a row whose keys are in fact being given up
)

func (a RowLock) String() string {
	return [...]string{"FOR KEY SHARE", "FOR SHARE", "FOR NO KEY UPDATE", "FOR UPDATE"}[min(a, ForUpdate)]
}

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
type rowLocks [forRemoval + 1]roaring64.Bitmap

// patience is how many times LockRows waits with empty hands.
const patience = 8

// LockRows locks the rows with the given ids, of a table that the transaction
// refers to. Under SkipLocked it removes from ids those that it could not lock.
// The rows may have changed since the snapshot: see CheckUnchanged.
//
// It takes all the rows or none, so that it makes no deadlock of its own. Lest
// a large update starve, it later takes what it can, but in order of id.
func (t *Txn) LockRows(ctx context.Context, def *catalog.Table, ids *roaring64.Bitmap, strength RowLock, policy WaitPolicy) error {
	waits := 0
	return t.acquire(ctx, func() (obstacle, error) {
		var blocker obstacle
		firstBusy := uint64(math.MaxUint64)
		for other, locks := range t.space.locks.rows[def.OID] {
			for held := range locks {
				switch {
				case other == t || !strength.conflictsWith(RowLock(held)) || !locks[held].Intersects(ids):
				case policy == SkipLocked:
					ids.AndNot(&locks[held])
				case policy == NoWait:
					return obstacle{}, sqlerr.New(sqlerr.LockNotAvailable, `could not obtain lock on row in relation "%s"`, def.Name)
				default:
					if busy := roaring64.And(&locks[held], ids).Minimum(); busy < firstBusy {
						firstBusy, blocker = busy, other.asObstacleLocked()
					}
				}
			}
		}
		if blocker.txn == nil {
			t.holdRowsLocked(def.OID, ids, strength)
		} else if waits++; waits > patience {
			free := ids.Clone()
			free.RemoveRange(firstBusy, ids.Maximum()+1)
			t.holdRowsLocked(def.OID, free, strength)
		}
		return blocker, nil
	})
}

// AwaitRemovals waits until nobody is deleting any of some rows, or changing their keys. It locks nothing.
func (t *Txn) AwaitRemovals(ctx context.Context, def *catalog.Table, ids *roaring64.Bitmap) error {
	return t.acquire(ctx, func() (obstacle, error) {
		for other, locks := range t.space.locks.rows[def.OID] {
			if other != t && locks[forRemoval].Intersects(ids) {
				return other.asObstacleLocked(), nil
			}
		}
		return obstacle{}, nil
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
	if len(t.savepoints) > 0 { // only then can these locks go before the earlier ones
		added := roaring64.AndNot(ids, &mine[strength])
		t.holder.held = append(t.holder.held, func() { mine[strength].AndNot(added) })
	}
	mine[strength].Or(ids)
}

// rowWriterLocked returns another transaction that is deleting a row, or changing its keys.
func (t *Txn) rowWriterLocked(oid types.OID, id int64) obstacle {
	for other, locks := range t.space.locks.rows[oid] {
		if other != t && locks[forRemoval].Contains(uint64(id)) {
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
