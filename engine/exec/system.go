package exec

import "github.com/edgewire-db/edgewire/engine/plan"

func (q *query) systemScan(n *plan.SystemScan, out *output) error {
	state := plan.SystemState{Snapshot: q.snapshot, Env: q.env}
	if n.Relation.Vectors != nil {
		return q.systemVectors(n, state, out.sink(0))
	}
	w := q.newRowWriter(n.Cols, out.sink(0))
	if err := n.Relation.Rows(state, w.write); err != nil {
		return err
	}
	return w.flush()
}

func (q *query) systemVectors(n *plan.SystemScan, state plan.SystemState, next sink) error {
	columns, err := n.Relation.Vectors(state)
	batch := newBatch(n.Cols)
	for start := 0; err == nil && start < columns[0].Len(); start += q.BatchSize {
		end := min(start+q.BatchSize, columns[0].Len())
		for i, column := range columns {
			*batch.Columns[i] = column.Slice(start, end)
		}
		batch.SetLen(end - start)
		if err = q.cancelled(); err == nil {
			err = next(batch)
		}
	}
	return err
}
