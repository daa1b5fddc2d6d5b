package exec

import (
	"cmp"
	"math"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// framer finds the frame of each row in turn. Neither end ever moves back.
type framer struct {
	plan.Frame
	env        *expr.Env
	start, end frameEdge

	// These are set if a RANGE has an offset.
	ruler *builtin.Ruler
	term  plan.SortKey
	keys  *vector.Vector
}

type frameEdge struct {
	plan.FrameBound
	offset types.Value
	// past is 1 for the end, which lies after the last row that it reaches, and 0 for the start.
	past int32
	row  int32
}

func (w *windowRows) newFramer(frame plan.Frame) (_ *framer, err error) {
	f := &framer{Frame: frame, env: w.query.env, start: frameEdge{FrameBound: frame.Start}, end: frameEdge{FrameBound: frame.End, past: 1}}
	for _, edge := range [...]*frameEdge{&f.start, &f.end} {
		if edge.Offset == nil {
			continue
		}
		switch edge.offset, err = f.env.Value(edge.Offset); {
		case err != nil:
			return nil, err
		case edge.offset.Null:
			return nil, sqlerr.New(sqlerr.NullValueNotAllowed, "frame %s offset must not be null", edge.name())
		case frame.Unit == plan.RangeUnit:
			f.term, f.keys = w.node.Order[0], w.rows.columns[len(w.rows.columns)-1]
			f.ruler = builtin.RulerOf(f.term.Value.Type)
		case edge.offset.Int < 0:
			return nil, sqlerr.New(sqlerr.InvalidPrecedingOrFollowing, "frame %s offset must not be negative", edge.name())
		}
	}
	return f, nil
}

func (e *frameEdge) name() string { return [...]string{"starting", "ending"}[e.past] }

// locate sets a row's frame. groups holds the first row of each set of peers in its partition, and then the end.
func (f *framer) locate(at *expr.WindowRow, groups []int32) error {
	if f.Unit == plan.RowsUnit || at.Row == at.Peers.Start {
		if err := cmp.Or(f.move(&f.start, at, groups), f.move(&f.end, at, groups)); err != nil {
			return err
		}
	}
	start, end := f.start.row, f.end.row
	gap := at.Peers
	switch f.Exclude {
	case plan.ExcludeNone:
		at.Frame[0] = expr.Span{Start: start, End: end}
		return nil
	case plan.ExcludeRow:
		gap = expr.Span{Start: at.Row, End: at.Row + 1}
	case plan.ExcludeTies:
		at.Frame[1] = expr.Span{Start: max(start, at.Row), End: min(end, at.Row+1)}
	}
	at.Frame[0], at.Frame[2] = expr.Span{Start: start, End: min(end, gap.Start)}, expr.Span{Start: max(start, gap.End), End: end}
	return nil
}

func (f *framer) move(edge *frameEdge, at *expr.WindowRow, groups []int32) error {
	steps := min(edge.offset.Int, math.MaxInt32)
	if edge.Preceding {
		steps = -steps
	}
	steps += int64(edge.past)
	switch {
	case edge.Unbounded:
		edge.row = groups[int(edge.past)*(len(groups)-1)]
	case f.Unit == plan.RowsUnit:
		edge.row = int32(min(max(int64(at.Row)+steps, int64(at.Partition.Start)), int64(at.Partition.End)))
	case f.Unit == plan.GroupsUnit || edge.Offset == nil:
		edge.row = groups[min(max(int64(at.PeerGroup)+steps, 0), int64(len(groups)-1))]
	case f.keys.IsNull(at.Row): // no distance leads from a NULL to a value
		edge.row = groups[at.PeerGroup+edge.past]
	default:
		return f.moveByValue(edge, at)
	}
	return nil
}

func (f *framer) moveByValue(edge *frameEdge, at *expr.WindowRow) error {
	base := f.keys.Get(at.Row)
	for edge.row = max(edge.row, at.Partition.Start); edge.row < at.Partition.End; edge.row++ {
		key := f.keys.Get(edge.row)
		if key.Null && f.term.NullsFirst {
			continue
		} else if key.Null {
			return nil
		}
		order, err := f.ruler.Compare(f.env, key, base, edge.offset, edge.Preceding != f.term.Descending)
		if f.term.Descending {
			order = -order
		}
		if err != nil || order >= int(edge.past) {
			return err
		}
	}
	return nil
}
