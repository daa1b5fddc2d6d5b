package engine

import (
	"context"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
)

// Clear removes every row of the space, which can break no constraint.
// Temporary tables are their sessions' own, and stay.
func (t *Txn) Clear(ctx context.Context) error {
	for _, def := range catalog.All[*catalog.Table](t.current.catalog) {
		if t.current.catalog.IsTemporary(def) {
			continue
		}
		// Seize fails if a table has appeared, whose rows might refer to these.
		if err := t.Seize(ctx, def); err != nil {
			return err
		}
		t.setDraft(def, store.Replacement())
	}
	return nil
}
