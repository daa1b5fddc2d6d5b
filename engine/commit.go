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
	if t.current == nil || t.isStandby {
		return nil
	}
	if len(t.current.drafts)+len(t.current.changes) == 0 {
		if t.space.replica != nil && t.holder.isKnown() { // a write that found nothing to do may have asked a deposed leader
			return t.space.submit(&pendingCommit{})
		}
		return nil
	}
	// Whatever takes time in proportion to the changes is done before others must wait.
	record := &commitRecord{}
	var builds []func()
	snapshot := t.Latest().mapDrafts(func(def *catalog.Table, draft *store.Draft) *store.Draft {
		draft = draft.Compact(def)
		builds = append(builds, draft.Prepare(def)...)
		record.tables = append(record.tables, tableChange{def.OID, removedIDs(draft), draft.Replaces()})
		return draft
	})
	if len(builds) > 0 {
		// Writing the log leaves cores idle. A reader that comes before the CSRs are built waits for them.
		builder := chore{work: func() {
			for _, build := range builds {
				build()
			}
		}}
		if builder.request(); t.space.encode == nil {
			builder.done.Wait()
		}
		defer builder.done.Wait()
	}
	p := &pendingCommit{txn: t, snapshot: snapshot, summary: record, sync: !t.Asynchronous}
	if encode := t.space.encode; encode != nil {
		if change := snapshot.change(); !change.isEmpty() {
			var err error
			if p.record, err = encode(change); err != nil {
				return err
			}
		}
	}
	return t.space.submit(p)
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
// staged is the first of the commits that precede it but are not published yet, or nil.
func (t *Txn) validateReads(staged *commitRecord) error {
	if len(t.reads) == 0 {
		return nil
	}
	group := history{last: &commitRecord{}}
	group.last.next.Store(staged)
	for oid := range t.reads {
		if t.history.since(oid) != nil || group.since(oid) != nil {
			return errDependencies()
		}
	}
	return nil
}

func errDependencies() error {
	return sqlerr.New(sqlerr.SerializationFailure, "could not serialize access due to read/write dependencies among transactions").
		WithHint("The transaction might succeed if retried.")
}
