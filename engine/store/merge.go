package store

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
)

const (
	// growthFactor is how many times larger a run is than all the later ones
	// together. More means fewer runs to read, and more copying of each row.
	growthFactor = 8
	// sealedRows is the size from which a run is no longer part of the write
	// buffer, which commits merge, and is left to the background.
	sealedRows = 1024
	// bufferedRuns is how many runs of the write buffer must be due before a commit merges them, so that most do not.
	bufferedRuns = 5
	// wasteShare is the part of a run that may be deleted before it is rewritten: one in this many.
	wasteShare = 4
)

func (p Part) isSealed() bool { return p.Run.rows >= sealedRows }

func (p Part) isWasteful() bool { return p.Deleted.Len()*wasteShare > p.Run.rows }

// bufferStart returns the index of the first part of the write buffer.
func bufferStart(parts []Part) int {
	start := len(parts)
	for start > 0 && !parts[start-1].isSealed() {
		start--
	}
	return start
}

// firstToMerge returns the index from which parts are due to become one run, or len(parts).
func firstToMerge(parts []Part) int {
	first, later := len(parts), 0
	for i, part := range slices.Backward(parts) {
		if later+part.Len() > maxRunRows {
			break
		}
		if later*growthFactor > part.Len() || part.isWasteful() {
			first = i
		}
		later += part.Len()
	}
	return first
}

// merge returns the live rows of some parts as one part, or none.
func merge(def *catalog.Table, parts []Part) []Part {
	rows := liveRows(parts)
	if rows == 0 {
		return nil
	}
	run, _ := assembly{def: def, rows: rows, parts: parts}.run()
	return []Part{{Run: run}}
}

// Merge is the rewriting of some adjacent runs of a committed table as one,
// while commits go on.
type Merge struct {
	sources []Part
	result  []Part
}

// DueMerge returns the merge of sealed runs that is due, or nil. It
// leaves out the oldest runs for as long as there is no memory to copy them.
func (t *Table) DueMerge() *Merge {
	sealed := t.Parts[:bufferStart(t.Parts)]
	for first := firstToMerge(sealed); first < len(sealed); first = firstToMerge(sealed) {
		if hasRoomToMerge(sealed[first:]) {
			return &Merge{sources: sealed[first:]}
		}
		sealed = sealed[first+1:]
	}
	return nil
}

// FullMerge returns the merge that leaves one run and no deleted rows, or nil if there is nothing to gain or no memory for it.
func (t *Table) FullMerge() *Merge {
	if len(t.Parts) == 0 || t.isOneWholeRun() || t.Len() > maxRunRows || !hasRoomToMerge(t.Parts) {
		return nil
	}
	return &Merge{sources: t.Parts}
}

// Build does the work, and needs no lock.
func (m *Merge) Build(def *catalog.Table) {
	m.result = merge(def, m.sources)
	for _, part := range m.result {
		part.Run.prepare(def)
	}
}

// Install returns a later state of the table with the new run in place of its
// sources, less the rows deleted meanwhile. It fails if a source is gone.
func (m *Merge) Install(def *catalog.Table, t *Table) (*Table, bool) {
	first := t.indexOf(m.sources[0].Run)
	end := first + len(m.sources)
	if first < 0 || end > len(t.Parts) || !slices.EqualFunc(t.Parts[first:end], m.sources, func(a, b Part) bool { return a.Run == b.Run }) {
		return nil, false
	}
	merged := &Table{Parts: m.result}
	var deleted []Ref
	for i, source := range m.sources {
		deleted = merged.relocate(deleted, def, source.Run, t.Parts[first+i].Deleted.since(source.Deleted))
	}
	return &Table{Parts: slices.Concat(t.Parts[:first], without(m.result, deleted), t.Parts[end:])}, true
}
