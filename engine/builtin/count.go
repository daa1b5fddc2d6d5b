package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// CountRows is count(*).
var CountRows = aggregate("count", nil, types.Int8, expr.Weighted, newCounter)

// CountValues is count(x).
var CountValues = aggregate("count", takes{types.Any}, types.Int8, expr.Weighted, newCounter)

type counter struct {
	counts []int64
}

func newCounter(expr.Signature) expr.Accumulator { return &counter{} }

func (a *counter) Reset() { a.counts = a.counts[:0] }

func (a *counter) Grow(count int) { a.counts = vector.Extend(a.counts, count) }

func (a *counter) Add(_ []*vector.Vector, sel, groups []int32, weights []int64) error {
	counts := a.counts
	var signs int64 // counts only grow, so an overflow shows as a negative one
	switch {
	case weights != nil:
		for _, row := range sel {
			counts[groups[row]] += weights[row]
			signs |= counts[groups[row]]
		}
	case len(counts) == 1:
		counts[0] += int64(len(sel))
	default:
		for _, row := range sel {
			counts[groups[row]]++
		}
	}
	return checkCount(signs)
}

func (a *counter) Merge(other expr.Accumulator, into []int32) error {
	var signs int64
	for group, count := range other.(*counter).counts {
		a.counts[into[group]] += count
		signs |= a.counts[into[group]]
	}
	return checkCount(signs)
}

func (a *counter) Result(out *vector.Vector, groups []int32) error {
	out.AppendRows(&vector.Vector{Ints: a.counts}, groups)
	return nil
}

func checkCount(signs int64) error {
	if signs < 0 {
		return sqlerr.New(sqlerr.NumericValueOutOfRange, "bigint out of range")
	}
	return nil
}
