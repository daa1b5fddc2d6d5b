package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// groupState is what an aggregate keeps for one group. The zero S has seen no row.
type groupState[S any] interface {
	*S
	// add folds in a row that stands for weight rows. That is 1 unless the aggregate is Weighted.
	add(args []*vector.Vector, row int32, weight int64) error
	merge(other *S) error
}

// byGroup makes an accumulator of a groupState and the function that finishes
// one. Like the kernel adapters, it costs an indirect call for each row.
func byGroup[S any, P groupState[S]](finish func(P) (types.Value, error)) func(expr.Signature) expr.Accumulator {
	return func(expr.Signature) expr.Accumulator { return &groupStates[S, P]{finish: finish} }
}

type groupStates[S any, P groupState[S]] struct {
	states []S
	finish func(P) (types.Value, error)
}

func (a *groupStates[S, P]) Reset() { a.states = a.states[:0] }

func (a *groupStates[S, P]) Grow(count int) { a.states = vector.Extend(a.states, count) }

func (a *groupStates[S, P]) Add(args []*vector.Vector, sel, groups []int32, weights []int64) error {
	weight := int64(1)
	for _, row := range sel {
		if weights != nil {
			weight = weights[row]
		}
		if err := P(&a.states[groups[row]]).add(args, row, weight); err != nil {
			return err
		}
	}
	return nil
}

func (a *groupStates[S, P]) Merge(other expr.Accumulator, into []int32) error {
	parts := other.(*groupStates[S, P]).states
	for group := range parts {
		if err := P(&a.states[into[group]]).merge(&parts[group]); err != nil {
			return err
		}
	}
	return nil
}

func (a *groupStates[S, P]) Result(out *vector.Vector, groups []int32) error {
	return appendResults(out, a.states, groups, func(state *S) (types.Value, error) { return a.finish(state) })
}

// appendResults implements Accumulator.Result for a slice of states.
func appendResults[S any](out *vector.Vector, states []S, groups []int32, finish func(*S) (types.Value, error)) error {
	first := out.Grow(len(groups))
	for i, group := range groups {
		result, err := finish(&states[group])
		if err != nil {
			return err
		}
		out.Set(int32(first+i), result)
	}
	return nil
}
