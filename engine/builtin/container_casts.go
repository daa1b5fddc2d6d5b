package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// An array or record is converted by converting its parts. There is a function
// for each volatility that the parts' conversions may have.
var arrayCasts, recordCasts [expr.Volatile + 1]*expr.Function

func init() {
	for v := expr.Immutable; v <= expr.Volatile; v++ {
		arrayCasts[v] = &expr.Function{Name: "array", Syntax: expr.CastSyntax, Volatility: v, NewKernel: newArrayCast}
		recordCasts[v] = &expr.Function{Name: "record", Syntax: expr.CastSyntax, Volatility: v, NewKernel: newRecordCast}
	}
}

func findArrayCast(from, to *types.Type) (conversion, bool) {
	found, ok := findCast(from.Elem, to.Elem)
	if found.function != nil {
		found.function = arrayCasts[found.function.Volatility]
	}
	return found, ok
}

// findRecordCast lets rows whose fields differ in name or width meet in a UNION, CASE or array.
func findRecordCast(from, to *types.Type) (whole conversion, ok bool) {
	if len(from.Fields) != len(to.Fields) {
		return whole, false
	}
	for i, f := range from.Fields {
		found, ok := findCast(f.Type, to.Fields[i].Type)
		if !ok {
			return whole, false
		}
		whole.context = max(whole.context, found.context)
		if found.function != nil && (whole.function == nil || found.function.Volatility > whole.function.Volatility) {
			whole.function = recordCasts[found.function.Volatility]
		}
	}
	return whole, true
}

func newArrayCast() expr.Kernel {
	var convert *expr.Evaluator
	var batch *vector.Batch
	return ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		a, items := c.ArgTypes[0].ReadArray(args[0].Str), c.Scratch[:0]
		if convert == nil {
			columns := scratchColumns(a.Elem)
			convert = c.Env.Evaluator(Cast(columns[0].Ref(), c.Result.Elem, types.NoMod, Explicit), columns)
			batch = vector.NewBatch(takes{a.Elem})
		}
		err := inBatches(a, batch.Columns[0], func(elements *vector.Vector) error {
			batch.SetLen(elements.Len())
			converted, err := convert.Eval(batch, batch.Sel)
			for row := int32(0); err == nil && int(row) < batch.Len; row++ {
				items, err = appendItem(items, c.Result.Elem, converted.Get(row))
			}
			return err
		})
		if err != nil {
			return types.Value{}, err
		}
		return builtArray(c, items, a.Shape)
	})
}

func newRecordCast() expr.Kernel {
	return composed(func(record *expr.Expr, result *types.Type) *expr.Expr {
		fields := make([]*expr.Expr, len(result.Fields))
		for i, f := range result.Fields {
			fields[i] = Cast(SelectField(record, i), f.Type, types.NoMod, Explicit)
		}
		return expr.NewCall(MakeRecord, result, fields...)
	})
}

// composed makes, for NewKernel, a kernel that evaluates an expression of its one argument.
func composed(build func(arg *expr.Expr, result *types.Type) *expr.Expr) expr.Kernel {
	var evaluator *expr.Evaluator
	return func(c *expr.Call) error {
		if evaluator == nil {
			columns := scratchColumns(c.ArgTypes[0])
			evaluator = c.Env.Evaluator(build(columns[0].Ref(), c.Result), columns)
		}
		results, err := evaluator.Eval(&vector.Batch{Columns: c.Args, Len: c.Out.Len(), Sel: c.Sel}, c.Sel)
		if err == nil {
			c.Out.CopyRows(results, c.Sel)
		}
		return err
	}
}
