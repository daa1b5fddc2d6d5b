package exec

import (
	"cmp"
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) scan(n *plan.Scan, out *output) error { return q.scanWith(q.scanByRun, n, out) }

// scanOrder sends the live rows of a table that are within some ranges, in an order of its own.
type scanOrder func(n *plan.Scan, table *store.Table, ranges []store.ColumnRange, out *output) error

func (q *query) scanWith(order scanOrder, n *plan.Scan, out *output) error {
	table := q.snapshot.Table(n.Table)
	if len(table.Parts) == 0 {
		return nil
	}
	ranges, err := q.ranges(n.Bounds)
	if err != nil {
		return err
	}
	return order(n, table, ranges, out.through(func(next sink) sink { return q.filtering(n.Filter, n.Cols, next) }))
}

func (q *query) scanByRun(n *plan.Scan, table *store.Table, ranges []store.ColumnRange, out *output) error {
	if out.ordered && table.RanksInterleave(n.Table) {
		return q.scanMerged(n, table, ranges, out.sink(0))
	}
	for part := range table.Parts {
		err := q.morsels(table.Parts[part].Run.Len(), out, func(next sink) func(start, end int) error {
			send := newRangeScanner(n, table, ranges, next)
			return func(start, end int) error { return send(part, start, end) }
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// newRangeScanner returns the function that sends the live rows within the bounds among some positions of a part, at most a batch of them.
func newRangeScanner(n *plan.Scan, table *store.Table, ranges []store.ColumnRange, next sink) func(part, start, end int) error {
	reader := newTableReader(n, table)
	var selector store.Selector
	return func(part, start, end int) error {
		kept := selector.Select(n.Table, table.Parts[part], start, end, ranges)
		switch len(kept) {
		case 0:
			return nil
		case end - start:
			return next(reader.view(part, kept))
		}
		reader.batch.Clear()
		reader.append(part, kept)
		return next(reader.batch)
	}
}

// scanBySource is the order for a consumer that needs each vertex's edges together. It cuts the vertices
// at multiples of the batch size. The edges of one range reach one worker, with no others among them.
func (q *query) scanBySource(n *plan.Scan, table *store.Table, ranges []store.ColumnRange, out *output) error {
	out.fansOut = false // which would make the ranges smaller
	return q.morsels(q.snapshot.Vertices().Limit(), out, func(next sink) func(first, limit int) error {
		send := newRangeScanner(n, table, ranges, next)
		return func(first, limit int) error {
			for i, part := range table.Parts {
				for start, end := part.Run.From(uint32(first)), part.Run.From(uint32(limit)); start < end; start += q.BatchSize {
					if err := cmp.Or(send(i, start, min(start+q.BatchSize, end)), q.cancelled()); err != nil {
						return err
					}
				}
			}
			return nil
		}
	})
}

// scanMerged reads the runs of a table side by side, in key order.
func (q *query) scanMerged(n *plan.Scan, table *store.Table, ranges []store.ColumnRange, next sink) error {
	reader := newTableReader(n, table)
	cursors := make([]uint32, len(table.Parts))
	before := func(a, b int) bool {
		return b < 0 || store.CompareKeys(n.Table, table.Parts[a].Run, cursors[a], table.Parts[b].Run, cursors[b]) <= 0
	}
	var selector store.Selector
	for {
		first, second := -1, -1
		for part := range table.Parts {
			switch {
			case int(cursors[part]) == table.Parts[part].Run.Len():
			case before(part, first):
				first, second = part, first
			case before(part, second):
				second = part
			}
		}
		if reader.batch.Len == q.BatchSize || first < 0 && reader.batch.Len > 0 {
			if err := next(reader.batch); err != nil {
				return err
			}
			reader.batch.Clear()
		}
		if err := q.cancelled(); err != nil || first < 0 {
			return err
		}
		end := min(table.Parts[first].Run.Len(), int(cursors[first])+q.BatchSize-reader.batch.Len)
		start := int(cursors[first])
		for int(cursors[first]) < end && before(first, second) {
			cursors[first]++
		}
		reader.append(first, selector.Select(n.Table, table.Parts[first], start, int(cursors[first]), ranges))
	}
}

// ranges evaluates a scan's bounds, joining those on one column.
func (q *query) ranges(bounds []plan.Bound) (ranges []store.ColumnRange, err error) {
	for _, bound := range bounds {
		value, err := q.env.Value(bound.Value)
		if err != nil {
			return nil, err
		}
		at := slices.IndexFunc(ranges, func(r store.ColumnRange) bool { return r.Place == bound.Place })
		if at < 0 {
			at, ranges = len(ranges), append(ranges, store.ColumnRange{Place: bound.Place, Range: store.Range{Min: math.MinInt64, Max: math.MaxInt64}})
		}
		r, limit := &ranges[at], value.Int
		switch {
		case value.Null, bound.Op == expr.Less && limit == math.MinInt64, bound.Op == expr.Greater && limit == math.MaxInt64:
			r.Range = store.NoRange
		case bound.Op == expr.Less:
			r.Max = min(r.Max, limit-1)
		case bound.Op == expr.Greater:
			r.Min = max(r.Min, limit+1)
		case bound.Op == expr.LessEqual:
			r.Max = min(r.Max, limit)
		case bound.Op == expr.GreaterEqual:
			r.Min = max(r.Min, limit)
		default:
			r.Min, r.Max = max(r.Min, limit), min(r.Max, limit)
		}
	}
	return ranges, nil
}

// tableReader reads a scan's columns at chosen positions of a table's parts.
type tableReader struct {
	scan  *plan.Scan
	table *store.Table
	batch *vector.Batch

	views  []vector.Vector
	viewed *vector.Batch
}

func newTableReader(scan *plan.Scan, table *store.Table) *tableReader {
	return &tableReader{scan: scan, table: table, batch: newBatch(scan.Cols)}
}

// append adds rows to the reader's batch.
func (r *tableReader) append(part int, positions []uint32) {
	for i := range r.scan.Places {
		r.appendColumn(i, part, positions)
	}
	r.batch.SetLen(r.batch.Len + len(positions))
}

func (r *tableReader) appendColumn(i, part int, positions []uint32) {
	column := r.batch.Columns[i]
	if place := r.scan.Places[i]; place != plan.RowRef {
		r.table.Parts[part].Run.Column(r.scan.Table, place).AppendTo(column, positions)
		return
	}
	first := column.Grow(len(positions))
	for k, position := range positions {
		column.Ints[first+k] = int64(store.NewRef(part, position))
	}
}

// view lends consecutive rows, without copying the columns that are stored at full width.
func (r *tableReader) view(part int, positions []uint32) *vector.Batch {
	if r.viewed == nil {
		r.views, r.viewed = make([]vector.Vector, len(r.scan.Cols)), lentBatch(len(r.scan.Cols))
	}
	for i, place := range r.scan.Places {
		if scratch := r.batch.Columns[i]; place == plan.RowRef {
			scratch.Reset(0)
			r.appendColumn(i, part, positions)
			r.views[i] = *scratch
		} else {
			r.views[i] = r.table.Parts[part].Run.Column(r.scan.Table, place).View(positions, scratch)
		}
		r.viewed.Columns[i] = &r.views[i]
	}
	r.viewed.SetLen(len(positions))
	return r.viewed
}
