package engine

import (
	"github.com/RoaringBitmap/roaring/roaring64"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
)

// Commit ends the transaction and publishes its changes, or fails and discards them.
func (t *Txn) Commit() error {
	defer t.Rollback() // locks are released only once the changes can be seen
	if t.current == nil || len(t.current.drafts)+len(t.current.changes) == 0 {
		return nil
	}
	// Whatever takes time in proportion to the changes is done before others must wait.
	record := &commitRecord{}
	snapshot := t.Latest().mapDrafts(func(def *catalog.Table, draft *store.Draft) *store.Draft {
		draft = draft.Compact(def)
		draft.Prepare(def)
		record.tables = append(record.tables, tableChange{def.OID, removedIDs(draft), draft.Replaces()})
		return draft
	})

	space := t.space
	space.headMu.Lock()
	defer space.headMu.Unlock()
	if err := t.validateReads(); err != nil {
		return err
	}
	old := space.head.Load()
	snapshot = snapshot.rebase(old.version)
	version := old.version.WithCatalog(snapshot.catalog)
	mergeIsDue := false
	for _, draft := range snapshot.drafts {
		rows := draft.Commit(snapshot.catalog.Table(draft.oid))
		version = version.WithTable(draft.oid, rows)
		mergeIsDue = mergeIsDue || rows.DueMerge() != nil
	}
	old.last.next.Store(record)
	space.head.Store(&head{version, record})
	if mergeIsDue {
		space.upkeep.merger.request()
	}
	return nil
}

func removedIDs(draft *store.Draft) (ids *roaring64.Bitmap) {
	draft.Removed(func(run *store.Run, positions []uint32) {
		if ids == nil {
			ids = roaring64.New()
		}
		for _, position := range positions {
			ids.Add(uint64(run.ID(position)))
		}
	})
	return ids
}

// validateReads ensures that a serializable transaction would have read the
// same at the moment of its commit, which makes the order of commits a serial order.
func (t *Txn) validateReads() error {
	for oid := range t.reads {
		if t.history.since(oid) != nil {
			return errDependencies()
		}
	}
	return nil
}

func errDependencies() error {
	return sqlerr.New(sqlerr.SerializationFailure, "could not serialize access due to read/write dependencies among transactions").
		WithHint("The transaction might succeed if retried.")
}
