package exec

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// windowRows is the input of a Window.
type windowRows struct {
	query *query
	node  *plan.Window
	// terms are the partition's keys and then the order's. If there are any, the rows wait in sorter.
	terms  []plan.SortKey
	sorter *sorter
	take   sink
	// rows has the input's columns, and then the terms, in order.
	rows *buffer
	// groups holds the first row of each set of peers, and partitions the first
	// group of each partition. Both end with one more entry, for the end.
	groups, partitions []int32
	pace               *bulk.Pacer
}

func (q *query) window(n *plan.Window, out *output) error {
	if n.Clusters != nil {
		return q.inClusters(n.Input, n.Clusters, true, out, func(memory *reservation) holder { return q.newWindowRows(n, memory) })
	}
	memory := new(reservation)
	defer memory.Release()
	w := q.newWindowRows(n, memory)
	if err := q.run(n.Input, serially(w.add)); err != nil {
		return err
	}
	return w.emit(serially(out.sink(0)))
}

func (q *query) newWindowRows(n *plan.Window, memory *reservation) *windowRows {
	w := &windowRows{query: q, node: n, pace: q.pacer(), terms: make([]plan.SortKey, len(n.Partition), len(n.Partition)+len(n.Order))}
	for i, value := range n.Partition {
		w.terms[i].Value = value
	}
	w.terms = append(w.terms, n.Order...)
	input := slices.Clip(n.Input.Columns())
	columns, values := input, expr.Refs(input)
	for i, term := range w.terms {
		column := expr.NewColumn("", term.Value)
		values, columns, w.terms[i].Value = append(values, term.Value), append(columns, column), column.Ref()
	}
	w.rows = newBuffer(expr.Types(values), memory)
	w.take = func(b *vector.Batch) error { return w.rows.add(b.Columns, b.Sel) }
	if len(w.terms) > 0 {
		w.sorter = q.newSorter(w.terms, columns, expr.Types(values), noLimit, memory)
		w.take = q.projecting(values, input, func(b *vector.Batch) error { return w.sorter.add(b, b.Sel, b.Columns) })
	}
	return w
}

func (w *windowRows) add(b *vector.Batch) error { return w.take(b) }

func (w *windowRows) held() int {
	if w.sorter != nil {
		return w.sorter.rows.rows
	}
	return w.rows.rows
}

func (w *windowRows) emit(out *output) error {
	if err := w.sort(); err != nil {
		return err
	}
	if err := w.findBoundaries(); err != nil {
		return err
	}
	result := &buffer{columns: slices.Clone(w.rows.columns[:len(w.rows.columns)-len(w.terms)]), rows: w.rows.rows}
	for _, call := range w.node.Calls {
		column, err := w.call(call)
		if err != nil {
			return err
		}
		result.columns = append(result.columns, column)
	}
	return w.query.emit(result, out)
}

// sort moves the rows from the sorter.
func (w *windowRows) sort() error {
	s := w.sorter
	if s == nil {
		return nil
	}
	w.sorter = nil
	defer s.discard()
	order, err := s.order()
	if err != nil {
		return err
	}
	return w.rows.fill(w.pace, s.rows.columns, order)
}

// findBoundaries fills groups and partitions.
func (w *windowRows) findBoundaries() error {
	terms := w.terms
	keys := &buffer{columns: w.rows.columns[len(w.rows.columns)-len(terms):]}
	view, forms := keys.viewer(), make([]vector.Comparable, len(terms))
	if w.rows.rows > 0 {
		w.groups, w.partitions = []int32{0}, []int32{0}
	}
	// Each batch starts with the last row of the one before.
	var firstChange []int
	for start := 0; start+1 < w.rows.rows; start += vector.MaxBatch - 1 {
		b := view(start, min(start+vector.MaxBatch, w.rows.rows))
		firstChange = vector.Resize(firstChange, b.Len)
		for row := range firstChange {
			firstChange[row] = len(terms)
		}
		for i, term := range slices.Backward(terms) {
			markChanges(forms[i].Of(term.Value.Type, b.Columns[i], b.Sel), firstChange, i)
		}
		for row := 1; row < b.Len; row++ {
			if firstChange[row] < len(w.node.Partition) {
				w.partitions = append(w.partitions, int32(len(w.groups)))
			}
			if firstChange[row] < len(terms) {
				w.groups = append(w.groups, int32(start+row))
			}
		}
		if err := w.query.cancelled(); err != nil {
			return err
		}
	}
	w.partitions, w.groups = append(w.partitions, int32(len(w.groups))), append(w.groups, int32(w.rows.rows))
	return w.rows.memory.Grow(4 * int64(len(w.groups)+len(w.partitions)))
}

// markChanges stores a mark for each row whose comparable value is not that of the row before.
func markChanges(values *vector.Vector, marks []int, mark int) {
	for row := int32(1); int(row) < len(marks); row++ {
		switch {
		case values.IsNull(row) != values.IsNull(row-1):
			marks[row] = mark
		case values.IsNull(row):
		case values.Rep == types.IntRep && values.Ints[row] != values.Ints[row-1], values.Rep == types.StrRep && values.Strs[row] != values.Strs[row-1]:
			marks[row] = mark
		}
	}
}

// eachRow calls visit for each row in order, with its place and its frame.
func (w *windowRows) eachRow(frame plan.Frame, visit func(*expr.WindowRow) error) error {
	f, err := w.newFramer(frame)
	if err != nil {
		return err
	}
	var at expr.WindowRow
	for p := range len(w.partitions) - 1 {
		groups := w.groups[w.partitions[p] : w.partitions[p+1]+1]
		at.Partition = expr.Span{Start: groups[0], End: groups[len(groups)-1]}
		for at.PeerGroup = 0; int(at.PeerGroup) < len(groups)-1; at.PeerGroup++ {
			at.Peers = expr.Span{Start: groups[at.PeerGroup], End: groups[at.PeerGroup+1]}
			for at.Row = at.Peers.Start; at.Row < at.Peers.End; at.Row++ {
				if err := f.locate(&at, groups); err != nil {
					return err
				}
				if err := visit(&at); err != nil || !w.pace.Advance(1) {
					return cmp.Or(err, w.pace.Err())
				}
			}
		}
	}
	return nil
}

// arguments evaluates a call's arguments. It also lists the rows that count: those
// that pass the filter and, unless the function takes them, have no NULL.
func (w *windowRows) arguments(call *plan.WindowCall, memory *reservation) (args *buffer, counted []int32, err error) {
	q, input := w.query, w.node.Input.Columns()
	args = newBuffer(expr.Types(call.Args), memory)
	values, filter := q.newKeyReader(call.Args, input), q.env.Evaluator(cmp.Or(call.Filter, expr.True), input)
	rows := &buffer{columns: w.rows.columns[:len(input)], rows: w.rows.rows}
	err = q.emit(rows, serially(func(b *vector.Batch) error {
		sel, err := filter.Select(b, b.Sel)
		if err == nil {
			err = expr.EvalAll(values.evaluators, b, sel, values.values)
		}
		if err != nil {
			return err
		}
		if !call.Function.TakesNulls {
			sel = withoutNulls(values.values, sel, &values.rows)
		}
		for _, row := range sel {
			counted = append(counted, int32(args.rows)+row)
		}
		return args.add(values.values, b.Sel)
	}))
	return args, counted, err
}

// call computes one column of the result.
func (w *windowRows) call(call *plan.WindowCall) (*vector.Vector, error) {
	memory := new(reservation)
	defer memory.Release()
	args, counted, err := w.arguments(call, memory)
	if err == nil {
		err = w.rows.memory.Grow(int64(w.rows.rows) * 16)
	}
	if err != nil {
		return nil, err
	}
	if call.Function.Window == nil {
		return w.aggregate(call, args.columns, counted, memory)
	}
	results := vector.New(call.Column.Type)
	results.Grow(w.rows.rows)
	return results, w.eachRow(call.Frame, func(at *expr.WindowRow) error {
		at.Args = args.columns
		value, err := call.Function.Window(at)
		results.Set(at.Row, value)
		return err
	})
}
