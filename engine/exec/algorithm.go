package exec

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/csr/algo"
	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// algorithmCall is one run of an algorithm.
type algorithmCall struct {
	*query
	node     *plan.Algorithm
	args     plan.AlgorithmArgs[types.Value]
	subgraph plan.Subgraph
}

// algorithm may run many times in a statement, for the rows of an outer query.
// It computes once what is the same for all of them: the result, or else the graph.
func (q *query) algorithm(n *plan.Algorithm, out *output) (err error) {
	call := &algorithmCall{query: q, node: n}
	if err := call.evaluateArguments(); err != nil {
		return err
	}
	memory := new(reservation)
	defer memory.Release()
	var rows *buffer
	if areFixed(n.Args[:]) {
		rows, err = once(q, n.Reads[0], func() (*buffer, error) { return call.rows(bulk.Cores(), &q.memory, false) })
	} else {
		rows, err = call.rows(q.workers, memory, areFixed(n.Args[:plan.SourceParameter]))
	}
	if err != nil {
		return err
	}
	return q.emit(rows, out)
}

// areFixed reports whether expressions, which may be nil, keep their values throughout a statement.
func areFixed(exprs []*expr.Expr) bool {
	return !slices.ContainsFunc(exprs, func(e *expr.Expr) bool {
		return e != nil && (e.IsVolatile() || e.Contains(func(e *expr.Expr) bool { return e.Op == expr.ColumnRef || e.Op == expr.Shared }))
	})
}

func (c *algorithmCall) evaluateArguments() (err error) {
	for place, arg := range c.node.Args {
		if c.args[place] = types.Null; arg == nil {
			continue
		}
		if c.args[place], err = c.env.Value(arg); err != nil {
			return err
		}
		if fault := argumentFault(plan.AlgorithmParameter(place), c.args[place]); fault != "" {
			return sqlerr.New(sqlerr.InvalidParameterValue, `argument "%s" of %s %s`, plan.AlgorithmParameter(place), c.node.Name, fault)
		}
	}
	c.subgraph, err = c.node.Resolve(c.args[plan.EdgeParameter], c.args[plan.TagParameter], c.args[plan.WeightParameter])
	return err
}

// argumentFault says what is wrong with a value, if anything.
func argumentFault(p plan.AlgorithmParameter, value types.Value) string {
	switch {
	case p == plan.TagParameter, p == plan.WeightParameter, p == plan.SourceParameter:
	case value.Null:
		return "must not be null"
	case p == plan.DampingParameter && !(value.Float >= 0 && value.Float <= 1):
		return "must be between 0 and 1"
	case p == plan.IterationsParameter && value.Int < 0:
		return "must not be negative"
	}
	return ""
}

// job charges memory without slack, since the algorithms allocate just what they ask for.
func (c *algorithmCall) job(workers int, memory *reservation) algo.Job {
	return algo.Job{Context: c.env.Context, Workers: workers, Charge: func(bytes int64) error { return memory.Grow(bytes / slack) }}
}

// rows computes the result, which it charges to kept.
func (c *algorithmCall) rows(workers int, kept *reservation, sharesGraph bool) (*buffer, error) {
	working := new(reservation)
	defer working.Release()
	j := c.job(workers, working)
	var g *algo.Graph
	var err error
	if sharesGraph {
		g, err = once(c.query, c.node.Reads[0], func() (*algo.Graph, error) { return algo.NewGraph(c.job(workers, &c.memory), c.input()) })
	} else {
		g, err = algo.NewGraph(j, c.input())
	}
	if err != nil {
		return nil, err
	}
	if c.args[plan.DirectedParameter].Int == 0 {
		g = g.Undirected()
	}
	rows := newBuffer(expr.ColumnTypes(c.node.Cols), kept)
	return rows, c.compute(j, g, rows)
}

func (c *algorithmCall) compute(j algo.Job, g *algo.Graph, rows *buffer) error {
	ids, floats := tabulator[uint32](c.query, g, rows), tabulator[float64](c.query, g, rows)
	iterations := c.args[plan.IterationsParameter].Int
	switch c.node.Name {
	case plan.PageRank:
		return floats(algo.PageRank(j, g, c.args[plan.DampingParameter].Float, iterations))
	case plan.ConnectedComponents:
		return ids(algo.ConnectedComponents(j, g))
	case plan.StrongComponents:
		return ids(algo.StrongComponents(j, g))
	case plan.LabelPropagation:
		return ids(algo.LabelPropagation(j, g, iterations))
	case plan.Louvain:
		return ids(algo.Louvain(j, g))
	case plan.ClusteringCoefficient:
		return floats(algo.ClusteringCoefficient(j, g))
	case plan.TriangleCount:
		return tabulator[int64](c.query, g, rows)(algo.TriangleCount(j, g))
	case plan.KCore:
		return ids(algo.KCore(j, g))
	case plan.BFS:
		return tabulator[int32](c.query, g, rows)(algo.BFS(j, g, c.source()))
	case plan.ShortestDistances:
		return floats(algo.ShortestDistances(j, g, c.source()))
	}
	return sqlerr.New(sqlerr.InternalError, "no algorithm is called %s", c.node.Name)
}

// source returns a number that is no dense id if the VID is NULL or unknown.
func (c *algorithmCall) source() uint32 {
	id := int64(types.NoVertex)
	if vid := c.args[plan.SourceParameter]; !vid.Null {
		id = c.snapshot.Vertices().ID(vid)
	}
	return uint32(id)
}

// tabulator returns a function that adds what an algorithm returns to rows, but for the vertices that it did not reach.
func tabulator[T int32 | uint32 | int64 | float64](q *query, g *algo.Graph, rows *buffer) func([]T, error) error {
	return func(values []T, err error) error {
		if err != nil {
			return err
		}
		for chunk := range slices.Chunk(g.Vertices(), vector.MaxBatch) {
			vertex, value, before := rows.columns[0], rows.columns[1], rows.rows
			for _, v := range chunk {
				if float64(values[v]) == algo.Unreached {
					continue
				}
				if vertex.Ints = append(vertex.Ints, int64(v)); value.Rep == types.FloatRep {
					value.Floats = append(value.Floats, float64(values[v]))
				} else {
					value.Ints = append(value.Ints, int64(values[v]))
				}
				for _, ordinality := range rows.columns[2:] {
					ordinality.Ints = append(ordinality.Ints, int64(len(vertex.Ints)))
				}
			}
			const valueBytes = 8
			added := len(vertex.Ints) - before
			if err := cmp.Or(q.cancelled(), rows.account(added, int64(added*len(rows.columns)*valueBytes))); err != nil {
				return err
			}
		}
		return nil
	}
}
