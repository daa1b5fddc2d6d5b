package engine

import (
	"context"

	"github.com/RoaringBitmap/roaring/roaring64"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
)

// Delete removes rows from a table, waiting for their other writers. An update
// is a Delete and then an Insert of rows with the same ids.
//
// The references are to the table in any of the running statement's snapshots:
// within a statement, rows keep their places.
func (t *Txn) Delete(ctx context.Context, def *catalog.Table, rows []store.Ref, strength RowLock) error {
	if len(rows) == 0 {
		return nil
	}
	if err := t.Share(ctx, def); err != nil {
		return err
	}
	draft := t.current.draft(def.OID)
	ids, committedParts, retracts := roaring64.New(), len(draft.Parts)-len(draft.Added()), false
	for _, row := range rows {
		ids.Add(uint64(draft.ID(row)))
		retracts = retracts || row.Part() >= committedParts
	}
	if strength == ForUpdate {
		strength = forRemoval
	}
	if err := t.LockRows(ctx, def, ids, strength, Wait); err != nil {
		return err
	}
	if err := t.CheckUnchanged(def, ids); err != nil {
		return err
	}
	if retracts && !t.holder.hasRetracted {
		t.update(func() { t.holder.hasRetracted = true })
	}
	t.setDraft(def, draft.Delete(rows))
	return nil
}

// Truncate removes all rows of a table, whoever committed them.
func (t *Txn) Truncate(ctx context.Context, def *catalog.Table) error {
	if err := t.lockCurrent(ctx, def.OID, AccessExclusive); err != nil {
		return err
	}
	t.setDraft(def, store.Replacement())
	return nil
}

func (t *Txn) setDraft(def *catalog.Table, draft *store.Draft) {
	next := t.current.withDraft(def.OID, draft)
	t.update(func() { t.current = next })
}
