package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// The functions behind the syntax of records.
var (
	// MakeRecord is ROW(a, b). Its arguments have the types of the result's fields.
	MakeRecord = &expr.Function{Name: "ROW", TakesNulls: true, Kernel: ByRow(makeRecord)}
	// Field is (r).f. It takes a record and the index of a field, from 0.
	Field = &expr.Function{Name: "field", Kernel: ByRow(recordField)}
)

// SelectField applies Field to a record.
func SelectField(record *expr.Expr, index int) *expr.Expr {
	return expr.NewCall(Field, record.Type.Fields[index].Type, record, expr.NewConstant(types.Int4, types.IntValue(int64(index))))
}

func makeRecord(c *expr.Call, args []types.Value) (_ types.Value, err error) {
	items := c.Scratch[:0]
	for i, field := range args {
		if items, err = appendItem(items, c.ArgTypes[i], field); err != nil {
			return types.Value{}, err
		}
	}
	return builtValue(c, items)
}

func recordField(c *expr.Call, args []types.Value) (types.Value, error) {
	for i, field := range c.ArgTypes[0].ReadRecord(args[0].Str) {
		if int64(i) == args[1].Int {
			return field, nil
		}
	}
	return types.Null, nil
}

func init() {
	for op := expr.Equal; op.IsComparison(); op++ {
		// As in PostgreSQL, containers whose parts do not compare fail only when they meet.
		refusal := &expr.Function{Name: op.Symbol(), Syntax: expr.OperatorSyntax, Kernel: func(c *expr.Call) error {
			return checkComparable(op, c.ArgTypes[0], c.ArgTypes[1])
		}}
		for _, t := range (takes{types.AnyArray, types.Record}) {
			operator(op.Symbol(), takes{t, t}, types.Bool, nil).Inline = func(args []*expr.Expr) *expr.Expr {
				if checkComparable(op, args[0].Type, args[1].Type) != nil {
					return expr.NewCall(refusal, types.Bool, args...)
				}
				return expr.NewTest(op, args...)
			}
		}
	}
}

// checkComparable verifies that two types have one layout, and that all of it has an order.
func checkComparable(op expr.Op, left, right *types.Type) error {
	switch {
	case left.Elem != nil:
		return checkComparable(op, left.Elem, right.Elem)
	case !left.IsRecord() && !left.Unordered:
		return nil
	case !left.IsRecord() && (op == expr.Equal || op == expr.NotEqual):
		return sqlerr.New(sqlerr.UndefinedFunction, "could not identify an equality operator for type %s", left)
	case !left.IsRecord():
		return sqlerr.New(sqlerr.UndefinedFunction, "could not identify a comparison function for type %s", left)
	}
	for i := range min(len(left.Fields), len(right.Fields)) {
		a, b := left.Fields[i].Type, right.Fields[i].Type
		if a.OID != b.OID {
			return sqlerr.New(sqlerr.DatatypeMismatch, "cannot compare dissimilar column types %s and %s at record column %d", a, b, i+1)
		}
		if err := checkComparable(op, a, b); err != nil {
			return err
		}
	}
	if len(left.Fields) != len(right.Fields) {
		return sqlerr.New(sqlerr.DatatypeMismatch, "cannot compare record types with different numbers of columns")
	}
	return nil
}
