// Package exec runs plans, a batch of rows at a time and on all cores.
//
// Rows are pushed. Running a node means calling a sink with each of its
// batches, so an operator is a function that wraps its consumer's sink in one
// of its own and runs its input into that. A hub that fills many batches is
// then just a loop, with no cursor to save. A client that wants to pull, as a
// portal does, runs the plan as a coroutine.
//
// The node at the bottom of a pipeline cuts its rows into morsels. It starts on
// the caller's goroutine, and brings in more workers only once the work has
// proved long enough to be worth it. Each worker has its own chain of sinks,
// so operators share nothing that changes; those that must see all rows, such
// as Aggregate and Sort, keep a state for each worker and merge them at the end.
package exec

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Request is one execution of a plan.
type Request struct {
	// Env needs its Context, Style, Params and Session.
	Env expr.Env
	// Txn has started a statement, whose snapshot the plan reads.
	Txn *engine.Txn
	// Snapshot, if not nil, is an earlier one of Txn for a plan that only reads.
	Snapshot *engine.Snapshot
	// BatchSize is from 1 to vector.MaxBatch.
	BatchSize int
	// Serial keeps the plan on one goroutine, so that functions such as nextval see the rows in order.
	Serial bool
	// Client supplies the rows of a plan.Feed that no node does, until io.EOF.
	Client func() (*vector.Batch, error)
	// Profile, if not nil, collects what each node did.
	Profile *Profile
}

// Run executes a plan, lending each batch of its result to emit, in order and on
// the caller's goroutine. It returns the number of rows that the statement wrote.
func Run(root plan.Node, request Request, emit func(*vector.Batch) error) (written int64, err error) {
	s := &statement{Request: request, snapshot: cmp.Or(request.Snapshot, request.Txn.Snapshot())}
	defer s.memory.Release()
	q := &query{statement: s, env: &s.Env, workers: bulk.Cores()}
	if request.Serial {
		q.workers = 1
	}
	s.Env.Vertices, s.Env.Graph, s.Env.Subquery = s.snapshot.Vertices(), s.snapshot, q.subqueryKernel
	if err = q.run(root, serially(emit)); err == nil && len(s.unsettled) > 0 {
		err = q.settle()
	}
	return s.written, err
}

// statement is the state of a whole execution.
type statement struct {
	Request
	snapshot *engine.Snapshot
	written  int64
	// unsettled holds the changes whose foreign keys are yet to be enforced.
	unsettled []*change
	// memory is charged for what lasts until the end: the results kept in shared.
	memory reservation
	shared sharedResults
}

// query is the context in which a subtree runs.
type query struct {
	*statement
	env      *expr.Env
	workers  int
	feeds    *feedRows
	pull     *pull
	clusters *clusters
}

// nested returns the context of a subtree that runs many times, inside one worker.
func (q *query) nested(env *expr.Env) *query {
	return &query{statement: q.statement, env: env, workers: 1, feeds: q.feeds}
}

func (q *query) cancelled() error {
	if q.env.Context.Err() != nil {
		return context.Cause(q.env.Context)
	}
	return nil
}

// pacer lets a cancellation stop passes over all the rows that an operator holds.
func (q *query) pacer() *bulk.Pacer { return bulk.NewPacer(q.cancelled) }

// run pushes all rows of a node into out.
func (q *query) run(node plan.Node, out *output) error {
	if q.clusters != nil && q.clusters.source == node {
		return q.runClusters(out)
	}
	out = q.Profile.observe(node, out)
	switch n := node.(type) {
	case *plan.Scan:
		return q.scan(n, out)
	case *plan.Values:
		return q.values(n, out)
	case *plan.FunctionScan:
		return q.functionScan(n, out)
	case *plan.Algorithm:
		return q.algorithm(n, out)
	case *plan.SystemScan:
		return q.systemScan(n, out)
	case *plan.Feed:
		return q.feed(n, out)
	case *plan.CTEScan:
		return q.cteScan(n, out)
	case *plan.Filter:
		return q.filter(n, out)
	case *plan.Compute:
		return q.compute(n, out)
	case *plan.Project:
		return q.project(n.Input, n.Values, out)
	case *plan.Join:
		return q.join(n, out)
	case *plan.Expand:
		return q.expand(n, out)
	case *plan.Intersect:
		return q.intersect(n, out)
	case *plan.Aggregate:
		return q.aggregate(n, out)
	case *plan.GroupingSets:
		return q.groupingSets(n, out)
	case *plan.Lookup:
		return q.lookup(n, out)
	case *plan.Window:
		return q.window(n, out)
	case *plan.Unroll:
		return q.unroll(n, out)
	case *plan.Sort:
		return q.sort(n, noLimit, out)
	case *plan.Limit:
		return q.limit(n, out)
	case *plan.Append:
		return q.unionAll(n, out)
	case *plan.SetOp:
		return q.setOp(n, out)
	case *plan.Vertices:
		return q.vertices(out)
	case *plan.Paths:
		return q.paths(n, out)
	case *plan.Reach:
		return q.reach(n, out)
	case *plan.Recursive:
		return q.recursive(n, out)
	case *plan.Insert:
		return q.insert(n, out)
	case *plan.Remove:
		return q.remove(n, out)
	case *plan.Modify:
		return q.modify(n, out)
	case *plan.Lock:
		return q.lock(n, noLimit, out)
	case *plan.Effects:
		return q.effects(n, out)
	}
	return fmt.Errorf("exec: no operator for %T", node)
}

// positionsOf returns where each wanted column is among all, or -1.
func positionsOf(wanted, all []*expr.Column) []int {
	positions := make([]int, len(wanted))
	for i, column := range wanted {
		positions[i] = slices.Index(all, column)
	}
	return positions
}

func newBatch(columns []*expr.Column) *vector.Batch {
	return vector.NewBatch(expr.ColumnTypes(columns))
}

// lentBatch returns a batch whose vectors are to be borrowed from others.
func lentBatch(width int) *vector.Batch { return &vector.Batch{Columns: make([]*vector.Vector, width)} }
