package exec

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// narrowFrame is the most rows that are simply folded anew for each row. That
// also adds floats in the order in which PostgreSQL does.
const narrowFrame = 64

// frameFolder computes an aggregate over the frame of each row.
type frameFolder struct {
	*windowRows
	call *plan.WindowCall
	args []*vector.Vector
	// counted lists the rows to fold, and frames holds each row's frame as spans of that list.
	counted []int32
	frames  []expr.Frame
	// targets is the groups argument of Accumulator.Add.
	targets []int32
}

func (w *windowRows) aggregate(call *plan.WindowCall, args []*vector.Vector, counted []int32, memory *reservation) (*vector.Vector, error) {
	const bytesPerRow = 64
	rows := w.rows.rows
	if err := memory.Grow(int64(rows) * bytesPerRow); err != nil {
		return nil, err
	}
	f := &frameFolder{windowRows: w, call: call, args: args, counted: counted, frames: make([]expr.Frame, rows), targets: make([]int32, rows)}
	before := make([]int32, rows+1) // how many rows are counted before each
	for _, row := range counted {
		before[row+1] = 1
	}
	for row := range rows {
		before[row+1] += before[row]
	}
	var widest int32
	err := w.eachRow(call.Frame, func(at *expr.WindowRow) error {
		for i, span := range at.Frame {
			f.frames[at.Row][i] = expr.Span{Start: before[span.Start], End: before[span.End]}
		}
		widest = max(widest, f.frames[at.Row].Len())
		return nil
	})
	onlyGrows := call.Frame.Start.Unbounded && call.Frame.Exclude == plan.ExcludeNone
	switch {
	case err != nil:
		return nil, err
	case onlyGrows || widest <= narrowFrame || call.Function.Folding == expr.InOrder: // whose result is as long as its frame
		return f.foldInOrder()
	}
	return f.foldAroundPivots()
}

func (f *frameFolder) newState(groups int) expr.Accumulator {
	state := f.call.Function.NewAccumulator(expr.Signature{Env: f.query.env, ArgTypes: expr.Types(f.call.Args), Result: f.call.Column.Type})
	state.Grow(groups)
	return state
}

// add folds a span of the counted rows into a group.
func (f *frameFolder) add(state expr.Accumulator, group int32, span expr.Span) error {
	for ; span.Len() > 0; span.Start += min(span.Len(), vector.MaxBatch) {
		sel := f.counted[span.Start:][:min(span.Len(), vector.MaxBatch)]
		for _, row := range sel {
			f.targets[row] = group
		}
		if err := state.Add(f.args, sel, f.targets, nil); err != nil || !f.pace.Advance(len(sel)) {
			return cmp.Or(err, f.pace.Err())
		}
	}
	return nil
}

// foldInOrder goes on from the frame of the row before if that has only grown, and otherwise starts afresh.
func (f *frameFolder) foldInOrder() (*vector.Vector, error) {
	const groupsPerState = 32
	results := vector.New(f.call.Column.Type)
	var state expr.Accumulator
	group := []int32{groupsPerState - 1}
	for row, frame := range f.frames {
		switch previous := f.frames[max(row-1, 0)]; {
		case row > 0 && frame == previous:
			results.Append(results.Get(int32(row - 1)))
			continue
		case row > 0 && f.call.Frame.Exclude == plan.ExcludeNone && frame[0].Start == previous[0].Start:
			frame[0].Start = max(previous[0].End, frame[0].Start)
		default:
			if group[0] = (group[0] + 1) % groupsPerState; group[0] == 0 {
				state = f.newState(groupsPerState)
			}
		}
		for _, span := range frame {
			if err := f.add(state, group[0], span); err != nil {
				return nil, err
			}
		}
		if err := state.Result(results, group); err != nil {
			return nil, err
		}
		if results.Rep == types.StrRep {
			if err := f.rows.memory.Grow(int64(len(results.Strs[row]))); err != nil {
				return nil, err
			}
		}
	}
	return results, nil
}

// foldAroundPivots takes linear time for any aggregate that can merge. Since
// frames only move forward, a run of them all touch one pivot. One pass back
// from it and one pass on meet each frame's two ends, and are merged into its group.
func (f *frameFolder) foldAroundPivots() (*vector.Vector, error) {
	all := f.newState(len(f.frames))
	var rows []int32
	for part := range len(expr.Frame{}) {
		for row := 0; row < len(f.frames); {
			var pivot int32
			for rows = rows[:0]; row < len(f.frames); row++ {
				span := f.frames[row][part]
				if span.Len() == 0 {
					continue
				}
				if len(rows) == 0 {
					pivot = span.End
				} else if span.Start >= pivot {
					break
				}
				rows = append(rows, int32(row))
			}
			if err := f.foldAround(all, pivot, rows, part); err != nil {
				return nil, err
			}
		}
	}
	for row := range f.targets {
		f.targets[row] = int32(row)
	}
	results := vector.New(f.call.Column.Type)
	return results, all.Result(results, f.targets)
}

// foldAround folds one span of the frames of some rows, all of which touch the pivot.
func (f *frameFolder) foldAround(all expr.Accumulator, pivot int32, rows []int32, part int) error {
	if len(rows) == 1 {
		return f.add(all, rows[0], f.frames[rows[0]][part])
	}
	state, reached := f.newState(1), pivot
	for i, row := range slices.Backward(rows) {
		start := f.frames[row][part].Start
		if err := cmp.Or(f.add(state, 0, expr.Span{Start: start, End: reached}), all.Merge(state, rows[i:i+1])); err != nil {
			return err
		}
		reached = start
	}
	state, reached = f.newState(1), pivot
	for i, row := range rows {
		end := f.frames[row][part].End
		if err := cmp.Or(f.add(state, 0, expr.Span{Start: reached, End: end}), all.Merge(state, rows[i:i+1])); err != nil {
			return err
		}
		reached = end
	}
	return nil
}
