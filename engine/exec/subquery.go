package exec

import (
	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// subqueryKernel runs the subqueries that did not become joins: once if they
// are uncorrelated, and otherwise once for each set of arguments that needs their value.
func (q *query) subqueryKernel(env *expr.Env, e *expr.Expr) expr.Kernel {
	sub := e.Subquery
	root := sub.Plan.(plan.Node)
	switch {
	case sub.Batch != nil:
		return q.newSubqueryBatch(env, sub).run
	case len(sub.Outer) > 0:
		values := make([]types.Value, len(sub.Outer))
		inner := q.nested(env.WithOuter(sub.Outer, values))
		run := func(args []types.Value) (types.Value, error) {
			copy(values, args)
			return inner.subqueryValue(e, args)
		}
		if !sub.Volatile {
			run = q.memoized(e, run)
		}
		return builtin.ByRow(func(_ *expr.Call, args []types.Value) (types.Value, error) { return run(args) })
	case sub.Kind == expr.InSubquery:
		var lookup expr.Kernel
		return func(c *expr.Call) error {
			if lookup == nil {
				set, err := once(q, root, func() (*expr.ValueSet, error) { return q.valueSet(root) })
				if err != nil {
					return err
				}
				lookup = set.Kernel()
			}
			return lookup(c)
		}
	}
	return builtin.ByRow(func(*expr.Call, []types.Value) (types.Value, error) {
		return once(q, root, func() (types.Value, error) { return q.subqueryValue(e, nil) })
	})
}

func (q *query) valueSet(root plan.Node) (*expr.ValueSet, error) {
	set := expr.NewValueSet(root.Columns()[0].Type)
	return set, q.run(root, serially(func(b *vector.Batch) error {
		set.Add(b.Columns[0], b.Sel)
		return q.memory.Grow(b.Columns[0].Size(b.Sel) + int64(len(b.Sel))*keyOverhead)
	}))
}

// subqueryValue runs a subquery and folds its rows into a value.
func (q *query) subqueryValue(e *expr.Expr, args []types.Value) (types.Value, error) {
	root, settled := e.Subquery.Plan.(plan.Node), new(enough)
	result := types.BoolValue(false)
	var take func(value types.Value) error
	// anyTrue is OR, with its three values.
	anyTrue := func(value types.Value) error {
		if value.Null || value.Int == 1 {
			result = value
		}
		if value.Int == 1 {
			return settled
		}
		return nil
	}
	switch e.Subquery.Kind {
	case expr.ArraySubquery:
		return q.subqueryArray(e, root)
	case expr.ExistsSubquery:
		err := q.run(root, serially(func(*vector.Batch) error { return anyTrue(types.BoolValue(true)) }))
		return result, settled.absorb(err)
	case expr.AnySubquery:
		take = anyTrue
	case expr.ScalarSubquery:
		rows := 0
		result, take = types.Null, func(value types.Value) error {
			if result, rows = value, rows+1; rows > 1 {
				return errSeveralRows()
			}
			return nil
		}
	case expr.InSubquery:
		t, wanted := root.Columns()[0].Type, args[len(args)-1]
		key := string(t.AppendKey(nil, wanted))
		var scratch []byte
		take = func(value types.Value) error {
			if value.Null || wanted.Null {
				return anyTrue(types.Null)
			}
			scratch = t.AppendKey(scratch[:0], value)
			return anyTrue(types.BoolValue(string(scratch) == key))
		}
	}
	err := q.run(root, serially(func(b *vector.Batch) error {
		for _, row := range b.Sel {
			if err := take(b.Columns[0].Get(row)); err != nil {
				return err
			}
		}
		return nil
	}))
	return result, settled.absorb(err)
}

func errSeveralRows() error {
	return sqlerr.New(sqlerr.CardinalityViolation, "more than one row returned by a subquery used as an expression")
}

func (q *query) subqueryArray(e *expr.Expr, root plan.Node) (types.Value, error) {
	memory := new(reservation)
	defer memory.Release()
	rows, err := collect(expr.ColumnTypes(root.Columns()), memory, true, q.runner(root))
	if err != nil {
		return types.Null, err
	}
	elements := make([]*expr.Expr, rows.rows)
	for row := range elements {
		elements[row] = expr.NewConstant(root.Columns()[0].Type, rows.columns[0].Get(int32(row)))
	}
	return q.env.Value(expr.NewCall(builtin.MakeArray, e.Type, elements...))
}
