package exec

import (
	"github.com/RoaringBitmap/roaring/roaring64"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) modify(n *plan.Modify, out *output) error {
	w, err := q.newTableWriter(n.Rules)
	if err != nil {
		return err
	}
	defer w.memory.Release()
	if n.Verb == plan.Delete {
		w.memory.Use = limits.Deleting
	}
	m := &modifier{verb: n.Verb, writer: w, carried: newBuffer(expr.ColumnTypes(n.Carried), w.memory)}
	if err := q.run(n.Input, serially(m.take)); err != nil {
		return err
	}
	c, err := w.finish()
	if err != nil {
		return err
	}
	if q.written = int64(len(c.inserted.Origins) + len(c.deleted)); len(n.Written.Cols) == 0 {
		return q.emit(m.carried, out)
	}
	return q.emitWritten(n.Written, append(c.addedRows(), c.deleted...), m.carried, out)
}

// modifier hands the rows of a Modify's input to a writer.
type modifier struct {
	verb    plan.Verb
	writer  *tableWriter
	carried *buffer
	seen    roaring64.Bitmap
	values  vector.Batch
}

func (m *modifier) take(b *vector.Batch) error {
	w, refs, sel := m.writer, b.Columns[0], m.values.Sel[:0]
	carried := len(b.Columns) - len(m.carried.columns)
	for _, row := range b.Sel {
		switch ref := store.Ref(refs.Ints[row]); {
		case refs.IsNull(row):
		case !m.seen.CheckedAdd(uint64(ref)) || w.before.Parts[ref.Part()].Deleted.Has(ref.Position()):
			// The row has come before, or another part of the statement has changed it.
			if m.verb == plan.Merge {
				return sqlerr.New(sqlerr.CardinalityViolation, "MERGE command cannot affect row a second time").
					WithHint("Ensure that not more than one source row matches any one target row.")
			}
			continue
		case m.verb == plan.Merge && b.Columns[carried-1].Ints[row] == 1:
			w.delete(ref)
			continue
		case m.verb == plan.Delete:
			w.delete(ref)
		}
		sel = append(sel, row)
	}
	m.values = vector.Batch{Columns: b.Columns[1:], Len: b.Len, Sel: sel}
	if m.verb != plan.Delete && len(sel) > 0 {
		if err := w.put(&m.values, refs); err != nil {
			return err
		}
	}
	if err := w.memory.Grow(refs.Size(b.Sel)); err != nil {
		return err
	}
	return m.carried.add(b.Columns[carried:], sel)
}
