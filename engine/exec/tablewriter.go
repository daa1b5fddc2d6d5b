package exec

import (
	"errors"
	"slices"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// RowError is the fault of one of the rows that a statement writes.
type RowError struct {
	// Row counts the statement's rows from 0.
	Row int64
	Err *sqlerr.Error
}

func (e *RowError) Error() string { return e.Err.Error() }

func (e *RowError) Unwrap() error { return e.Err }

// change is what one step of a statement does to one table.
type change struct {
	def *catalog.Table
	// before is the table as the step found it. References to its rows hold until the statement ends.
	before  *store.Table
	deleted []store.Ref
	// inserted has the new rows, and the new versions of updated ones. They become the part after those of before.
	inserted engine.Inserted
	// replaced holds, in order of arrival, the row that each of those replaces, or noRow. It may end early.
	replaced []store.Ref
}

const noRow store.Ref = -1

// oldRow returns the row that the inserted one at a position replaces, or noRow if it is new.
func (c *change) oldRow(position uint32) store.Ref {
	if origin := int(c.inserted.Origins[position]); origin < len(c.replaced) {
		return c.replaced[origin]
	}
	return noRow
}

// addedRows lists the inserted rows in order of arrival.
func (c *change) addedRows() []store.Ref {
	rows := make([]store.Ref, len(c.inserted.Origins))
	for position, origin := range c.inserted.Origins {
		rows[origin] = store.NewRef(len(c.before.Parts), uint32(position))
	}
	return rows
}

// tableWriter gathers a change, checks it against the table's rules and makes
// it. Every row that any statement inserts, updates or deletes passes through one.
type tableWriter struct {
	change
	query   *query
	live    []int
	builder *store.Builder // nil until there is a row
	memory  *reservation
	// strength is the lock that the replaced rows need.
	strength engine.RowLock

	// The batch being written, by place: in the declared types, and as it is stored.
	declared, stored []*vector.Vector
	ends             [2]vector.Vector
	ids              vector.Vector
}

func (q *query) newTableWriter(def *catalog.Table) (*tableWriter, error) {
	if err := q.Txn.Share(q.env.Context, def); err != nil {
		return nil, err
	}
	vectors := make([]*vector.Vector, 2*len(def.Columns))
	return &tableWriter{
		change: change{def: def, before: q.Txn.Snapshot().Table(def)},
		query:  q, live: def.Live(), memory: q.reserve(), strength: engine.ForNoKeyUpdate,
		declared: vectors[:len(def.Columns)], stored: vectors[len(def.Columns):],
	}, nil
}

// delete removes a live row.
func (w *tableWriter) delete(row store.Ref) { w.deleted = append(w.deleted, row) }

// put takes a batch that starts with each live column in its declared type.
// old holds the row that each replaces, and is nil, or NULL, for those that are new.
func (w *tableWriter) put(b *vector.Batch, old *vector.Vector) error {
	if err := w.prepare(b); err != nil {
		return err
	}
	return w.store(b.Sel, old)
}

// prepare checks each row of a batch by itself, and converts it to the stored types.
func (w *tableWriter) prepare(b *vector.Batch) error {
	if w.builder == nil {
		w.builder = store.NewBuilder(w.def)
	}
	for i, place := range w.live {
		w.declared[place] = b.Columns[i]
	}
	if err := w.checkRows(b); err != nil {
		return err
	}
	copy(w.stored, w.declared)
	for end, place := range w.def.Ends() {
		w.ends[end].Reset(b.Len)
		if err := w.query.snapshot.Vertices().Intern(w.declared[place], b.Sel, w.ends[end].Ints); err != nil {
			return err
		}
		w.stored[place] = &w.ends[end]
	}
	return nil
}

// checkRows reports the first row that breaks a rule on single values.
func (w *tableWriter) checkRows(b *vector.Batch) error {
	var fault *sqlerr.Error
	sel := b.Sel
	for _, place := range w.live {
		if values := w.declared[place]; w.def.Columns[place].NotNull && values.HasNulls() {
			if at := slices.IndexFunc(sel, values.IsNull); at >= 0 {
				fault, sel = w.errNull(place, sel[at]), sel[:at]
			}
		}
	}
	for _, place := range w.def.Ends() {
		options := w.query.snapshot.Catalog().Options()
		if vids := w.declared[place]; vids.Rep == types.StrRep {
			if at := slices.IndexFunc(sel, func(row int32) bool { return len(vids.Strs[row]) > maxVIDBytes(options) }); at >= 0 {
				fault, sel = errLongVID(options, w.def, place, vids.Strs[sel[at]]), sel[:at]
			}
		}
	}
	if fault != nil {
		return &RowError{int64(w.builder.Len() + len(sel)), fault}
	}
	return nil
}

// store keeps some rows of the prepared batch.
func (w *tableWriter) store(sel []int32, old *vector.Vector) error {
	var ids *vector.Vector
	if old != nil {
		ids = &w.ids
		ids.Reset(old.Len())
		for len(w.replaced) < w.builder.Len() {
			w.replaced = append(w.replaced, noRow)
		}
		for _, row := range sel {
			if old.IsNull(row) {
				ids.SetNull(row)
				w.replaced = append(w.replaced, noRow)
			} else if err := w.replace(store.Ref(old.Ints[row]), row); err != nil {
				return err
			}
		}
	}
	var bytes int64
	for _, place := range w.live {
		bytes += w.stored[place].Size(sel) / slack
	}
	if err := w.builder.Add(w.stored, ids, sel); err != nil {
		return err
	}
	return w.memory.grow(bytes)
}

// replace makes a row of the prepared batch the next version of an old one.
func (w *tableWriter) replace(old store.Ref, row int32) error {
	w.ids.Ints[row], w.replaced = w.before.ID(old), append(w.replaced, old)
	run := w.before.Parts[old.Part()].Run
	changes := func(place int) bool {
		return !run.Column(w.def, place).Get(old.Position()).Identical(w.stored[place].Get(row))
	}
	if at := slices.IndexFunc(w.def.Key, changes); at >= 0 {
		return w.query.errKeyChanged(w.def, w.def.Key[at], run, old.Position())
	}
	for i := range w.def.Indexes {
		if index := &w.def.Indexes[i]; index.Unique && !w.def.IsRowOrder(index) && slices.ContainsFunc(index.Columns, changes) {
			w.strength = engine.ForUpdate
		}
	}
	return nil
}

// finish makes the change.
func (w *tableWriter) finish() (*change, error) {
	q, updated := w.query, w.replaced
	if slices.Contains(updated, noRow) {
		updated = slices.DeleteFunc(slices.Clone(updated), func(row store.Ref) bool { return row == noRow })
	}
	if err := q.Txn.Delete(q.env.Context, w.def, w.deleted, engine.ForUpdate); err != nil {
		return nil, err
	}
	if err := q.Txn.Delete(q.env.Context, w.def, updated, w.strength); err != nil {
		return nil, err
	}
	if w.builder != nil && w.builder.Len() > 0 {
		if err := w.insertRows(); err != nil {
			return nil, err
		}
	}
	return &w.change, q.enforce(&w.change)
}

func (w *tableWriter) insertRows() (err error) {
	q := w.query
	w.inserted, err = q.Txn.Insert(q.env.Context, w.def, w.builder)
	if duplicate := new(engine.DuplicateError); errors.As(err, &duplicate) {
		return &RowError{int64(w.inserted.Origins[duplicate.Position]), q.errDuplicate(w.def, w.inserted.Run, duplicate)}
	}
	return err
}

// enforce checks the rules that a change must keep together with other rows.
func (q *query) enforce(c *change) error {
	for i := 0; c.inserted.Run != nil && i < len(c.def.ForeignKeys); i++ {
		if err := q.checkForeignKey(c.def, &c.def.ForeignKeys[i], c.inserted); err != nil {
			return err
		}
	}
	return nil
}
