package expr

import (
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// operands evaluates both sides of a comparison into their comparable form.
func (ev *Evaluator) operands(b *vector.Batch, sel []int32) (left, right *vector.Vector, err error) {
	if left, err = ev.args[0].Eval(b, sel); err != nil {
		return nil, nil, err
	}
	if right, err = ev.args[1].Eval(b, sel); err != nil {
		return nil, nil, err
	}
	if t := ev.expr.Args[0].Type; t.Rep == types.FloatRep || t.SortKey != nil {
		if ev.forms == nil {
			ev.forms = new([2]vector.Comparable)
		}
		left, right = ev.forms[0].Of(t, left, sel), ev.forms[1].Of(ev.expr.Args[1].Type, right, sel)
	}
	return left, right, nil
}

func (ev *Evaluator) selectComparison(b *vector.Batch, sel []int32) ([]int32, error) {
	left, right, err := ev.operands(b, sel)
	if err != nil {
		return nil, err
	}
	return ev.keep(ev.expr.Op, left, right, right.NotNull(left.NotNull(sel, &ev.rest), &ev.rest)), nil
}

func (ev *Evaluator) computeComparison(b *vector.Batch, sel []int32) error {
	left, right, err := ev.operands(b, sel)
	if err != nil {
		return err
	}
	op := ev.expr.Op
	if op == IsNotDistinct {
		for _, row := range sel {
			ev.out.Ints[row] = types.BoolInt(left.IsNull(row) && right.IsNull(row))
		}
		op, sel = Equal, right.NotNull(left.NotNull(sel, &ev.rest), &ev.rest)
	} else {
		clear(ev.out.Ints)
		sel = ev.propagateNulls(right, ev.propagateNulls(left, sel))
	}
	for _, row := range ev.keep(op, left, right, sel) {
		ev.out.Ints[row] = 1
	}
	return nil
}

// keep returns the rows of sel, which has no NULL, where the comparison holds.
func (ev *Evaluator) keep(op Op, left, right *vector.Vector, sel []int32) []int32 {
	if op == Greater || op == LessEqual {
		op, left, right = op.Mirrored(), right, left
	}
	ev.rows = vector.Resize(ev.rows, len(sel))
	if left.Rep == types.IntRep {
		return keepWhere(op, left.Ints, right.Ints, sel, ev.rows)
	}
	return keepWhere(op, left.Strs, right.Strs, sel, ev.rows)
}

// keepWhere writes every row and advances past those that pass, because a
// branch on the data would be mispredicted half the time.
func keepWhere[T int64 | string](op Op, left, right []T, sel, kept []int32) []int32 {
	n := int64(0)
	invert := types.BoolInt(op == NotEqual || op == GreaterEqual)
	if op == Equal || op == NotEqual {
		for _, row := range sel {
			kept[n] = row
			n += types.BoolInt(left[row] == right[row]) ^ invert
		}
	} else {
		for _, row := range sel {
			kept[n] = row
			n += types.BoolInt(left[row] < right[row]) ^ invert
		}
	}
	return kept[:n]
}
