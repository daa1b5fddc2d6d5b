package expr

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Evaluator computes one expression for one goroutine. It touches only the
// selected rows, so a CASE branch that a row does not take raises no error.
// What it returns is valid until it is next called.
type Evaluator struct {
	expr *Expr
	env  *Env
	args []*Evaluator
	// position is where in the batch a ColumnRef's vector is, or -1.
	position int
	// invariant marks an expression with the same value for every row. It is
	// computed when first needed, and out then holds copies of it.
	invariant, known bool
	value            types.Value

	out        vector.Vector
	rows, rest []int32 // scratch selections

	kernel Kernel
	call   *Call
	forms  *[2]vector.Comparable
	list   *ValueSet

	memo     *memo
	rowsSeen int
}

// Evaluator returns an evaluator of e over batches with the given columns.
func (env *Env) Evaluator(e *Expr, input []*Column) *Evaluator {
	e = e.Unlabelled()
	ev := &Evaluator{expr: e, env: env, position: -1, invariant: true}
	ev.out.Rep = e.Type.Rep
	args := e.Args
	switch e.Op {
	case ColumnRef:
		ev.position = slices.Index(input, e.Column)
		ev.invariant = ev.position < 0
	case Apply:
		ev.invariant = e.Function.Volatility != Volatile
	case In:
		args = args[:1]
	case Shared:
		ev.position, ev.invariant = len(input)-1, false
	case Let:
		ev.args = []*Evaluator{env.Evaluator(args[0], input), env.Evaluator(args[1], append(slices.Clip(input), nil))}
		ev.invariant = false
		return ev
	}
	ev.args = env.Evaluators(args, input)
	for _, arg := range ev.args {
		ev.invariant = ev.invariant && arg.invariant
	}
	return ev
}

// Evaluators returns an evaluator for each expression.
func (env *Env) Evaluators(exprs []*Expr, input []*Column) []*Evaluator {
	evaluators := make([]*Evaluator, len(exprs))
	for i, e := range exprs {
		evaluators[i] = env.Evaluator(e, input)
	}
	return evaluators
}

// EvalAll stores the result of each evaluator in results.
func EvalAll(evaluators []*Evaluator, b *vector.Batch, sel []int32, results []*vector.Vector) (err error) {
	for i, ev := range evaluators {
		if results[i], err = ev.Eval(b, sel); err != nil {
			return err
		}
	}
	return nil
}

// Eval returns a vector as long as the batch that holds the expression's value at each selected row.
func (ev *Evaluator) Eval(b *vector.Batch, sel []int32) (*vector.Vector, error) {
	switch {
	case ev.position >= 0:
		return b.Columns[ev.position], nil
	case ev.known:
	case len(sel) == 0:
		ev.out.Reset(b.Len)
		return &ev.out, nil
	case !ev.invariant && ev.remembers(len(sel)):
		return &ev.out, ev.recall(b, sel)
	case !ev.invariant:
		return &ev.out, ev.compute(b, sel)
	default:
		if _, err := ev.constant(); err != nil {
			return nil, err
		}
	}
	if ev.out.Len() != b.Len {
		ev.out.Fill(ev.value, b.Len)
	}
	return &ev.out, nil
}

// constant returns the value of an invariant expression.
func (ev *Evaluator) constant() (value types.Value, err error) {
	if ev.known {
		return ev.value, nil
	}
	if len(ev.args) == 0 && ev.expr.Op != Apply && ev.expr.Op != Nested {
		value, err = ev.env.Value(ev.expr)
	} else if err = ev.compute(oneRow, oneRow.Sel); err == nil {
		value = ev.out.Get(0)
	}
	ev.value, ev.known = value, err == nil
	ev.out.Reset(0)
	return value, err
}

// compute fills out for the selected rows.
func (ev *Evaluator) compute(b *vector.Batch, sel []int32) error {
	ev.out.Reset(b.Len)
	switch ev.expr.Op {
	case And:
		return ev.computeLogic(b, sel, 0)
	case Or:
		return ev.computeLogic(b, sel, 1)
	case Case:
		return ev.computeCase(b, sel)
	case Coalesce:
		return ev.computeCoalesce(b, sel)
	case Let:
		return ev.computeLet(b, sel)
	case Apply, Nested:
		return ev.computeCall(b, sel)
	case Not, IsNull, In, VID, VertexOf:
		return ev.computeUnary(b, sel)
	}
	return ev.computeComparison(b, sel)
}

// propagateNulls makes the result NULL where arg is, and returns the other selected rows.
func (ev *Evaluator) propagateNulls(arg *vector.Vector, sel []int32) []int32 {
	if !arg.HasNulls() {
		return sel
	}
	for _, row := range sel {
		if arg.Nulls[row] {
			ev.out.SetNull(row)
		}
	}
	return arg.NotNull(sel, &ev.rest)
}

func (ev *Evaluator) computeUnary(b *vector.Batch, sel []int32) error {
	arg, err := ev.args[0].Eval(b, sel)
	if err != nil {
		return err
	}
	if ev.expr.Op == IsNull {
		for _, row := range sel {
			ev.out.Ints[row] = types.BoolInt(arg.IsNull(row))
		}
		return nil
	}
	if sel = ev.propagateNulls(arg, sel); len(sel) == 0 {
		return nil
	}
	switch ev.expr.Op {
	case Not:
		for _, row := range sel {
			ev.out.Ints[row] = arg.Ints[row] ^ 1
		}
	case VID:
		ev.env.Vertices.VIDs(arg.Ints, sel, &ev.out)
	case VertexOf:
		ev.env.Vertices.Find(arg, sel, ev.out.Ints)
	case In:
		return ev.computeIn(arg, sel)
	}
	return nil
}

func (ev *Evaluator) computeIn(arg *vector.Vector, sel []int32) error {
	if ev.list == nil {
		t := ev.expr.Args[0].Type
		list, item := NewValueSet(t), vector.New(t)
		for _, e := range ev.expr.Args[1:] {
			value, err := ev.env.Value(e)
			if err != nil {
				return err
			}
			item.Fill(value, 1)
			list.Add(item, vector.All(1))
		}
		ev.list, ev.kernel = list, list.Kernel()
		ev.call = &Call{Args: make([]*vector.Vector, 1), Out: &ev.out}
	}
	ev.call.Args[0], ev.call.Sel = arg, sel
	return ev.kernel(ev.call)
}

func (ev *Evaluator) computeCall(b *vector.Batch, sel []int32) error {
	e := ev.expr
	if ev.call == nil {
		ev.call = &Call{Signature: Signature{ev.env, Types(e.Args), e.Type}, Args: make([]*vector.Vector, len(e.Args)), Out: &ev.out}
		switch {
		case e.Op == Nested:
			ev.kernel = ev.env.Subquery(ev.env, e)
		case e.Function.NewKernel != nil:
			ev.kernel = e.Function.NewKernel()
		default:
			ev.kernel = e.Function.Kernel
		}
	}
	if err := EvalAll(ev.args, b, sel, ev.call.Args); err != nil {
		return err
	}
	if e.Op == Apply && !e.Function.TakesNulls {
		for _, arg := range ev.call.Args {
			sel = ev.propagateNulls(arg, sel)
		}
	}
	if ev.call.Sel = sel; len(sel) == 0 {
		return nil
	}
	return ev.kernel(ev.call)
}
