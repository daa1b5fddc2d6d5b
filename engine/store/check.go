package store

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
)

// Check verifies the package's invariants for the rows of def.
func (t *Table) Check(def *catalog.Table) error {
	for i, part := range t.Parts {
		if err := part.Run.check(def); err != nil {
			return fmt.Errorf("table %q, run %d: %w", def.Name, i, err)
		}
		for position := range uint32(part.Run.rows) {
			if part.Deleted.Has(position) {
				continue
			}
			if row, _ := t.FindKey(def, part.Run, position); row != NewRef(i, position) {
				return fmt.Errorf("table %q, run %d: row %d is not the only one with its key", def.Name, i, position)
			}
		}
	}
	return nil
}

func (r *Run) check(def *catalog.Table) error {
	for position := uint32(1); int(position) < r.rows; position++ {
		if CompareKeys(def, r, position-1, r, position) >= 0 {
			return fmt.Errorf("row %d is out of order", position)
		}
	}
	if def.Kind != catalog.Edge {
		return nil
	}
	return errors.Join(r.Adjacency(csr.Out).Check(r.ends[0], r.ends[1]), r.Adjacency(csr.In).Check(r.ends[1], r.ends[0]))
}

// CompareKeys orders two rows as they would lie in one run.
func CompareKeys(def *catalog.Table, a *Run, i uint32, b *Run, j uint32) int {
	if def.Kind == catalog.Plain {
		return cmp.Compare(a.ID(i), b.ID(j))
	}
	for end := range def.Ends() {
		if order := cmp.Compare(a.ends[end][i], b.ends[end][j]); order != 0 {
			return order
		}
	}
	if def.Kind == catalog.Tag {
		return 0
	}
	rank := def.Key[catalog.Rank]
	return cmp.Compare(b.columns[rank].Get(j).Int, a.columns[rank].Get(i).Int)
}
