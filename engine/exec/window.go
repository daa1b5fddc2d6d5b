package exec

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// windowRows is the sorted input of a Window.
type windowRows struct {
	query *query
	node  *plan.Window
	// rows has the input's columns, and then the keys.
	rows *buffer
	// groups holds the first row of each set of peers, and partitions the first
	// group of each partition. Both end with one more entry, for the end.
	groups, partitions []int32
	work               int
}

func (q *query) window(n *plan.Window, out *output) error {
	memory := new(reservation)
	defer memory.Release()
	w := &windowRows{query: q, node: n}
	if err := w.sort(memory); err != nil {
		return err
	}
	result := &buffer{columns: slices.Clone(w.rows.columns[:len(n.Input.Columns())]), rows: w.rows.rows}
	for _, call := range n.Calls {
		column, err := w.call(call)
		if err != nil {
			return err
		}
		result.columns = append(result.columns, column)
	}
	return q.emit(result, serially(out.sink(0)))
}

func (w *windowRows) sort(memory *reservation) (err error) {
	q, n := w.query, w.node
	terms := make([]plan.SortKey, len(n.Partition), len(n.Partition)+len(n.Order))
	for i, value := range n.Partition {
		terms[i].Value = value
	}
	terms = append(terms, n.Order...)
	columns := slices.Clip(n.Input.Columns())
	width, values := len(columns), expr.Refs(columns)
	if len(terms) == 0 {
		if w.rows, err = collect(expr.Types(values), memory, true, q.runner(n.Input)); err == nil {
			w.findBoundaries(func(int32) (bool, bool) { return true, true })
		}
		return err
	}
	for i, term := range terms {
		column := expr.NewColumn("", term.Value)
		values, columns, terms[i].Value = append(values, term.Value), append(columns, column), column.Ref()
	}
	unsorted := new(reservation)
	defer unsorted.Release()
	s := q.newSorter(terms, columns, expr.Types(values), noLimit, unsorted)
	if err := q.project(n.Input, values, serially(func(b *vector.Batch) error { return s.add(b, b.Sel, b.Columns) })); err != nil {
		return err
	}
	order, err := s.order()
	if err != nil {
		return err
	}
	w.rows = newBuffer(expr.Types(values), memory)
	if err := w.rows.add(s.rows.columns, order); err != nil {
		return err
	}
	var prefix []byte // of the keys in the partition of the row before
	known := false
	w.findBoundaries(func(row int32) (samePartition, isPeer bool) {
		if !known {
			prefix = prefix[:0]
			for i, term := range terms[:len(n.Partition)] {
				prefix = appendSortKey(prefix, term, w.rows.columns[width+i].Get(row-1))
			}
		}
		key := s.key(order[row])
		known = bytes.HasPrefix(key, prefix)
		return known, bytes.Equal(key, s.key(order[row-1]))
	})
	return memory.Grow(4 * int64(len(w.groups)+len(w.partitions)))
}

// findBoundaries takes a function that compares each row in turn with the one before.
func (w *windowRows) findBoundaries(compare func(row int32) (samePartition, isPeer bool)) {
	for row := range int32(w.rows.rows) {
		var samePartition, isPeer bool
		if row > 0 {
			samePartition, isPeer = compare(row)
		}
		if !samePartition {
			w.partitions = append(w.partitions, int32(len(w.groups)))
		}
		if !isPeer {
			w.groups = append(w.groups, row)
		}
	}
	w.partitions, w.groups = append(w.partitions, int32(len(w.groups))), append(w.groups, int32(w.rows.rows))
}

// spend notes that some rows were worked on, and checks for cancellation once a batch of them.
func (w *windowRows) spend(rows int) error {
	if w.work += rows; w.work < vector.MaxBatch {
		return nil
	}
	w.work = 0
	return w.query.cancelled()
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
				if err := cmp.Or(visit(&at), w.spend(1)); err != nil {
					return err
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
