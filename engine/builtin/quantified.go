package builtin

import (
	"slices"
	"sync"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

type quantifier struct {
	operator *expr.Function
	all      bool
}

// quantifiers holds one *expr.Function for each quantifier, so that equal expressions are Same.
var quantifiers sync.Map

// Quantified gives the function for x op ANY (array), or ALL, with a Name such
// as "= ANY". op gives a boolean; the function takes an op.Args[0] and an array
// of op.Args[1].
func Quantified(op Overload, all bool) *expr.Function {
	q, name := quantifier{op.Function, all}, op.Function.Name+" ANY"
	if all {
		name = op.Function.Name + " ALL"
	}
	f, _ := quantifiers.LoadOrStore(q, &expr.Function{
		Name: name, Syntax: expr.OperatorSyntax, Result: types.Bool, Volatility: op.Function.Volatility, TakesNulls: true,
		NewKernel: func() expr.Kernel { return (&quantifiedKernel{quantifier: q}).run },
	})
	return f.(*expr.Function)
}

// quantifiedKernel pairs each row's value with each element of its array, and
// evaluates the operator on a batch of pairs at a time.
type quantifiedKernel struct {
	quantifier
	test  *expr.Evaluator
	pairs *vector.Batch
	// owners holds the row that each pair came from.
	owners []int32

	// membership marks = ANY and <> ALL, which a hash table can answer.
	membership bool
	hashed     string
	probe      expr.Kernel
}

// minHashedRows is how many rows must share an array for hashing it to pay.
const minHashedRows = 4

func (k *quantifiedKernel) prepare(c *expr.Call) {
	operands := takes{c.ArgTypes[0], c.ArgTypes[1].Elem}
	columns := scratchColumns(operands...)
	refs := expr.Refs(columns)
	test := Overload{k.operator, operands, types.Bool}.Call(refs...)
	k.test, k.pairs = c.Env.Evaluator(test, columns), vector.NewBatch(operands)
	k.membership = slices.Equal(test.Args, refs) && (test.Op == expr.Equal && !k.all || test.Op == expr.NotEqual && k.all)
}

// scratchColumns makes columns for an expression that a kernel evaluates by itself.
func scratchColumns(list ...*types.Type) []*expr.Column {
	columns := make([]*expr.Column, len(list))
	for i, t := range list {
		columns[i] = &expr.Column{Type: t, Mod: types.NoMod}
	}
	return columns
}

func (k *quantifiedKernel) run(c *expr.Call) error {
	if k.test == nil {
		k.prepare(c)
	}
	arrays := c.Args[1]
	if first := arrays.Get(c.Sel[0]); k.membership && !first.Null && (len(c.Sel) >= minHashedRows || first.Str == k.hashed) &&
		!slices.ContainsFunc(c.Sel, func(row int32) bool { return arrays.IsNull(row) || arrays.Strs[row] != first.Str }) {
		return k.lookUp(c, first.Str)
	}
	for _, row := range c.Sel {
		c.Out.Ints[row] = types.BoolInt(k.all)
		if arrays.IsNull(row) {
			c.Out.SetNull(row)
			continue
		}
		for _, element := range c.ArgTypes[1].ReadArray(arrays.Strs[row]).All() {
			k.pairs.Columns[1].Append(element)
			if k.owners = append(k.owners, row); len(k.owners) == vector.MaxBatch {
				if err := k.testPairs(c); err != nil {
					return err
				}
			}
		}
	}
	return k.testPairs(c)
}

func (k *quantifiedKernel) testPairs(c *expr.Call) error {
	owners := k.owners
	k.owners = k.owners[:0]
	defer k.pairs.Clear()
	k.pairs.Columns[0].Gather(c.Args[0], owners)
	k.pairs.SetLen(len(owners))
	results, err := k.test.Eval(k.pairs, k.pairs.Sel)
	if err != nil {
		return err
	}
	decisive := types.BoolValue(!k.all)
	for pair, row := range owners {
		if result := results.Get(int32(pair)); c.Out.Ints[row] != decisive.Int && (result.Null || result == decisive) {
			c.Out.Set(row, result)
		}
	}
	return interrupted(c.Env)
}

// interrupted is for kernels that can run long on one row.
func interrupted(env *expr.Env) error {
	if env.Context == nil {
		return nil
	}
	return env.Context.Err()
}

func (k *quantifiedKernel) lookUp(c *expr.Call, array string) error {
	if array != k.hashed {
		a := c.ArgTypes[1].ReadArray(array)
		set := expr.NewValueSet(a.Elem)
		_ = inBatches(a, k.pairs.Columns[1], func(elements *vector.Vector) error {
			set.Add(elements, vector.All(elements.Len()))
			return nil
		})
		k.hashed, k.probe = array, set.Kernel()
	}
	err := k.probe(&expr.Call{Args: c.Args[:1], Sel: c.Sel, Out: c.Out})
	for _, row := range c.Sel {
		c.Out.Ints[row] ^= types.BoolInt(k.all)
	}
	return err
}

// inBatches passes the elements of a to use, in an empty vector that it leaves empty.
func inBatches(a types.Array, elements *vector.Vector, use func(elements *vector.Vector) error) error {
	last := a.Len() - 1
	for i, element := range a.All() {
		if elements.Append(element); i == last || elements.Len() == vector.MaxBatch {
			err := use(elements)
			if elements.Reset(0); err != nil {
				return err
			}
		}
	}
	return nil
}
