package engine

import (
	"context"
	"maps"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Inserted is the rows that one Insert added.
type Inserted struct {
	Run *store.Run
	// Origins gives each position's number in the order in which the rows were added.
	Origins []uint32
}

// DuplicateError names the first of an Insert's rows whose key another row has.
type DuplicateError struct {
	Index    *catalog.Index
	Position uint32 // in Inserted.Run
	// IsUnseen says that the other row was committed after the snapshot.
	IsUnseen bool
}

func (e *DuplicateError) Error() string { return "engine: duplicate key in " + e.Index.Name }

// Insert adds a builder's rows, of which there must be some, to a table. If a
// unique key is taken it returns them with a *DuplicateError.
//
// New keys take no locks, which a bulk load could not afford. The uncommitted
// runs themselves are the claim: a writer first makes its run visible to other
// writers, and then looks for its keys in the runs of those who did so before it.
func (t *Txn) Insert(ctx context.Context, def *catalog.Table, builder *store.Builder) (Inserted, error) {
	if err := t.Share(ctx, def); err != nil {
		return Inserted{}, err
	}
	run, origins := builder.Finish()
	for before := t.current; ; {
		claim, err := t.claim(ctx, def, run)
		if err != nil {
			return Inserted{}, err
		}
		inserted := Inserted{claim.run, origins}
		blocker, err := t.checkKeys(ctx, def, inserted, before.draft(def.OID), claim)
		isKept := err == nil && blocker.txn == nil
		t.update(func() {
			if t.holder.endTrialLocked(); !isKept {
				t.current = before
			}
		})
		if isKept {
			return inserted, t.space.coverRowIDs()
		}
		if err == nil {
			err = t.waitFor(ctx, blocker)
		}
		if err != nil {
			return inserted, err
		}
	}
}

// claim is a run that other writers can see, and all that they had written before.
type claim struct {
	run       *store.Run
	committed *store.Table
	rivals    []rival
}

// rival is uncommitted rows of another transaction.
type rival struct {
	obstacle
	rows *store.Table
}

func (t *Txn) claim(ctx context.Context, def *catalog.Table, run *store.Run) (c claim, err error) {
	var knownID func(position uint32) (int64, bool)
	if def.Kind == catalog.Tag && !run.HasIDs() {
		if knownID, err = t.admitVertices(ctx, def, run); err != nil {
			return c, err
		}
		defer t.space.vertexIDMu.Unlock()
	}
	c.run = run.Identify(def, knownID, t.space.reserveRowIDs)
	next := t.current.withDraft(def.OID, t.current.draft(def.OID).Insert(c.run))
	t.update(func() {
		t.current, t.holder.trial = next, c.run
		c.rivals, c.committed = t.rivalsLocked(def.OID), t.space.latest().Table(def.OID)
	})
	return c, nil
}

// rivalsLocked returns the rows that others have added to a table, or could get back by rolling back to a savepoint.
func (t *Txn) rivalsLocked(oid types.OID) (rivals []rival) {
	lock := t.space.locks.objects[objectKey{oid: oid}]
	if lock == nil {
		return nil
	}
	for other := range lock.writers {
		if other == t {
			continue
		}
		parts := other.claimsLocked(oid)
		if at := slices.IndexFunc(parts, func(part store.Part) bool { return part.Run == other.holder.trial }); at >= 0 {
			rivals = append(rivals, rival{other.trialLocked(), &store.Table{Parts: parts[at : at+1]}})
			parts = slices.Concat(parts[:at], parts[at+1:])
		}
		if len(parts) > 0 {
			rivals = append(rivals, rival{other.asObstacleLocked(), &store.Table{Parts: parts}})
		}
	}
	return rivals
}

func (t *Txn) claimsLocked(oid types.OID) []store.Part {
	added := func(s *Snapshot) []store.Part {
		if s == nil || s.draftIndex(oid) < 0 {
			return nil
		}
		return s.draft(oid).Added()
	}
	if !t.holder.hasRetracted {
		return added(t.current)
	}
	parts := map[store.Part]bool{}
	for _, mark := range slices.Concat(t.savepoints, []savepoint{{snapshot: t.statementStart}, {snapshot: t.current}}) {
		for _, part := range added(mark.snapshot) {
			parts[part] = true
		}
	}
	return slices.Collect(maps.Keys(parts))
}
