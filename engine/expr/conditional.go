package expr

import (
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Select returns the rows of sel for which a boolean expression is true.
func (ev *Evaluator) Select(b *vector.Batch, sel []int32) (kept []int32, err error) {
	switch op := ev.expr.Op; {
	case len(sel) == 0:
		return nil, nil
	case op == And:
		for _, arg := range ev.args {
			if sel, err = arg.Select(b, sel); err != nil {
				return nil, err
			}
		}
		return sel, nil
	case op.IsComparison() && !ev.invariant && !ev.remembers(len(sel)):
		return ev.selectComparison(b, sel)
	}
	result, err := ev.Eval(b, sel)
	if err != nil {
		return nil, err
	}
	sel = result.NotNull(sel, &ev.rows)
	ev.rows = vector.Resize(ev.rows, len(sel))
	n := 0
	for _, row := range sel {
		ev.rows[n] = row
		n += int(result.Ints[row])
	}
	return ev.rows[:n], nil
}

// computeLogic computes AND or OR, of which decisive is the value that settles
// a row. Later arguments do not see the settled rows.
func (ev *Evaluator) computeLogic(b *vector.Batch, sel []int32, decisive int64) error {
	for _, row := range sel {
		ev.out.Ints[row] = decisive ^ 1
	}
	ev.rest = vector.Resize(ev.rest, len(sel))
	for _, arg := range ev.args {
		result, err := arg.Eval(b, sel)
		if err != nil {
			return err
		}
		if sel = ev.settle(result, sel, decisive); len(sel) == 0 {
			break
		}
	}
	return nil
}

// settle takes one argument's result into account, and returns the rows that it leaves open.
func (ev *Evaluator) settle(result *vector.Vector, sel []int32, decisive int64) []int32 {
	if !result.HasNulls() && !ev.out.HasNulls() {
		open, out, n := ev.rest, ev.out.Ints, int64(0)
		for _, row := range sel {
			out[row], open[n] = result.Ints[row], row
			n += out[row] ^ decisive
		}
		return open[:n]
	}
	open := ev.rest[:0]
	for _, row := range sel {
		switch {
		case result.IsNull(row):
			ev.out.SetNull(row)
		case result.Ints[row] == decisive:
			ev.out.Set(row, types.IntValue(decisive))
			continue
		}
		open = append(open, row)
	}
	return open
}

func (ev *Evaluator) computeCase(b *vector.Batch, sel []int32) error {
	args := ev.args
	for ; len(args) > 1 && len(sel) > 0; args = args[2:] {
		taken, err := args[0].Select(b, sel)
		if err != nil {
			return err
		}
		if err := ev.copyFrom(args[1], b, taken); err != nil {
			return err
		}
		sel = vector.Except(sel, taken, &ev.rest)
	}
	return ev.copyFrom(args[len(args)-1], b, sel)
}

func (ev *Evaluator) computeCoalesce(b *vector.Batch, sel []int32) error {
	last := len(ev.args) - 1
	for _, arg := range ev.args[:last] {
		result, err := arg.Eval(b, sel)
		if err != nil {
			return err
		}
		taken := result.NotNull(sel, &ev.rows)
		ev.out.CopyRows(result, taken)
		sel = vector.Except(sel, taken, &ev.rest)
	}
	return ev.copyFrom(ev.args[last], b, sel)
}

func (ev *Evaluator) copyFrom(arg *Evaluator, b *vector.Batch, sel []int32) error {
	if len(sel) == 0 {
		return nil
	}
	result, err := arg.Eval(b, sel)
	if err == nil {
		ev.out.CopyRows(result, sel)
	}
	return err
}
