package engine

import (
	"sync/atomic"

	"github.com/RoaringBitmap/roaring/roaring64"

	"github.com/edgewire-db/edgewire/engine/types"
)

// commitRecord says what one commit changed. Records link forwards only, so
// the collector frees those that precede every open transaction's snapshot.
type commitRecord struct {
	tables []tableChange
	next   atomic.Pointer[commitRecord]
}

type tableChange struct {
	oid types.OID
	// removed holds the ids of the rows that were updated or deleted, or is nil.
	removed *roaring64.Bitmap
	// replaced says that all rows were.
	replaced bool
}

// history gathers what has been committed since a snapshot, when it is asked.
type history struct {
	last   *commitRecord
	tables map[types.OID]*tableChange
}

// since returns all changes to a table since the snapshot, or nil if there are none.
func (h *history) since(oid types.OID) *tableChange {
	for next := h.last.next.Load(); next != nil; next = next.next.Load() {
		h.last = next
		for _, change := range next.tables {
			h.note(change)
		}
	}
	return h.tables[oid]
}

func (h *history) note(change tableChange) {
	total := h.tables[change.oid]
	if total == nil {
		if h.tables == nil {
			h.tables = map[types.OID]*tableChange{}
		}
		total = &tableChange{oid: change.oid, removed: roaring64.New()}
		h.tables[change.oid] = total
	}
	total.replaced = total.replaced || change.replaced
	if change.removed != nil {
		total.removed.Or(change.removed)
	}
}
