package expr

import (
	"unsafe"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// memo remembers the results of a costly expression of one column. Dates and
// dictionary-encoded text have few values, so most rows then need only a look-up.
type memo struct {
	position int // of the column
	// An argument has one slot, which holds the last one to come there and its result.
	arguments, results vector.Vector
	isFilled           []bool
	missed             []int32
	// credit falls with each miss and rises with each hit. The memo is dropped when it runs out.
	credit int
}

const (
	memoSlots = 1 << 13
	// memoRows is how many rows an expression sees before a memo is considered.
	memoRows = 2 * vector.MaxBatch
)

// remembers counts some rows, and reports whether there is a memo for them.
func (ev *Evaluator) remembers(rows int) bool {
	if ev.rowsSeen < memoRows {
		if ev.rowsSeen += rows; ev.rowsSeen >= memoRows {
			ev.considerMemo()
		}
	}
	return ev.memo != nil
}

func (ev *Evaluator) considerMemo() {
	var column *Evaluator
	isCostly, isPure := false, true
	ev.walk(func(inner *Evaluator) {
		switch e := inner.expr; {
		case inner.invariant:
		case e.Op == ColumnRef:
			isPure = isPure && e.Type.Rep != types.FloatRep && (column == nil || column.position == inner.position)
			column = inner
		case e.Op == Let, e.Op == Shared, e.Op == Nested, e.Op == Apply && e.Function.Volatility == Volatile:
			isPure = false
		case e.Op == Apply: // arithmetic is quicker than a look-up; whatever handles strings or numerics is not
			isCostly = isCostly || e.Type.Rep == types.StrRep
			for _, arg := range e.Args {
				isCostly = isCostly || arg.Type.Rep == types.StrRep
			}
		}
	})
	if !isCostly || !isPure || column == nil {
		return
	}
	ev.walk(func(inner *Evaluator) { inner.rowsSeen, inner.memo = memoRows, nil })
	ev.memo = &memo{position: column.position, isFilled: make([]bool, memoSlots), credit: 2 * memoSlots}
	ev.memo.arguments.Rep, ev.memo.results.Rep = column.expr.Type.Rep, ev.out.Rep
	ev.memo.arguments.Reset(memoSlots)
	ev.memo.results.Reset(memoSlots)
}

func (ev *Evaluator) walk(visit func(*Evaluator)) {
	visit(ev)
	for _, arg := range ev.args {
		arg.walk(visit)
	}
}

// slotOf goes by a string's address, which rows of one dictionary share.
func slotOf(argument *vector.Vector, row int32) int32 {
	if argument.Rep == types.IntRep {
		return int32(argument.Ints[row] & (memoSlots - 1))
	}
	return int32(uintptr(unsafe.Pointer(unsafe.StringData(argument.Strs[row]))) % memoSlots)
}

func (m *memo) has(argument *vector.Vector, row, slot int32) bool {
	if !m.isFilled[slot] || argument.IsNull(row) {
		return false
	}
	if argument.Rep == types.IntRep {
		return m.arguments.Ints[slot] == argument.Ints[row]
	}
	return m.arguments.Strs[slot] == argument.Strs[row]
}

// recall is compute for an expression with a memo.
func (ev *Evaluator) recall(b *vector.Batch, sel []int32) error {
	m := ev.memo
	argument, missed := b.Columns[m.position], m.missed[:0]
	for _, row := range sel {
		if !m.has(argument, row, slotOf(argument, row)) {
			missed = append(missed, row)
		}
	}
	if m.missed = missed; len(missed) == 0 {
		ev.out.Reset(b.Len)
	} else if err := ev.compute(b, missed); err != nil {
		return err
	}
	for _, row := range sel {
		if len(missed) > 0 && missed[0] == row {
			missed = missed[1:]
			continue
		}
		if ev.out.HasNulls() { // a kernel may leave anything in the rows that it was not asked for
			ev.out.Nulls[row] = false
		}
		switch slot := slotOf(argument, row); {
		case m.results.IsNull(slot):
			ev.out.SetNull(row)
		case ev.out.Rep == types.IntRep:
			ev.out.Ints[row] = m.results.Ints[slot]
		case ev.out.Rep == types.StrRep:
			ev.out.Strs[row] = m.results.Strs[slot]
		default:
			ev.out.Floats[row] = m.results.Floats[slot]
		}
	}
	const longest = 256 // bounds what a memo keeps alive
	for _, row := range m.missed {
		if given, result := argument.Get(row), ev.out.Get(row); !given.Null && len(given.Str)+len(result.Str) <= longest {
			slot := slotOf(argument, row)
			m.isFilled[slot] = true
			m.arguments.Set(slot, given)
			m.results.Set(slot, result)
		}
	}
	if m.credit = min(m.credit+len(sel)-2*len(m.missed), 2*memoSlots); m.credit < 0 {
		ev.memo = nil
	}
	return nil
}
