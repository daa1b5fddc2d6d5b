package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) expand(n *plan.Expand, out *output) (err error) {
	var targets csr.Set
	if project, ok := n.Targets.(*plan.Project); ok {
		if targets, err = q.vertexBits(project.Input, project.Values[0], true); err != nil {
			return err
		}
	}
	if q.pull != nil && q.pull.hop == n {
		return q.pullLevel(targets, out)
	}
	left, result := n.Input.Columns(), n.Columns()
	return q.run(n.Input, out.fanningOut(func(next sink) sink {
		j, keys := q.newMatcher(&n.Matching, left, n.Reached, result, next), q.newKeyReader(n.Keys, left)
		walkers := make([]*walker, len(n.Arms))
		for i := range n.Arms {
			walkers[i] = q.newWalker(&n.Arms[i], j, left, n.Reached)
			walkers[i].targets, walkers[i].hasTargets = targets, n.Targets != nil
			if n.WalksEdges() && len(n.Keys) == 2 {
				walkers[i].pairs = &pairFilter{table: walkers[i].table, direction: n.Arms[i].Direction, limit: q.snapshot.Vertices().Limit()}
			}
			walkers[i].merges = out.ordered && n.WalksEdges() && n.ListsPairs() && walkers[i].table.RanksInterleave(n.Arms[i].Scan.Table)
		}
		return func(b *vector.Batch) error {
			sel, err := keys.read(b)
			if err != nil {
				return err
			}
			j.begin(b)
			for _, w := range walkers {
				if err := w.walk(keys.values, sel); err != nil {
					return err
				}
			}
			return j.end()
		}
	}))
}

// walker follows one arm of an Expand for one worker.
//
// It goes through the table a run at a time, for the whole batch, so that each
// step is a tight loop: find every row's span of entries, list the entries,
// then read each column for all of them.
type walker struct {
	*tableReader
	arm     *plan.Arm
	matcher *matcher
	// pass takes the reader's batch through the arm's filter and values to the matcher.
	pass sink

	targets    csr.Set
	hasTargets bool
	// merges says that the runs must be read side by side to keep parallel edges in order of rank.
	merges bool
	// readsProperties says that the scan needs more of an edge than its ends.
	readsProperties bool
	index           *indexProbe
	pairs           *pairFilter // for the edges between two vertices

	spans             []csr.Span
	leftRows, divided []int32
	entries           []uint32
	positions         []uint32
	ranks             []int64
}

func (q *query) newWalker(arm *plan.Arm, j *matcher, left, reached []*expr.Column) *walker {
	w := &walker{tableReader: newTableReader(arm.Scan, q.snapshot.Table(arm.Scan.Table)), arm: arm, matcher: j}
	w.readsProperties = slices.ContainsFunc(arm.Scan.Places, func(place int) bool { return !slices.Contains(arm.Scan.Table.Ends(), place) })
	w.pass = func(b *vector.Batch) error {
		_, err := j.match(w.leftRows, b)
		return err
	}
	if !slices.Equal(reached, arm.Scan.Cols) {
		w.pass = q.projecting(arm.Values, arm.Scan.Cols, w.pass)
	}
	w.pass = q.filtering(arm.Scan.Filter, arm.Scan.Cols, w.pass)
	if arm.Index != nil {
		w.index = q.newIndexProbe(arm, left)
	}
	return w
}

// entryList is a list of one run's rows, of which a key leads to a span.
type entryList struct {
	part    int
	deleted *store.Deletions
	// neighbors holds each entry's far end, if it is an edge in a CSR.
	neighbors []uint32
	// positions holds each entry's position, or is nil if that is the entry's own number.
	positions []uint32
	// near holds each left row's vertex if the list is a copy of neighbours, whose entries are in no part.
	near []int64
}

func (l *entryList) position(entry uint32) uint32 {
	if l.positions == nil {
		return entry
	}
	return l.positions[entry]
}

// find fills spans with the entries of each selected row in one part.
func (w *walker) find(part int, keys []*vector.Vector, sel []int32) entryList {
	run := w.table.Parts[part].Run
	list := entryList{part: part, deleted: w.table.Parts[part].Deleted}
	if w.index != nil {
		w.spans = vector.Resize(w.spans, len(sel))
		index := run.Index(w.scan.Table, w.arm.Index.Columns)
		w.index.find(index, keys, sel, w.spans)
		list.positions = index.Positions
		return list
	}
	adjacency := run.Adjacency(w.arm.Direction)
	w.findIn(adjacency, keys[0].Ints, keys, sel)
	list.neighbors, list.positions = adjacency.Neighbors, adjacency.Positions
	return list
}

// findIn is find in a CSR, where from stands for the first key.
func (w *walker) findIn(adjacency *csr.Adjacency, from []int64, keys []*vector.Vector, sel []int32) {
	w.spans = vector.Resize(w.spans, len(sel))
	adjacency.FindAll(from, sel, w.spans)
	if len(keys) == 2 {
		for i, row := range sel {
			w.spans[i] = csr.Narrow(adjacency.Neighbors, w.spans[i], uint32(keys[1].Ints[row]))
		}
	}
}

// findEach fills entries if each selected row has exactly one in a part of a tag.
func (w *walker) findEach(part int, keys []*vector.Vector, sel []int32) bool {
	if w.index != nil || w.scan.Table.Kind != catalog.Tag {
		return false
	}
	w.entries = vector.Resize(w.entries, len(sel))
	return w.table.Parts[part].Run.Adjacency(csr.Out).FindEach(keys[0].Ints, sel, w.entries)
}

func (w *walker) accepts(list *entryList, entry uint32) bool {
	return (!w.hasTargets || w.targets.Has(list.neighbors[entry])) && (list.deleted == nil || !list.deleted.Has(list.position(entry)))
}

func (w *walker) walk(keys []*vector.Vector, sel []int32) (err error) {
	if w.index != nil && len(w.table.Parts) > 0 {
		if sel, err = w.index.begin(w.matcher.left, sel); err != nil {
			return err
		}
	}
	if w.pairs != nil {
		sel = w.pairs.keep(keys, sel)
	}
	if w.merges {
		return w.walkMerged(keys, sel)
	}
	var delta *store.Delta
	if w.index == nil && w.scan.Table.Kind == catalog.Edge {
		delta = w.table.Delta(w.arm.Direction, len(sel))
	}
	switch {
	case delta != nil && w.onlyCounts():
		w.countChanged(delta, keys, sel)
		return w.matcher.query.cancelled()
	case delta != nil:
		return w.walkChanged(delta, keys, sel)
	}
	return w.walkParts(keys, sel)
}

func (w *walker) walkParts(keys []*vector.Vector, sel []int32) error {
	for part := range w.table.Parts {
		if err := w.walkPart(part, w.table.Parts[part].Deleted, keys, sel); err != nil {
			return err
		}
	}
	return w.matcher.query.cancelled()
}

func (w *walker) walkPart(part int, deleted *store.Deletions, keys []*vector.Vector, sel []int32) error {
	if !w.onlyCounts() && w.findEach(part, keys, sel) {
		w.leftRows = append(w.leftRows[:0], sel...)
		return w.offer(&entryList{part: part, deleted: deleted}, w.leftRows, w.entries)
	}
	list := w.find(part, keys, sel)
	if list.deleted = deleted; !w.onlyCounts() {
		return w.list(&list, sel)
	}
	w.count(&list, sel, 1)
	return nil
}

// list offers the entries of all spans to the matcher, in full batches.
func (w *walker) list(list *entryList, sel []int32) error {
	total := 0
	for _, span := range w.spans {
		total += span.Len()
	}
	size := min(total, w.matcher.query.BatchSize)
	leftRows, entries := vector.Resize(w.leftRows, size), vector.Resize(w.entries, size)
	w.leftRows, w.entries = leftRows, entries
	n := 0
	for i, span := range w.spans {
		for entry := span.Start; entry < span.End; entry++ {
			leftRows[n], entries[n] = sel[i], entry
			if n++; n == size {
				if err := w.offer(list, leftRows, entries); err != nil {
					return err
				}
				n = 0
			}
		}
	}
	return w.offer(list, leftRows[:n], entries[:n])
}

func (w *walker) offer(list *entryList, leftRows []int32, entries []uint32) error {
	if w.hasTargets || list.deleted != nil {
		n := 0
		for i, entry := range entries {
			if leftRows[n], entries[n] = leftRows[i], entry; w.accepts(list, entry) {
				n++
			}
		}
		leftRows, entries = leftRows[:n], entries[:n]
	}
	if len(entries) == 0 {
		return w.matcher.query.cancelled()
	}
	w.leftRows = leftRows
	w.batch.Clear()
	w.read(list, entries)
	return w.pass(w.batch)
}

// read adds the rows of some entries to the batch.
func (w *walker) read(list *entryList, entries []uint32) {
	if list.near != nil {
		w.readEnds(list, entries)
		return
	}
	if list.positions == nil {
		w.append(list.part, entries)
		return
	}
	w.positions = w.positions[:0]
	for i, place := range w.scan.Places {
		// The reverse CSR has the sources at hand, where the column would cost a cache miss for each.
		if list.neighbors != nil && place == w.scan.Table.Key[catalog.Src] {
			column := w.batch.Columns[i]
			first := column.Grow(len(entries))
			for k, entry := range entries {
				column.Ints[first+k] = int64(list.neighbors[entry])
			}
			continue
		}
		if len(w.positions) == 0 {
			w.positions = vector.Resize(w.positions, len(entries))
			for k, entry := range entries {
				w.positions[k] = list.positions[entry]
			}
		}
		w.appendColumn(i, list.part, w.positions)
	}
	w.batch.SetLen(w.batch.Len + len(entries))
}

// walkMerged lists each row's edges from all runs together, in key order.
func (w *walker) walkMerged(keys []*vector.Vector, sel []int32) error {
	var edges []store.Ref
	w.batch.Clear()
	w.leftRows = w.leftRows[:0]
	flush := func() (err error) {
		if w.batch.Len > 0 {
			err = w.pass(w.batch)
		}
		w.batch.Clear()
		w.leftRows = w.leftRows[:0]
		return err
	}
	for i, row := range sel {
		edges = edges[:0]
		for part := range w.table.Parts {
			list := w.find(part, keys, sel[i:i+1])
			for entry := w.spans[0].Start; entry < w.spans[0].End; entry++ {
				if w.accepts(&list, entry) {
					edges = append(edges, store.NewRef(part, list.position(entry)))
				}
			}
		}
		slices.SortFunc(edges, func(a, b store.Ref) int {
			parts := w.table.Parts
			return store.CompareKeys(w.scan.Table, parts[a.Part()].Run, a.Position(), parts[b.Part()].Run, b.Position())
		})
		for _, edge := range edges {
			w.leftRows, w.positions = append(w.leftRows, row), append(w.positions[:0], edge.Position())
			if w.append(edge.Part(), w.positions); w.batch.Len == w.matcher.query.BatchSize {
				if err := flush(); err != nil {
					return err
				}
			}
		}
	}
	return flush()
}
