package store

import (
	"fmt"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
)

// Replay redoes the changes of many commits to one table.
//
// It gathers them and sorts once. That works because the additions and
// removals of any one key alternate: its nth removal takes its nth holder.
type Replay struct {
	def            *catalog.Table
	vertices       *Vertices
	table          *Table
	removed, added backlog
}

// backlog is runs in order of arrival, which may share keys.
type backlog struct {
	parts   []Part
	rows    int
	inOrder bool // there is one run, and it needs no sorting
}

// The size at which a backlog is applied.
const backlogRows, backlogRuns = 1 << 16, 1 << 12

// NewReplay starts from a state of a table, whose definition must stay as it is.
func NewReplay(def *catalog.Table, vertices *Vertices, table *Table) *Replay {
	return &Replay{def: def, vertices: vertices, table: table}
}

// Apply redoes what Draft.Changes returned.
func (r *Replay) Apply(removed, added []Rows) error {
	if err := r.gather(&r.removed, removed); err != nil {
		return err
	}
	return r.gather(&r.added, added)
}

func (r *Replay) gather(b *backlog, all []Rows) error {
	for _, rows := range all {
		if b.rows+rows.Len > backlogRows || len(b.parts) == backlogRuns {
			if _, err := r.Table(); err != nil {
				return err
			}
		}
		run, inOrder, err := rows.attach(r.def, r.vertices)
		if err != nil {
			return err
		}
		*b = backlog{append(b.parts, Part{Run: run}), b.rows + rows.Len, inOrder && len(b.parts) == 0}
	}
	return nil
}

// take empties the backlog into one part, or none. Rows with one key stay in order of arrival.
func (b *backlog) take(def *catalog.Table) []Part {
	defer func() { *b = backlog{} }()
	if b.inOrder {
		return b.parts
	}
	return merge(def, b.parts)
}

// Table returns the table after all the changes so far.
func (r *Replay) Table() (*Table, error) {
	added, old := r.added.take(r.def), len(r.table.Parts)
	parts := slices.Concat(r.table.Parts, added)
	for _, removed := range r.removed.take(r.def) {
		holders, err := r.findHolders(removed.Run, added)
		if err != nil {
			return nil, err
		}
		parts = without(parts, holders)
	}
	if len(parts) > old && parts[old].Deleted != nil { // no run may have a key twice, even among its deleted rows
		parts = append(parts[:old], merge(r.def, parts[old:])...)
	}
	r.table = NewDraft(&Table{Parts: parts}).Commit(r.def)
	return r.table, nil
}

// findHolders returns the row that each removal takes, in the table or in the run that is to follow its parts.
func (r *Replay) findHolders(keys *Run, added []Part) ([]Ref, error) {
	holders, next := make([]Ref, 0, keys.rows), uint32(0)
	for position := range uint32(keys.rows) {
		if position == 0 || CompareKeys(r.def, keys, position-1, keys, position) != 0 {
			if row, found := r.table.FindKey(r.def, keys, position); found {
				holders = append(holders, row)
				continue
			}
		}
		order := -1
		for ; order < 0 && len(added) > 0 && int(next) < added[0].Run.rows; next++ {
			order = CompareKeys(r.def, added[0].Run, next, keys, position)
		}
		if order != 0 {
			return nil, fmt.Errorf("a commit removes a row that table %q does not have", r.def.Name)
		}
		holders = append(holders, NewRef(len(r.table.Parts), next-1))
	}
	return holders, nil
}
