package exec

import (
	"sync"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// sharedResults holds what a statement computes at most once, by the node that it comes from.
type sharedResults struct {
	mu      sync.Mutex
	results map[plan.Node]any // each a func() (T, error)
}

// once returns the result of compute for a node, which only the first caller runs. Others wait for it.
func once[T any](q *query, node plan.Node, compute func() (T, error)) (T, error) {
	s := &q.shared
	s.mu.Lock()
	result, found := s.results[node].(func() (T, error))
	if !found {
		if s.results == nil {
			s.results = map[plan.Node]any{}
		}
		result = sync.OnceValues(compute)
		s.results[node] = result
	}
	s.mu.Unlock()
	return result()
}

func (q *query) cteScan(n *plan.CTEScan, out *output) error {
	body := n.CTE.Body
	rows, err := once(q, body, func() (*buffer, error) {
		return collect(expr.ColumnTypes(body.Cols), &q.memory, true, q.runner(body))
	})
	if err != nil {
		return err
	}
	return q.emit(rows, out)
}
