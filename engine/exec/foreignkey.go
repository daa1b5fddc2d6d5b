package exec

import (
	"slices"

	"github.com/RoaringBitmap/roaring/roaring64"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// settle enforces the rules between tables once the statement has made its changes. A
// cascade is one more change at the end of the queue, so its depth takes no stack.
func (q *query) settle() error {
	for len(q.unsettled) > 0 {
		c := q.unsettled[0]
		q.unsettled[0], q.unsettled = nil, q.unsettled[1:]
		if err := q.releaseKeys(c); err != nil {
			return err
		}
		for i := 0; c.inserted.Run != nil && i < len(c.def.ForeignKeys); i++ {
			if err := q.holdParents(c, &c.def.ForeignKeys[i]); err != nil {
				return err
			}
		}
	}
	return q.Txn.CheckDangling(q.env.Context)
}

// holdParents ensures that each inserted row has a parent, and locks the
// parents so that they stay. They are sought in the latest state, and again if
// that changed while the locks were being taken.
func (q *query) holdParents(c *change, key *catalog.ForeignKey) error {
	// Origins is a permutation of the positions.
	if !slices.ContainsFunc(c.inserted.Origins, func(position uint32) bool { return q.needsParent(c, key, position) }) {
		return nil
	}
	parent, hasOneSnapshot := q.snapshot.Catalog().Table(key.Parent), q.Txn.Isolation != engine.ReadCommitted
	if err := q.Txn.Refer(q.env.Context, parent); err != nil {
		return err
	}
	if hasOneSnapshot {
		if _, err := q.findParents(c, key, q.Txn.Snapshot().Table(parent)); err != nil {
			return err
		}
	}
	locked := roaring64.New()
	for {
		version := q.Txn.CommittedRows(parent)
		parents, err := q.findParents(c, key, q.Txn.Latest().Table(parent))
		if hasOneSnapshot && sqlerr.Is(err, sqlerr.ForeignKeyViolation) {
			return q.Txn.Conflict()
		} else if err != nil {
			return err
		}
		if parents.AndNot(locked); parents.IsEmpty() {
			return nil
		}
		if err := q.Txn.LockRows(q.env.Context, parent, parents, engine.ForKeyShare, engine.Wait); err != nil || q.Txn.CommittedRows(parent) == version {
			return err
		}
		locked.Or(parents)
	}
}

// needsParent reports whether an inserted row has a key that no earlier statement has checked.
func (q *query) needsParent(c *change, key *catalog.ForeignKey, position uint32) bool {
	old := c.oldRow(position)
	return old == noRow || q.isOwn(c.def, old) || c.changes(key.Columns, old, position)
}

// isOwn reports whether the statement itself has written a row.
func (q *query) isOwn(def *catalog.Table, row store.Ref) bool {
	return row.Part() >= len(q.snapshot.Table(def).Parts)
}

// findParents returns the ids of the rows that the inserted ones refer to.
func (q *query) findParents(c *change, key *catalog.ForeignKey, parents *store.Table) (*roaring64.Bitmap, error) {
	finder, origins := q.newKeyFinder(q.snapshot.Catalog().Table(key.Parent), key.Referenced), c.inserted.Origins
	added := q.Txn.Snapshot().Table(c.def).Parts[len(c.before.Parts)]
	ids, orphan := roaring64.New(), -1
	var lastFound []types.Value
	for position := range uint32(len(origins)) {
		if !finder.pace.Advance(1) {
			return nil, finder.pace.Err()
		}
		if added.Deleted.Has(position) || !q.needsParent(c, key, position) {
			continue
		}
		q.loadKey(finder, c.def, key.Columns, added.Run, position)
		if nulls := finder.nulls(); nulls == len(key.Columns) || nulls > 0 && !key.MatchFull || slices.Equal(finder.key, lastFound) {
			continue
		}
		if row := finder.first(parents); row != noRow {
			ids.Add(uint64(parents.ID(row)))
			lastFound = append(lastFound[:0], finder.key...)
		} else if orphan < 0 || origins[position] < origins[orphan] {
			orphan = int(position)
		}
	}
	if orphan < 0 {
		return ids, nil
	}
	err := sqlerr.New(sqlerr.ForeignKeyViolation, `insert or update on table "%s" violates foreign key constraint "%s"`, c.def.Name, key.Name)
	if q.loadKey(finder, c.def, key.Columns, added.Run, uint32(orphan)); finder.nulls() > 0 {
		err.Detail = "MATCH FULL does not allow mixing of null and nonnull key values."
	} else {
		err = err.WithDetail(`Key %s is not present in table "%s".`, q.describeKey(c.def, key.Columns, added.Run, uint32(orphan)), finder.def.Name)
	}
	return nil, &RowError{int64(origins[orphan]), q.inTable(err, c.def, key.Name)}
}
