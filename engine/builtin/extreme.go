package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// minMax registers min and max for each type.
func minMax(list ...*types.Type) {
	for _, t := range list {
		aggregate("min", takes{t}, t, expr.Idempotent, newExtreme(false))
		aggregate("max", takes{t}, t, expr.Idempotent, newExtreme(true))
	}
}

// minMaxOfPadded is minMax for char(n), where the first of two equal values wins.
func minMaxOfPadded() {
	for name, greatest := range map[string]bool{"min": false, "max": true} {
		aggregate(name, takes{types.Bpchar}, types.Bpchar, expr.Idempotent, func(expr.Signature) expr.Accumulator {
			return &extreme[string]{valueType: types.Bpchar, greatest: greatest, firstWins: true, values: vector.New(types.Bpchar)}
		})
	}
}

// extreme keeps the least or greatest value of each group, and its comparable form.
type extreme[K int64 | string] struct {
	valueType *types.Type
	greatest  bool
	firstWins bool
	form      vector.Comparable
	values    *vector.Vector // NULL until a group has one
	keys      []K
}

func newExtreme(greatest bool) func(expr.Signature) expr.Accumulator {
	return func(call expr.Signature) expr.Accumulator {
		t := call.Result
		if t.Rep == types.StrRep {
			return &extreme[string]{valueType: t, greatest: greatest, values: vector.New(t)}
		}
		return &extreme[int64]{valueType: t, greatest: greatest, values: vector.New(t)}
	}
}

func (a *extreme[K]) Reset() {
	a.values.Reset(0)
	a.keys = a.keys[:0]
}

func (a *extreme[K]) Grow(count int) {
	a.values.AppendCopies(types.Null, max(count-len(a.keys), 0))
	a.keys = vector.Extend(a.keys, count)
}

func (a *extreme[K]) Add(args []*vector.Vector, sel, groups []int32, _ []int64) error {
	keys := vector.Values[K](a.form.Of(a.valueType, args[0], sel))
	if len(a.keys) == 1 && len(sel) > 1 {
		sel = a.best(keys, sel)
	}
	for _, row := range sel {
		if a.beats(keys[row], groups[row]) {
			a.keys[groups[row]] = keys[row]
			a.values.Set(groups[row], args[0].Get(row))
		}
	}
	return nil
}

// best narrows the rows of one group to the one that beats the others.
func (a *extreme[K]) best(keys []K, sel []int32) []int32 {
	best := keys[sel[0]]
	if a.greatest {
		for _, row := range sel {
			best = max(best, keys[row])
		}
	} else {
		for _, row := range sel {
			best = min(best, keys[row])
		}
	}
	at, step := len(sel)-1, -1
	if a.firstWins {
		at, step = 0, 1
	}
	for keys[sel[at]] != best {
		at += step
	}
	return sel[at : at+1]
}

// beats lets the later of two equal values win, as PostgreSQL does: 1.0 and 1.00 print differently.
func (a *extreme[K]) beats(key K, group int32) bool {
	if best := a.keys[group]; key != best {
		return a.values.Nulls[group] || (key > best) == a.greatest
	}
	return a.values.Nulls[group] || !a.firstWins
}

func (a *extreme[K]) Merge(other expr.Accumulator, into []int32) error {
	source := other.(*extreme[K])
	for group, key := range source.keys {
		if value := source.values.Get(int32(group)); !value.Null && a.beats(key, into[group]) {
			a.keys[into[group]] = key
			a.values.Set(into[group], value)
		}
	}
	return nil
}

func (a *extreme[K]) Result(out *vector.Vector, groups []int32) error {
	out.AppendRows(a.values, groups)
	return nil
}

// Greatest and Least implement the constructs of those names, on arguments of one type.
var (
	Greatest = newPick("GREATEST", true)
	Least    = newPick("LEAST", false)
)

// newPick treats each row as a group, and each argument as a value for it.
func newPick(name string, greatest bool) *expr.Function {
	return &expr.Function{Name: name, TakesNulls: true, Kernel: func(c *expr.Call) error {
		best, rows := newExtreme(greatest)(c.Signature), vector.All(c.Out.Len())
		best.Grow(len(rows))
		var known []int32
		for i := len(c.Args) - 1; i >= 0; i-- { // backwards, so that the first of equals wins
			if err := best.Add(c.Args[i:], c.Args[i].NotNull(c.Sel, &known), rows, nil); err != nil {
				return err
			}
		}
		c.Out.Reset(0)
		return best.Result(c.Out, rows)
	}}
}
