package exec

import (
	"errors"
	"slices"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/plan"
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

// tableWriter gathers a change, checks it against the table's rules and makes
// it. Every row that any statement inserts, updates or deletes passes through one.
type tableWriter struct {
	*change
	query   *query
	live    []int
	builder *store.Builder // nil until there is a row
	memory  *reservation
	// arbiters lists the indexes of an ON CONFLICT clause.
	arbiters          []*catalog.Index
	generated, checks []*expr.Evaluator

	// row is the batch being written, with its generated columns.
	row vector.Batch
	// Its columns by place: in the declared types, and as it is stored.
	declared, stored []*vector.Vector
	ends             [2]vector.Vector
	ids              vector.Vector
}

func (q *query) newTableWriter(rules *plan.Rules) (*tableWriter, error) {
	def := rules.Table
	if err := q.Txn.Share(q.env.Context, def); err != nil {
		return nil, err
	}
	vectors := make([]*vector.Vector, 2*len(def.Columns))
	w := &tableWriter{
		change: &change{def: def, rules: rules, before: q.Txn.Snapshot().Table(def), strength: engine.ForNoKeyUpdate},
		query:  q, live: def.Live(), memory: &reservation{Use: limits.Storing}, checks: q.env.Evaluators(rules.Checks, rules.Row),
		declared: vectors[:len(def.Columns)], stored: vectors[len(def.Columns):],
	}
	for i, value := range rules.Generated {
		if value != nil {
			w.generated = vector.Extend(w.generated, i+1)
			w.generated[i] = q.env.Evaluator(value, rules.Row)
		}
	}
	return w, nil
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
		w.builder = store.NewBuilder(w.def, w.memory)
	}
	w.row = vector.Batch{Columns: append(w.row.Columns[:0], b.Columns[:len(w.live)]...), Len: b.Len, Sel: b.Sel}
	for i, generator := range w.generated {
		if generator != nil {
			var err error
			if w.row.Columns[i], err = generator.Eval(b, b.Sel); err != nil {
				return err
			}
		}
	}
	for i, place := range w.live {
		w.declared[place] = w.row.Columns[i]
	}
	if err := w.checkRows(&w.row); err != nil {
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

// checkRows reports the first row that breaks a rule on single rows.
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
	for i := 0; i < len(w.checks) && len(sel) > 0; i++ {
		passes, err := w.checks[i].Eval(b, sel)
		if err != nil {
			return err
		}
		if at := slices.IndexFunc(sel, func(row int32) bool { return !passes.IsNull(row) && passes.Ints[row] == 0 }); at >= 0 {
			fault, sel = w.errCheck(&w.def.Checks[i], sel[at]), sel[:at]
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
	return w.builder.Add(w.stored, ids, sel)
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

// finish makes the change, and leaves its foreign keys for the end of the statement.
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
	q.unsettled = append(q.unsettled, w.change)
	return w.change, nil
}

func (w *tableWriter) insertRows() (err error) {
	q := w.query
	w.inserted, err = q.Txn.Insert(q.env.Context, w.def, w.builder)
	if duplicate := new(engine.DuplicateError); errors.As(err, &duplicate) {
		// A newer snapshot shows whether the other row conflicts on an arbiter too.
		if duplicate.IsUnseen && (slices.Contains(w.arbiters, duplicate.Index) || w.arbiters != nil && q.Txn.Isolation == engine.ReadCommitted) {
			return q.Txn.Conflict()
		}
		if err := q.Txn.CheckRead(w.def); err != nil && duplicate.IsUnseen { // it may have made sure that the key was free
			return err
		}
		return &RowError{int64(w.inserted.Origins[duplicate.Position]), q.errDuplicate(w.def, w.inserted.Run, duplicate)}
	}
	return err
}
