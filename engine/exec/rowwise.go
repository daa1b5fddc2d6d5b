package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) filter(n *plan.Filter, out *output) error {
	columns := n.Input.Columns()
	return q.run(n.Input, out.through(func(next sink) sink { return q.filtering(n.Condition, columns, next) }))
}

// filtering returns a sink that passes on the rows for which a condition, if there is one, is true.
func (q *query) filtering(condition *expr.Expr, columns []*expr.Column, next sink) sink {
	if condition == nil {
		return next
	}
	test := q.env.Evaluator(condition, columns)
	var kept vector.Batch
	return func(b *vector.Batch) (err error) {
		kept = *b
		if kept.Sel, err = test.Select(b, b.Sel); err != nil || len(kept.Sel) == 0 {
			return err
		}
		return next(&kept)
	}
}

func (q *query) compute(n *plan.Compute, out *output) error {
	values := expr.Refs(n.Columns())
	for i, value := range values {
		if computed := slices.Index(n.Cols, value.Column); computed >= 0 {
			values[i] = n.Values[computed]
		}
	}
	return q.project(n.Input, values, out)
}

func (q *query) project(input plan.Node, values []*expr.Expr, out *output) error {
	columns := input.Columns()
	return q.run(input, out.through(func(next sink) sink { return q.projecting(values, columns, next) }))
}

// projecting returns a sink that passes on the values of some expressions.
func (q *query) projecting(values []*expr.Expr, columns []*expr.Column, next sink) sink {
	evaluators, result := q.env.Evaluators(values, columns), lentBatch(len(values))
	return func(b *vector.Batch) error {
		if err := expr.EvalAll(evaluators, b, b.Sel, result.Columns); err != nil {
			return err
		}
		result.Len, result.Sel = b.Len, b.Sel
		return next(result)
	}
}
