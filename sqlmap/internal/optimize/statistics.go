package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Statistics come from what the runs keep anyway, so they are never stale and there is nothing to ANALYZE.

// origin is the stored column that a column's values come from.
type origin struct {
	table *catalog.Table
	place int
}

// traceOrigins records the origins of a plan's columns. A UNION's are taken from its first branch.
func (o *optimizer) traceOrigins(node plan.Node) {
	for _, input := range node.Inputs() {
		o.traceOrigins(*input)
	}
	o.inheritOrigins(node)
}

func (o *optimizer) inheritOrigins(node plan.Node) {
	inherit := func(column *expr.Column, value *expr.Expr) {
		if source, ok := o.originOf(value); ok {
			o.origins[column] = source
		}
	}
	switch n := node.(type) {
	case *plan.Scan:
		for i, column := range n.Cols {
			if n.Places[i] != plan.RowRef {
				o.origins[column] = origin{n.Table, n.Places[i]}
			}
		}
	case *plan.Append:
		for i, column := range n.Cols {
			inherit(column, n.Branches[0].(*plan.Project).Values[i])
		}
	case *plan.Aggregate:
		for _, key := range n.Keys {
			inherit(key.Column, key.Value)
		}
	}
}

func (o *optimizer) originOf(e *expr.Expr) (origin, bool) {
	for e.Op == expr.Relabel || e.Op == expr.VID || e.Op == expr.VertexOf {
		e = e.Args[0]
	}
	source, ok := o.origins[e.Column]
	return source, ok
}

func (o *optimizer) tableRows(def *catalog.Table) float64 {
	return max(float64(o.Snapshot.Table(def).Len()), 1)
}

// sample returns a table's largest run, which stands for all of it, or nil.
func (o *optimizer) sample(def *catalog.Table) (largest *store.Run) {
	for _, part := range o.Snapshot.Table(def).Parts {
		if largest == nil || part.Run.Len() > largest.Len() {
			largest = part.Run
		}
	}
	return largest
}

// unknownDistinct is the number of values assumed where nothing is known.
const unknownDistinct = 200

// distinct estimates how many values an expression takes.
func (o *optimizer) distinct(e *expr.Expr) float64 {
	source, known := o.originOf(e)
	switch {
	case !readsAnyColumn(e):
		return 1
	case e.Type == types.Bool:
		return 2
	case !known && e.Type == types.Vertex:
		return max(float64(o.Snapshot.Vertices().Limit()), 1)
	case !known:
		return unknownDistinct
	}
	def, rows, run := source.table, o.tableRows(source.table), o.sample(source.table)
	if run == nil || source.place < 0 || slices.ContainsFunc(def.Indexes, func(index catalog.Index) bool {
		return index.Unique && len(index.Columns) == 1 && index.Columns[0] == source.place
	}) {
		return rows
	}
	if end := slices.Index(def.Ends(), source.place); end >= 0 {
		return float64(run.Adjacency(csr.Direction(end)).Degrees().Vertices)
	}
	column := run.Column(def, source.place)
	if count := column.Distinct(); count > 0 {
		return float64(count)
	}
	if bounds := column.Bounds(); def.Columns[source.place].Type.Rep == types.IntRep {
		return min(rows, float64(bounds.Max)-float64(bounds.Min)+1)
	}
	return max(rows/2, 1)
}

// selectivity estimates the share of rows for which a condition is true.
func (o *optimizer) selectivity(e *expr.Expr) float64 {
	switch e.Op {
	case expr.And:
		return o.selectivityOfAll(e.Args)
	case expr.Or:
		none := 1.0
		for _, arg := range e.Args {
			none *= 1 - o.selectivity(arg)
		}
		return 1 - none
	case expr.Not:
		return max(1-o.selectivity(e.Args[0]), 0.01)
	case expr.Equal, expr.IsNotDistinct:
		return o.equalitySelectivity(e.Args[0], e.Args[1])
	case expr.NotEqual:
		return max(1-o.equalitySelectivity(e.Args[0], e.Args[1]), 0.5)
	case expr.In:
		return min(float64(len(e.Args)-1)/o.distinct(e.Args[0]), 1)
	case expr.IsNull:
		return 0.1
	case expr.Less, expr.LessEqual, expr.Greater, expr.GreaterEqual:
		return o.rangeSelectivity(e)
	}
	if isEqualsAny(e) {
		return min(arrayLength/o.distinct(e.Args[0]), 1)
	}
	return 1.0 / 3
}

func (o *optimizer) selectivityOfAll(conditions []*expr.Expr) float64 {
	share := 1.0
	for _, condition := range conditions {
		share *= o.selectivity(condition)
	}
	return share
}

func (o *optimizer) equalitySelectivity(a, b *expr.Expr) float64 {
	// Two edges that meet at the same end mostly meet at a hub, which the mean degree would hide.
	source, known := o.originOf(a)
	if other, _ := o.originOf(b); known && source == other && source.table.Kind == catalog.Edge {
		if end, run := slices.Index(source.table.Ends(), source.place), o.sample(source.table); end >= 0 && run != nil {
			return run.Adjacency(csr.Direction(end)).Degrees().Squares / float64(run.Len()) / float64(run.Len())
		}
	}
	return 1 / max(o.distinct(a), o.distinct(b))
}

// rangeSelectivity takes a column's integers to be spread evenly between its least and greatest.
func (o *optimizer) rangeSelectivity(e *expr.Expr) float64 {
	op, column, limit := e.Op, e.Args[0].Unlabelled(), e.Args[1]
	if column.Op == expr.Constant {
		op, column, limit = op.Mirrored(), limit.Unlabelled(), column
	}
	source, known := o.origins[column.Column]
	if !known || limit.Op != expr.Constant || column.Type.Rep != types.IntRep || o.sample(source.table) == nil {
		return 1.0 / 3
	}
	bounds := o.sample(source.table).Column(source.table, source.place).Bounds()
	width := float64(bounds.Max) - float64(bounds.Min) + 1
	share := (float64(limit.Value.Int) - float64(bounds.Min) + 0.5) / width
	if op == expr.Greater || op == expr.GreaterEqual {
		share = 1 - share
	}
	return min(max(share, 0.5/o.tableRows(source.table)), 1)
}
