package exec

import (
	"errors"
	"slices"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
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

func (q *query) insert(n *plan.Insert, out *output) error {
	def := n.Target()
	if err := q.Txn.Share(q.env.Context, def); err != nil {
		return err
	}
	w := q.newTableWriter(def)
	defer w.memory.release()
	if err := q.run(n.Input, serially(w.add)); err != nil || w.builder.Len() == 0 {
		return err
	}
	inserted, err := w.finish()
	if err != nil {
		return err
	}
	q.written = int64(inserted.Run.Len())
	if len(n.Written.Cols) == 0 {
		return q.emit(&buffer{rows: inserted.Run.Len()}, out)
	}
	positions := make([]uint32, len(inserted.Origins))
	for position, origin := range inserted.Origins {
		positions[origin] = uint32(position)
	}
	return q.morsels(len(positions), out, func(next sink) func(start, end int) error {
		reader := newTableReader(n.Written, &store.Table{Parts: []store.Part{{Run: inserted.Run}}})
		return func(start, end int) error {
			reader.batch.Clear()
			reader.append(0, positions[start:end])
			return next(reader.batch)
		}
	})
}

// tableWriter checks rows against a table's rules and adds them to it.
type tableWriter struct {
	query   *query
	def     *catalog.Table
	live    []int
	builder *store.Builder
	memory  *reservation
	stored  []*vector.Vector // by place
	ends    [2]vector.Vector
}

func (q *query) newTableWriter(def *catalog.Table) *tableWriter {
	return &tableWriter{
		query: q, def: def, live: def.Live(), builder: store.NewBuilder(def), memory: q.reserve(),
		stored: make([]*vector.Vector, len(def.Columns)),
	}
}

// add takes a batch that has each live column in its declared type.
func (w *tableWriter) add(b *vector.Batch) error {
	var bytes int64
	for i, place := range w.live {
		w.stored[place] = b.Columns[i]
		bytes += b.Columns[i].Size(b.Sel) / slack
	}
	if err := w.checkRows(b); err != nil {
		return err
	}
	for end, place := range w.def.Ends() {
		w.ends[end].Reset(b.Len)
		if err := w.query.snapshot.Vertices().Intern(w.stored[place], b.Sel, w.ends[end].Ints); err != nil {
			return err
		}
		w.stored[place] = &w.ends[end]
	}
	if err := w.builder.Add(w.stored, nil, b.Sel); err != nil {
		return err
	}
	return w.memory.grow(bytes)
}

// checkRows reports the first row that breaks a rule on single values.
func (w *tableWriter) checkRows(b *vector.Batch) error {
	var fault *sqlerr.Error
	sel := b.Sel
	for _, place := range w.live {
		if values := w.stored[place]; w.def.Columns[place].NotNull && values.HasNulls() {
			if at := slices.IndexFunc(sel, values.IsNull); at >= 0 {
				fault, sel = w.errNull(place, b, sel[at]), sel[:at]
			}
		}
	}
	for _, place := range w.def.Ends() {
		options := w.query.snapshot.Catalog().Options()
		if vids := w.stored[place]; vids.Rep == types.StrRep {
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

func (w *tableWriter) finish() (engine.Inserted, error) {
	q := w.query
	inserted, err := q.Txn.Insert(q.env.Context, w.def, w.builder)
	if duplicate := new(engine.DuplicateError); errors.As(err, &duplicate) {
		return inserted, &RowError{int64(inserted.Origins[duplicate.Position]), q.errDuplicate(w.def, inserted.Run, duplicate)}
	} else if err != nil {
		return inserted, err
	}
	for i := range w.def.ForeignKeys {
		if err := q.checkForeignKey(w.def, &w.def.ForeignKeys[i], inserted); err != nil {
			return inserted, err
		}
	}
	return inserted, nil
}
