package exec

import (
	"cmp"
	"errors"
	"slices"

	"github.com/RoaringBitmap/roaring/roaring64"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// upserter runs ON CONFLICT. It looks for each proposed row's keys in the
// snapshot. If a key turns out to have been taken or given up since, the
// statement is in conflict like any other, and restarts or fails.
type upserter struct {
	*plan.OnConflict
	writer   *tableWriter
	arbiters []*arbiter
	// numbers holds the number in the input of each row that the writer has, of which seen have come.
	numbers []int
	seen    int

	// The batch's rows that are new, and those whose key one of holders has.
	fresh, clashing []int32
	holders         []store.Ref

	updated   roaring64.Bitmap
	existing  *refReader
	excluded  *vector.Batch
	condition *expr.Evaluator
	update    sink
	refs      vector.Vector
}

// arbiter is a unique index on which conflicts are expected.
type arbiter struct {
	*keyFinder
	// proposed numbers the keys of the input, and claimed says which of them a new row has.
	proposed *vector.KeyTable
	claimed  []bool
	numbers  []int32 // by row of the batch
	columns  []*vector.Vector
}

func newUpserter(clause *plan.OnConflict, w *tableWriter) *upserter {
	q, u := w.query, &upserter{OnConflict: clause, writer: w}
	q.Txn.NoteRead(w.def)
	w.arbiters = clause.Arbiters
	for _, index := range clause.Arbiters {
		keyTypes := make([]*types.Type, len(index.Columns))
		for i, place := range index.Columns {
			keyTypes[i] = w.def.StoredType(place)
		}
		u.arbiters = append(u.arbiters, &arbiter{keyFinder: q.newKeyFinder(w.def, index.Columns), proposed: vector.NewKeyTable(keyTypes)})
	}
	if clause.Values != nil {
		columns := slices.Concat(clause.Existing.Cols, clause.Excluded)
		u.existing, u.excluded = newRefReader(clause.Existing, w.before), newBatch(clause.Excluded)
		u.condition = q.env.Evaluator(cmp.Or(clause.Condition, expr.True), columns)
		u.update = q.projecting(clause.Values, columns, func(b *vector.Batch) error { return w.put(b, &u.refs) })
	}
	return u
}

func (u *upserter) take(b *vector.Batch) error {
	w := u.writer
	if err := w.prepare(b); err != nil {
		return err
	}
	if err := u.sortOut(b); err != nil {
		return err
	}
	if err := w.store(u.fresh, nil); err != nil {
		return err
	}
	for _, row := range u.fresh {
		u.numbers = append(u.numbers, u.seen+int(row))
	}
	defer func() { u.seen += b.Len }()
	switch {
	case len(u.clashing) == 0:
		return nil
	case u.Values == nil:
		return u.confirmHolders()
	}
	return u.updateHolders()
}

// sortOut divides the prepared batch into fresh and clashing rows, and drops those that clash with a fresh one.
func (u *upserter) sortOut(b *vector.Batch) error {
	w := u.writer
	for _, a := range u.arbiters {
		a.columns, a.numbers = a.columns[:0], vector.Resize(a.numbers, b.Len)
		for _, place := range a.places {
			a.columns = append(a.columns, w.stored[place])
		}
		u.fresh = a.proposed.Add(a.columns, b.Sel, a.numbers, u.fresh[:0])
		a.claimed = vector.Extend(a.claimed, a.proposed.Len())
		if err := w.memory.Grow(int64(len(u.fresh)) * keyOverhead); err != nil {
			return err
		}
	}
	u.fresh, u.clashing, u.holders = u.fresh[:0], u.clashing[:0], u.holders[:0]
	for _, row := range b.Sel {
		isClaimed := slices.ContainsFunc(u.arbiters, func(a *arbiter) bool { return a.claimed[a.numbers[row]] })
		switch holder := u.holder(w.before, row); {
		case holder != noRow:
			u.clashing, u.holders = append(u.clashing, row), append(u.holders, holder)
		case !isClaimed:
			u.fresh = append(u.fresh, row)
			for _, a := range u.arbiters {
				a.claimed[a.numbers[row]] = a.nulls() == 0
			}
		case u.Values != nil:
			return errUpsertedTwice()
		}
	}
	return nil
}

// holder returns a row of a table that has one of the keys of a row of the batch, or noRow.
func (u *upserter) holder(table *store.Table, row int32) store.Ref {
	for _, a := range u.arbiters {
		for i, column := range a.columns {
			a.key[i] = column.Get(row)
		}
		if holder := a.first(table); holder != noRow {
			return holder
		}
	}
	return noRow
}

// confirmHolders ensures, for DO NOTHING, that the keys are still taken.
func (u *upserter) confirmHolders() error {
	w, q := u.writer, u.writer.query
	ids := idsOf(w.before, u.holders)
	if err := q.Txn.AwaitRemovals(q.env.Context, w.def, ids); err != nil {
		return err
	}
	err := q.Txn.CheckUnchanged(w.def, ids)
	if errors.Is(err, engine.ErrRestart) { // with no lock, a busy row could make the statement restart for ever
		if latest := q.Txn.Latest().Table(w.def); !slices.ContainsFunc(u.clashing, func(row int32) bool { return u.holder(latest, row) == noRow }) {
			return nil
		}
	}
	return err
}

// updateHolders runs DO UPDATE. Rows that fail its condition are locked all the same.
func (u *upserter) updateHolders() error {
	w, q := u.writer, u.writer.query
	ids := idsOf(w.before, u.holders)
	if err := q.Txn.LockRows(q.env.Context, w.def, ids, engine.ForNoKeyUpdate, engine.Wait); err != nil {
		return err
	}
	if err := q.Txn.CheckUnchanged(w.def, ids); err != nil {
		return err
	}
	for i, column := range u.excluded.Columns {
		column.Gather(w.row.Columns[i], u.clashing)
	}
	both := *u.existing.read(u.holders)
	both.Columns = slices.Concat(both.Columns, u.excluded.Columns)
	passed, err := u.condition.Select(&both, both.Sel)
	if err != nil {
		return err
	}
	both.Sel = passed
	for i, holder := range u.holders {
		if u.updated.Contains(uint64(holder)) || q.isOwn(w.def, holder) {
			return errUpsertedTwice()
		}
		if len(passed) > 0 && int(passed[0]) == i {
			u.updated.Add(uint64(holder))
			u.numbers, passed = append(u.numbers, u.seen+int(u.clashing[i])), passed[1:]
		}
	}
	if setRefs(&u.refs, u.holders); len(both.Sel) == 0 {
		return nil
	}
	return u.update(&both)
}

// inInputOrder reorders the written rows, of which each batch's new ones came first.
func (u *upserter) inInputOrder(rows []store.Ref) []store.Ref {
	sorted := slices.Sorted(slices.Values(u.numbers))
	ordered := make([]store.Ref, len(rows))
	for i, number := range u.numbers {
		at, _ := slices.BinarySearch(sorted, number)
		ordered[at] = rows[i]
	}
	return ordered
}

func errUpsertedTwice() error {
	return sqlerr.New(sqlerr.CardinalityViolation, "ON CONFLICT DO UPDATE command cannot affect row a second time").
		WithHint("Ensure that no rows proposed for insertion within the same command have duplicate constrained values.")
}
