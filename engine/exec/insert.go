package exec

import (
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) insert(n *plan.Insert, out *output) error {
	w, err := q.newTableWriter(n.Rules)
	if err != nil {
		return err
	}
	defer w.memory.Release()
	take, ordered := func(b *vector.Batch) error { return w.put(b, nil) }, func(rows []store.Ref) []store.Ref { return rows }
	if n.OnConflict != nil {
		u := newUpserter(n.OnConflict, w)
		take, ordered = u.take, u.inInputOrder
	}
	if err := q.run(n.Input, serially(take)); err != nil {
		return err
	}
	c, err := w.finish()
	if err != nil {
		return err
	}
	if q.written = int64(len(c.inserted.Origins)); len(n.Written.Cols) == 0 {
		return q.emit(&buffer{rows: len(c.inserted.Origins)}, out)
	}
	return q.emitWritten(n.Written, ordered(c.addedRows()), &buffer{}, out)
}

// emitWritten sends rows that the statement has added or deleted, each beside a row of carried.
func (q *query) emitWritten(scan *plan.Scan, rows []store.Ref, carried *buffer, out *output) error {
	table := q.Txn.Snapshot().Table(scan.Table)
	return q.morsels(len(rows), out, func(next sink) func(start, end int) error {
		reader, view := newRefReader(scan, table), carried.viewer()
		var both vector.Batch
		return func(start, end int) error {
			both.Columns = append(append(both.Columns[:0], reader.read(rows[start:end]).Columns...), view(start, end).Columns...)
			both.SetLen(end - start)
			return next(&both)
		}
	})
}

// refReader reads rows by reference, whether or not they have been deleted.
type refReader struct {
	*tableReader
	positions []uint32
}

func newRefReader(scan *plan.Scan, table *store.Table) *refReader {
	return &refReader{tableReader: newTableReader(scan, table)}
}

func (r *refReader) read(rows []store.Ref) *vector.Batch {
	r.batch.Clear()
	for len(rows) > 0 {
		part := rows[0].Part()
		for r.positions = r.positions[:0]; len(rows) > 0 && rows[0].Part() == part; rows = rows[1:] {
			r.positions = append(r.positions, rows[0].Position())
		}
		r.append(part, r.positions)
	}
	return r.batch
}
