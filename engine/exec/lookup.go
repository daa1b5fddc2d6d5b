package exec

import (
	"sync"
	"sync/atomic"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// plainRuns is how often a Lookup runs its input before hashing it, which costs about as much as those runs.
const plainRuns = 8

// lookupState is what all runs of a Lookup share.
type lookupState struct {
	runs  atomic.Int64
	build sync.Once
	table *joinTable
}

func (q *query) lookup(n *plan.Lookup, out *output) error {
	state, _ := once(q, n, func() (*lookupState, error) { return &lookupState{}, nil })
	columns := n.Columns()
	var table *joinTable
	if state.runs.Add(1) > plainRuns {
		state.build.Do(func() { state.table = q.hashInput(n) })
		table = state.table
	}
	if table == nil {
		return q.run(n.Input, out.through(func(next sink) sink { return q.filtering(n.Condition(), columns, next) }))
	}
	if table.rows.rows == 0 {
		return nil
	}
	values := q.newKeyReader(n.Values, nil)
	sel, err := values.read(&vector.Batch{Len: 1, Sel: vector.All(1)})
	if err != nil {
		return err
	}
	id := []int32{vector.Absent}
	table.keys.Find(&vector.KeyProbe{}, values.values, sel, id)
	return q.emitRows(&buffer{columns: table.rows.columns[:len(columns)]}, table.partners(id, 0), out)
}

// hashInput returns nil if it fails. The input may be too large, or have a fault
// in a row that no lookup would reach, and the plain way copes with both.
func (q *query) hashInput(n *plan.Lookup) *joinTable {
	memory := new(reservation)
	defer memory.Release()
	table, err := q.buildJoinTable(&plan.Join{Right: n.Input, RightKeys: n.Keys}, memory, true)
	if err != nil {
		return nil
	}
	q.memory.Take(memory)
	return table
}

// memoBytes bounds the results that are remembered for one subquery.
const memoBytes = 32 << 20

// memo holds the results of a correlated subquery by its arguments, so that rows which repeat them share one run.
type memo struct {
	mu      sync.RWMutex
	results map[string]types.Value
	bytes   int64
}

// memoized wraps the function that runs a subquery which is not volatile.
func (q *query) memoized(e *expr.Expr, run func(args []types.Value) (types.Value, error)) func([]types.Value) (types.Value, error) {
	m, _ := once(q, e.Subquery.Plan.(plan.Node), func() (*memo, error) { return &memo{results: map[string]types.Value{}}, nil })
	var key []byte
	return func(args []types.Value) (types.Value, error) {
		key = key[:0]
		for i, arg := range args {
			key = e.Args[i].Type.AppendItem(key, arg) // values that are equal but not identical may give different results
		}
		m.mu.RLock()
		result, known := m.results[string(key)]
		m.mu.RUnlock()
		if known {
			return result, nil
		}
		result, err := run(args)
		if err != nil {
			return result, err
		}
		m.mu.Lock()
		defer m.mu.Unlock()
		if size := int64(len(key)+len(result.Str)) + 2*keyOverhead; m.bytes+size <= memoBytes {
			m.results[string(key)], m.bytes = result, m.bytes+size
			if q.memory.Grow(size) != nil { // others need the memory more
				_ = q.memory.Grow(-m.bytes)
				m.results, m.bytes = nil, memoBytes
			}
		}
		return result, nil
	}
}
