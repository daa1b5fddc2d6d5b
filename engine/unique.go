package engine

import (
	"context"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// checkKeys looks for the unique keys of inserted rows among themselves, the
// transaction's earlier rows, the committed ones and those of rivals. It returns
// an obstacle if the outcome depends on a transaction that has not ended.
func (t *Txn) checkKeys(ctx context.Context, def *catalog.Table, inserted Inserted, before *store.Draft, c claim) (obstacle, error) {
	check := keyCheck{txn: t, def: def, inserted: inserted, claim: c, existing: before.Rebase(def, c.committed).Table}
	for i := range def.Indexes {
		if index := &def.Indexes[i]; index.Unique {
			if err := check.run(ctx, index); err != nil {
				return obstacle{}, err
			}
		}
	}
	switch {
	case check.duplicate == nil:
		return obstacle{}, nil
	case check.blocker.txn == nil && check.holderID != 0:
		// The row that has the key may be on its way out, or have just gone.
		t.update(func() {
			if check.blocker = t.rowWriterLocked(def.OID, check.holderID); check.blocker.txn == nil && check.isOutdated() {
				check.blocker = obstacle{t, closedChannel}
			}
		})
	}
	if check.blocker.txn != nil {
		return check.blocker, nil
	}
	_, isSeen := inserted.Run.UniqueKey(def, check.duplicate.Index).FindIn(before.Table, check.duplicate.Position)
	check.duplicate.IsUnseen = check.holderID != 0 && !isSeen
	return obstacle{}, check.duplicate
}

// closedChannel makes an obstacle that needs no waiting for, only another try.
var closedChannel = func() chan struct{} {
	closed := make(chan struct{})
	close(closed)
	return closed
}()

// keyCheck keeps the clash of the earliest row, which is the one that PostgreSQL would meet.
type keyCheck struct {
	txn      *Txn
	def      *catalog.Table
	inserted Inserted
	claim    claim
	existing *store.Table

	duplicate *DuplicateError
	blocker   obstacle // the rival that has the key, if one does
	holderID  int64    // the existing row that has it, if one does
}

func (k *keyCheck) note(index *catalog.Index, position uint32, blocker obstacle, holderID int64) {
	if origins := k.inserted.Origins; k.duplicate == nil || origins[position] < origins[k.duplicate.Position] {
		k.duplicate, k.blocker, k.holderID = &DuplicateError{Index: index, Position: position}, blocker, holderID
	}
}

func (k *keyCheck) run(ctx context.Context, index *catalog.Index) error {
	key, origins := k.inserted.Run.UniqueKey(k.def, index), k.inserted.Origins
	key.Repeats(func(a, b uint32) {
		if origins[a] > origins[b] {
			b = a
		}
		k.note(index, b, obstacle{}, 0)
	})
	if len(k.existing.Parts)+len(k.claim.rivals) == 0 {
		return nil
	}
	for position := range uint32(len(origins)) {
		if position%vector.MaxBatch == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if row, found := key.FindIn(k.existing, position); found {
			k.note(index, position, obstacle{}, k.existing.ID(row))
		}
		for _, r := range k.claim.rivals {
			if _, found := key.FindIn(r.rows, position); found {
				k.note(index, position, r.obstacle, 0)
			}
		}
	}
	return nil
}

// isOutdated reports whether the row that had the key has lost it by a commit since the claim.
func (k *keyCheck) isOutdated() bool {
	latest := k.txn.space.latest().Table(k.def.OID)
	if latest == k.claim.committed {
		return false
	}
	key := k.inserted.Run.UniqueKey(k.def, k.duplicate.Index)
	_, had := key.FindIn(k.claim.committed, k.duplicate.Position)
	_, has := key.FindIn(latest, k.duplicate.Position)
	return had && !has
}
