package exec

import (
	"sync/atomic"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// Budget bounds the memory that all running statements hold together.
type Budget struct {
	limit int64
	used  atomic.Int64
}

// NewBudget returns a budget of so many bytes.
func NewBudget(limit int64) *Budget { return &Budget{limit: limit} }

// reservation is the part of a budget that one operator holds. Its workers may share it.
type reservation struct {
	budget *Budget
	bytes  atomic.Int64
}

func (q *query) reserve() *reservation { return &reservation{budget: q.Budget} }

// slack covers the spare room of slices that grow by doubling, and the copies that they leave behind.
const slack = 2

func (r *reservation) grow(bytes int64) error {
	bytes *= slack
	r.bytes.Add(bytes)
	if r.budget.used.Add(bytes) > r.budget.limit && bytes > 0 {
		return sqlerr.New(sqlerr.OutOfMemory, "out of memory").
			WithDetail("Running statements may use %d MB together.", r.budget.limit>>20)
	}
	return nil
}

func (r *reservation) release() { r.budget.used.Add(-r.bytes.Swap(0)) }
