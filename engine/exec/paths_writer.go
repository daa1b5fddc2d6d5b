package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// pathWriter measures the paths that a searcher finds, and offers them to the matcher in batches.
type pathWriter struct {
	*matcher
	searcher *searcher
	measures []plan.Measure
	leftRow  int32

	leftRows []int32
	found    *vector.Batch
	// limit starts small and grows to a batch, so that the first paths are not held back.
	limit int
	// steps holds the current path's rows in each segment's table, in the pattern's order.
	steps [][]int32
	// folded holds, for each segment that is folded, the steps of all paths in found, and owners whose they are.
	folded, owners [][]int32
	size           int
	items          []types.Value
}

func newPathWriter(s *searcher, j *matcher) *pathWriter {
	segments := len(s.tables)
	return &pathWriter{
		matcher: j, searcher: s, measures: s.node.Measures, found: newBatch(s.node.Found()), limit: min(16, s.query.BatchSize),
		steps: make([][]int32, segments), folded: make([][]int32, segments), owners: make([][]int32, segments),
	}
}

// readsSteps reports whether anything is wanted of a path but its ends and its length.
func (w *pathWriter) readsSteps() bool {
	return slices.ContainsFunc(w.measures, func(m plan.Measure) bool { return m.Kind != plan.Length || m.Last-m.First < len(w.steps) })
}

// writeLengths is write for paths of one length, if the writer does not read steps.
func (w *pathWriter) writeLengths(reached []int64, length int64) error {
	for side, columns := w.searcher.side, w.found.Columns; len(reached) > 0; {
		n := min(len(reached), w.limit-len(w.leftRows))
		columns[side].AppendCopies(types.IntValue(w.searcher.origin), n)
		columns[1-side].Ints, reached = append(columns[1-side].Ints, reached[:n]...), reached[n:]
		for _, column := range columns[2:] {
			column.AppendCopies(types.IntValue(length), n)
		}
		if err := w.finish(n); err != nil {
			return err
		}
	}
	return nil
}

// start begins a row, and returns the path's first vertex.
func (w *pathWriter) start(reached int64) int64 {
	side, columns := w.searcher.side, w.found.Columns
	columns[side].Ints, columns[1-side].Ints = append(columns[side].Ints, w.searcher.origin), append(columns[1-side].Ints, reached)
	return columns[plan.Forward].Ints[len(w.leftRows)]
}

// finish ends so many rows.
func (w *pathWriter) finish(rows int) error {
	const largeSize = 1 << 16
	for range rows {
		w.leftRows = append(w.leftRows, w.leftRow)
	}
	if len(w.leftRows) < w.limit && w.size < largeSize {
		return nil
	}
	w.limit = min(2*w.limit, w.query.BatchSize)
	return w.flush()
}

// write takes the path that some moves make from the searcher's origin.
func (w *pathWriter) write(moves []move, reached int64) error {
	if w.onlyCounts {
		w.counts[w.leftRow]++
		return nil
	}
	first := w.start(reached)
	if len(w.measures) == 0 {
		return w.finish(1)
	}
	w.sortSteps(moves)
	for i, m := range w.measures {
		column, steps := w.found.Columns[2+i], w.steps[min(m.First, len(w.steps)-1)]
		switch {
		case m.Kind == plan.Length:
			length := 0
			for segment := m.First; segment < m.Last; segment++ {
				length += len(w.steps[segment]) * w.searcher.tables[segment].Edges
			}
			column.Ints = append(column.Ints, int64(length))
		case m.Kind == plan.Pick && len(steps) == 0:
			column.Append(types.Null)
		case m.Kind == plan.Pick:
			column.AppendRows(w.searcher.tables[m.First].rows.columns[m.Index], steps)
		case m.Kind != plan.Fold:
			column.Append(w.list(m, first))
		case len(w.owners[m.First]) == 0 || int(w.owners[m.First][len(w.owners[m.First])-1]) != len(w.leftRows):
			for _, row := range steps {
				w.folded[m.First], w.owners[m.First] = append(w.folded[m.First], row), append(w.owners[m.First], int32(len(w.leftRows)))
			}
		}
	}
	w.size += len(moves)
	return w.finish(1)
}

func (w *pathWriter) sortSteps(moves []move) {
	for segment := range w.steps {
		w.steps[segment] = w.steps[segment][:0]
	}
	for _, m := range moves {
		if segment := w.searcher.segmentAt(m.stage); m.row != nextStage {
			w.steps[segment] = append(w.steps[segment], m.row)
		}
	}
	for segment := 0; w.searcher.side == plan.Backward && segment < len(w.steps); segment++ {
		slices.Reverse(w.steps[segment])
	}
}

// list returns the array of a path's vertices or edges within a measure's segments.
func (w *pathWriter) list(m plan.Measure, vertex int64) types.Value {
	vids := w.query.snapshot.Vertices()
	w.items = w.items[:0]
	for segment, table := range w.searcher.tables[:m.Last] {
		for _, row := range w.steps[segment] {
			for i := 0; segment >= m.First && i < table.Edges; i++ {
				if m.Kind == plan.EdgeList {
					w.items = append(w.items, types.IntValue(table.edge(row, i)))
					continue
				}
				if i > 0 {
					vertex = table.between(row, i-1)
				}
				w.items = append(w.items, vids.VID(uint32(vertex)))
			}
			vertex = table.end(row, plan.Backward)
		}
	}
	if m.Kind == plan.VertexList {
		w.items = append(w.items, vids.VID(uint32(vertex)))
	}
	return types.ArrayValue(m.Column.Type.Elem, w.items...)
}

func (w *pathWriter) flush() error {
	if len(w.leftRows) == 0 {
		return w.query.cancelled()
	}
	for i, m := range w.measures {
		if m.Kind == plan.Fold {
			if err := w.fold(m, w.found.Columns[2+i]); err != nil {
				return err
			}
		}
	}
	w.found.SetLen(len(w.leftRows))
	_, err := w.match(w.leftRows, w.found)
	w.found.Clear()
	w.leftRows, w.size = w.leftRows[:0], 0
	for segment := range w.folded {
		w.folded[segment], w.owners[segment] = w.folded[segment][:0], w.owners[segment][:0]
	}
	return err
}

// fold computes an aggregate for all paths of the batch, with each path as a group of its steps.
func (w *pathWriter) fold(m plan.Measure, out *vector.Vector) error {
	memory := new(reservation)
	defer memory.Release()
	table, owners := w.searcher.tables[m.First], w.owners[m.First]
	call := w.query.newAggregateCall(m.Call, table.Cols, memory)
	call.state.Grow(len(w.leftRows))
	err := w.query.emitRows(table.rows, w.folded[m.First], serially(func(b *vector.Batch) error {
		groups := owners[:b.Len]
		owners = owners[b.Len:]
		return call.add(b, groups, nil)
	}))
	if err == nil {
		err = call.finish(w.query)
	}
	if err != nil {
		return err
	}
	return call.state.Result(out, vector.All(len(w.leftRows)))
}
