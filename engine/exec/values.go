package exec

import (
	"io"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// rowWriter gathers single rows into batches.
type rowWriter struct {
	query *query
	batch *vector.Batch
	next  sink
}

func (q *query) newRowWriter(columns []*expr.Column, next sink) *rowWriter {
	return &rowWriter{q, newBatch(columns), next}
}

func (w *rowWriter) write(row ...types.Value) error {
	for i, column := range w.batch.Columns {
		column.Append(row[i])
	}
	if w.batch.Len++; w.batch.Len < w.query.BatchSize {
		return nil
	}
	return w.flush()
}

func (w *rowWriter) flush() error {
	if err := w.query.cancelled(); err != nil || w.batch.Len == 0 {
		return err
	}
	defer w.batch.Clear()
	w.batch.SetLen(w.batch.Len)
	return w.next(w.batch)
}

// evaluate appends the values of expressions that read no input row.
func (q *query) evaluate(dst []types.Value, exprs []*expr.Expr) ([]types.Value, error) {
	for _, e := range exprs {
		value, err := q.env.Value(e)
		if err != nil {
			return nil, err
		}
		dst = append(dst, value)
	}
	return dst, nil
}

func (q *query) values(n *plan.Values, out *output) (err error) {
	w := q.newRowWriter(n.Cols, out.sink(0))
	var row []types.Value
	for _, exprs := range n.Rows {
		if row, err = q.evaluate(row[:0], exprs); err != nil {
			return err
		}
		if err := w.write(row...); err != nil {
			return err
		}
	}
	return w.flush()
}

func (q *query) functionScan(n *plan.FunctionScan, out *output) error {
	w := q.newRowWriter(n.Cols, out.sink(0))
	emit := w.write
	if n.Ordinality {
		var numbered []types.Value
		var number int64
		emit = func(row ...types.Value) error {
			number++
			numbered = append(append(numbered[:0], row...), types.IntValue(number))
			return w.write(numbered...)
		}
	}
	if err := q.callRows(n.Call, emit); err != nil {
		return err
	}
	return w.flush()
}

func (q *query) callRows(call *expr.Expr, emit func(row ...types.Value) error) error {
	if !call.ReturnsSet() {
		value, err := q.env.Value(call)
		if err != nil {
			return err
		}
		return emit(value)
	}
	args, err := q.evaluate(nil, call.Args)
	if err != nil || !call.Function.TakesNulls && slices.Contains(args, types.Null) {
		return err
	}
	return call.Function.Rows(expr.Signature{Env: q.env, ArgTypes: expr.Types(call.Args), Result: call.Type}, args, emit)
}

// feedRows gives a Feed its rows, while the node that supplies them runs its input.
type feedRows struct {
	feed  *plan.Feed
	rows  *buffer
	outer *feedRows
}

func (q *query) feeding(feed *plan.Feed, rows *buffer) *query {
	inner := *q
	inner.feeds = &feedRows{feed, rows, q.feeds}
	return &inner
}

// fed returns the rows that a node supplies to a feed, or nil.
func (q *query) fed(feed *plan.Feed) *buffer {
	for supplied := q.feeds; supplied != nil; supplied = supplied.outer {
		if supplied.feed == feed {
			return supplied.rows
		}
	}
	return nil
}

func (q *query) feed(n *plan.Feed, out *output) error {
	if rows := q.fed(n); rows != nil {
		return q.emit(rows, out)
	}
	for {
		b, err := q.Client()
		if err == nil {
			err = q.emit(&buffer{columns: b.Columns, rows: b.Len}, out)
		}
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
	}
}
