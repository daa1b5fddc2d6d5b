package exec

import (
	"slices"

	"github.com/RoaringBitmap/roaring/roaring64"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// checkForeignKey ensures that each inserted row has a parent, and locks the
// parents so that they stay. They are sought in the latest state, and again if
// that changed while the locks were being taken.
func (q *query) checkForeignKey(def *catalog.Table, key *catalog.ForeignKey, inserted engine.Inserted) error {
	parent := q.snapshot.Catalog().Table(key.Parent)
	if err := q.Txn.Share(q.env.Context, parent); err != nil {
		return err
	}
	locked := roaring64.New()
	for {
		version := q.Txn.CommittedRows(parent)
		parents, err := q.findParents(def, key, inserted, q.Txn.Latest().Table(parent))
		if err != nil {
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

// findParents returns the ids of the rows that the inserted ones refer to.
func (q *query) findParents(def *catalog.Table, key *catalog.ForeignKey, inserted engine.Inserted, rows *store.Table) (*roaring64.Bitmap, error) {
	parent, run := q.snapshot.Catalog().Table(key.Parent), inserted.Run
	ids, orphan := roaring64.New(), -1
	values, previous := make([]types.Value, len(key.Columns)), make([]types.Value, len(key.Columns))
	var scratch []byte
	found := false
	for position := range uint32(run.Len()) {
		if position%vector.MaxBatch == 0 && q.cancelled() != nil {
			return nil, q.cancelled()
		}
		for i, place := range key.Columns {
			values[i] = q.asStored(run.Column(def, place).Get(position), def.StoredType(place), parent.StoredType(key.Referenced[i]))
		}
		if slices.Contains(values, types.Null) || found && slices.Equal(values, previous) {
			continue
		}
		var row store.Ref
		if parent.Kind == catalog.Tag && slices.Equal(key.Referenced, parent.Key) {
			row, found = rows.FindVertex(uint32(values[0].Int))
		} else {
			scratch = scratch[:0]
			for i, place := range key.Referenced {
				scratch = parent.StoredType(place).AppendKey(scratch, values[i])
			}
			row, found = rows.FindIndexed(parent, key.Referenced, scratch)
		}
		if copy(previous, values); found {
			ids.Add(uint64(rows.ID(row)))
		} else if orphan < 0 || inserted.Origins[position] < inserted.Origins[orphan] {
			orphan = int(position)
		}
	}
	if orphan < 0 {
		return ids, nil
	}
	err := sqlerr.New(sqlerr.ForeignKeyViolation, `insert or update on table "%s" violates foreign key constraint "%s"`, def.Name, key.Name).
		WithDetail(`Key %s is not present in table "%s".`, q.describeKey(def, key.Columns, run, uint32(orphan)), parent.Name)
	return nil, &RowError{int64(inserted.Origins[orphan]), q.inTable(err, def, key.Name)}
}

// asStored converts a value between two columns of which one may hold VIDs and the other dense ids.
func (q *query) asStored(value types.Value, from, to *types.Type) types.Value {
	switch {
	case value.Null || from == to:
		return value
	case from == types.Vertex:
		return q.snapshot.Vertices().VID(uint32(value.Int))
	case to == types.Vertex:
		return types.IntValue(q.snapshot.Vertices().ID(value))
	}
	return value
}
