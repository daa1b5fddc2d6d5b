package exec

import (
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// releaseKeys deals with the rows that refer to the keys which a change has deleted or altered.
//
// The change has locked those parents against ForKeyShare. So whoever gave them
// a child has ended, and all their children are in the latest state.
func (q *query) releaseKeys(c *change) error {
	if len(c.deleted) == 0 && c.strength != engine.ForUpdate {
		return nil
	}
	seen, latest := q.snapshot.Catalog(), q.Txn.Latest().Catalog()
	if latest != seen && !slices.Equal(latest.ReferencesTo(c.def.OID), seen.ReferencesTo(c.def.OID)) {
		return q.Txn.Conflict()
	}
	for _, referrer := range c.rules.Referrers {
		deleted := &lostKeys{query: q, change: c, Referrer: referrer, rows: c.deleted}
		if err := deleted.apply(referrer.Key.OnDelete, referrer.OnDelete); err != nil {
			return err
		}
		updated := &lostKeys{query: q, change: c, Referrer: referrer}
		for origin, next := range c.addedRows() {
			if old := c.oldRow(next.Position()); old != noRow && c.changes(referrer.Key.Referenced, old, next.Position()) {
				updated.rows, updated.successors = append(updated.rows, c.replaced[origin]), append(updated.successors, next)
			}
		}
		if err := updated.apply(referrer.Key.OnUpdate, referrer.OnUpdate); err != nil {
			return err
		}
	}
	return nil
}

// lostKeys is the rows of a change that no longer have the key which a foreign key refers to.
type lostKeys struct {
	*plan.Referrer
	query  *query
	change *change
	// successors holds the next version of each row, if they were updated.
	rows, successors []store.Ref
}

// apply takes an action. values gives the children's next rows, if it updates them.
func (k *lostKeys) apply(action catalog.Action, values []*expr.Expr) error {
	if len(k.rows) == 0 {
		return nil
	}
	if err := k.query.Txn.Refer(k.query.env.Context, k.Child); err != nil {
		return err
	}
	if action >= catalog.Cascade {
		if err := k.cascade(values); err != nil || action != catalog.SetDefault { // the default may be a lost key
			return err
		}
	}
	return k.refuseChildren(action != catalog.Restrict)
}

// load sets a finder's key to the one that a row has lost.
func (k *lostKeys) load(finder *keyFinder, row store.Ref) {
	k.query.loadKey(finder, k.change.def, k.Key.Referenced, k.change.before.Parts[row.Part()].Run, row.Position())
}

// children returns the rows of a state of the child table that refer to the keys, and the next version of each one's parent.
func (k *lostKeys) children(table *store.Table) (children, parents []store.Ref, err error) {
	finder := k.query.newKeyFinder(k.Child, k.Key.Columns)
	for i, row := range k.rows {
		if !finder.pace.Advance(1) {
			return nil, nil, finder.pace.Err()
		}
		k.load(finder, row)
		children = append(children, finder.find(table, math.MaxInt)...)
		for k.successors != nil && len(parents) < len(children) {
			parents = append(parents, k.successors[i])
		}
	}
	return children, parents, nil
}

func (k *lostKeys) cascade(values []*expr.Expr) error {
	q := k.query
	visible := q.Txn.Snapshot().Table(k.Child)
	children, parents, err := k.children(visible)
	if err != nil {
		return err
	}
	if latest := q.Txn.Latest().Table(k.Child); latest != visible {
		all, _, err := k.children(latest)
		if err != nil {
			return err
		}
		if ids := idsOf(latest, all); ids.AndCardinality(idsOf(visible, children)) < ids.GetCardinality() {
			return q.Txn.Conflict() // the snapshot lacks a child
		}
	}
	if len(children) == 0 {
		return nil
	}
	w, err := q.newTableWriter(k.Rules)
	if err != nil {
		return err
	}
	defer w.memory.Release()
	if values == nil {
		w.deleted = children
	} else if err := k.rewrite(w, children, parents, values); err != nil {
		return err
	}
	_, err = w.finish()
	return err
}

func (k *lostKeys) rewrite(w *tableWriter, children, parents []store.Ref, values []*expr.Expr) error {
	q := k.query
	old, newKey := newRefReader(k.Old, w.before), newRefReader(k.NewKey, q.Txn.Snapshot().Table(k.change.def))
	var refs vector.Vector
	put := q.projecting(values, slices.Concat(k.Old.Cols, k.NewKey.Cols), func(b *vector.Batch) error { return w.put(b, &refs) })
	for start := 0; start < len(children); start += q.BatchSize {
		end := min(start+q.BatchSize, len(children))
		both := *old.read(children[start:end])
		if parents != nil {
			both.Columns = slices.Concat(both.Columns, newKey.read(parents[start:end]).Columns)
		}
		setRefs(&refs, children[start:end])
		if err := put(&both); err != nil {
			return err
		}
	}
	return nil
}

func setRefs(v *vector.Vector, rows []store.Ref) {
	v.Reset(len(rows))
	for i, row := range rows {
		v.Ints[i] = int64(row)
	}
}

// refuseChildren fails if a row still refers to one of the keys. With
// mayPassOn, a key that another parent has taken over is not lost.
func (k *lostKeys) refuseChildren(mayPassOn bool) error {
	q, def := k.query, k.change.def
	children, heirs := q.newKeyFinder(k.Child, k.Key.Columns), q.newKeyFinder(def, k.Key.Referenced)
	latest := q.Txn.Latest()
	for _, row := range k.rows {
		if !children.pace.Advance(1) {
			return children.pace.Err()
		}
		if k.load(heirs, row); mayPassOn && heirs.first(latest.Table(def)) != noRow {
			continue
		}
		k.load(children, row)
		for locked := int64(0); ; latest = q.Txn.Latest() {
			table := latest.Table(k.Child)
			found := children.find(table, 1)
			if len(found) == 0 {
				break
			}
			if table.ID(found[0]) == locked {
				return k.errReferenced(row)
			}
			// Another transaction may be deleting the child.
			locked = table.ID(found[0])
			if err := q.Txn.LockRows(q.env.Context, k.Child, idsOf(table, found), engine.ForKeyShare, engine.Wait); err != nil {
				return err
			}
		}
	}
	return nil
}

func (k *lostKeys) errReferenced(row store.Ref) error {
	def := k.change.def
	key := k.query.describeKey(def, k.Key.Referenced, k.change.before.Parts[row.Part()].Run, row.Position())
	err := sqlerr.New(sqlerr.ForeignKeyViolation, `update or delete on table "%s" violates foreign key constraint "%s" on table "%s"`, def.Name, k.Key.Name, k.Child.Name)
	return k.query.inTable(err, k.Child, k.Key.Name).WithDetail(`Key %s is still referenced from table "%s".`, key, k.Child.Name)
}
