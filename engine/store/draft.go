package store

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
)

// Draft is a table with one transaction's uncommitted changes. Its first parts
// are those of the committed table, with more deletions, and the rest are the
// transaction's own runs.
type Draft struct {
	*Table
	base *Table
	// replaces says that the committed rows are gone, whatever they are by now.
	replaces bool
}

// NewDraft starts changing a committed table.
func NewDraft(base *Table) *Draft { return &Draft{Table: base, base: base} }

// Replacement starts a table over, with no rows.
func Replacement() *Draft { return &Draft{Table: Empty, base: Empty, replaces: true} }

// Replaces reports whether the draft descends from Replacement.
func (d *Draft) Replaces() bool { return d.replaces }

// Added returns the transaction's own runs.
func (d *Draft) Added() []Part { return d.Parts[len(d.base.Parts):] }

// Removed calls visit with the positions that the draft deletes from each committed run.
func (d *Draft) Removed(visit func(run *Run, positions []uint32)) {
	for i, part := range d.base.Parts {
		if mine := d.Parts[i].Deleted; mine != part.Deleted {
			visit(part.Run, mine.since(part.Deleted))
		}
	}
}

func (d *Draft) withParts(parts []Part) *Draft {
	return &Draft{Table: &Table{Parts: parts}, base: d.base, replaces: d.replaces}
}

// Insert returns the draft with a run added. It does not check keys.
func (d *Draft) Insert(run *Run) *Draft {
	return d.withParts(append(slices.Clip(d.Parts), Part{Run: run}))
}

// Delete returns the draft without some of its rows.
func (d *Draft) Delete(rows []Ref) *Draft { return d.withParts(without(d.Parts, rows)) }

// Compact returns the draft with its own runs merged as far as is due, which
// needs their keys to be unique. References to its rows no longer hold.
func (d *Draft) Compact(def *catalog.Table) *Draft {
	own := d.Added()
	first := firstToMerge(own)
	if first == len(own) {
		return d
	}
	return d.withParts(slices.Concat(d.Parts[:len(d.base.Parts)+first], merge(def, own[first:])))
}

// Rebase returns the same changes made to a later state of the committed
// table. The rows that the draft deletes must not have changed in between.
func (d *Draft) Rebase(def *catalog.Table, base *Table) *Draft {
	if d.replaces || base == d.base {
		return d
	}
	parts := slices.Concat(base.Parts, d.Added())
	var moved []Ref
	for i, old := range d.base.Parts {
		mine := d.Parts[i].Deleted
		if mine == old.Deleted {
			continue
		}
		switch at := base.indexOf(old.Run); {
		case at < 0:
			moved = base.relocate(moved, def, old.Run, mine.since(old.Deleted))
		case parts[at].Deleted == old.Deleted:
			parts[at].Deleted = mine
		default:
			parts[at].Deleted = parts[at].Deleted.union(mine)
		}
	}
	if len(moved) > 0 {
		parts = without(parts, moved)
	}
	return &Draft{Table: &Table{Parts: parts}, base: base}
}

func (t *Table) indexOf(run *Run) int {
	return slices.IndexFunc(t.Parts, func(part Part) bool { return part.Run == run })
}

// Prepare builds the indexes of the draft's large runs, so that no reader waits for them after the commit.
// It leaves the CSRs of each to a function that it returns, which takes about as long as logging the run does.
func (d *Draft) Prepare(def *catalog.Table) (rest []func()) {
	for _, part := range d.Added() {
		if !part.isSealed() {
			continue
		}
		if part.Run.prepareIndexes(def); def.Kind != catalog.Plain {
			rest = append(rest, func() { part.Run.prepareAdjacency(def) })
		}
	}
	return rest
}

// Commit returns the committed table that the draft becomes. Only the write
// buffer is merged, so the cost does not depend on the size of the table.
func (d *Draft) Commit(def *catalog.Table) *Table {
	parts := slices.DeleteFunc(slices.Clone(d.Parts), func(part Part) bool { return part.Len() == 0 })
	buffer := bufferStart(parts)
	first := buffer + firstToMerge(parts[buffer:])
	if due := parts[first:]; len(due) < bufferedRuns && !slices.ContainsFunc(due, Part.isWasteful) {
		return &Table{Parts: parts}
	}
	return &Table{Parts: append(parts[:first], merge(def, parts[first:])...)}
}
