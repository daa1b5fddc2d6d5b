package exec

import "github.com/edgewire-db/edgewire/engine/plan"

func (q *query) systemScan(n *plan.SystemScan, out *output) error {
	w := q.newRowWriter(n.Cols, out.sink(0))
	if err := n.Relation.Rows(plan.SystemState{Snapshot: q.snapshot, Env: q.env}, w.write); err != nil {
		return err
	}
	return w.flush()
}
