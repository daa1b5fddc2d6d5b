package builtin

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// construct is a piece of syntax that has no name in the registry, with the expression that it stands for.
type construct struct {
	sql   string
	args  takes
	build func(args []*expr.Expr) *expr.Expr
}

func applying(f *expr.Function, result *types.Type) func([]*expr.Expr) *expr.Expr {
	return func(args []*expr.Expr) *expr.Expr { return expr.NewCall(f, result, args...) }
}

func calling(t *testing.T, name string, args ...*expr.Expr) *expr.Expr {
	o, err := resolve(name, expr.Types(args))
	if err != nil {
		t.Fatal(err)
	}
	for i, arg := range args {
		args[i] = Cast(arg, o.Args[i], types.NoMod, Implicit)
	}
	return o.Call(args...)
}

func rowOf(args ...*expr.Expr) *expr.Expr {
	var fields []types.Field
	for i, arg := range args {
		fields = append(fields, types.Field{Name: fmt.Sprint("f", i+1), Type: arg.Type})
	}
	return expr.NewCall(MakeRecord, types.RecordOf(fields), args...)
}

func arrayConstructs() []construct {
	int4, ints, text, texts := types.Int4, types.Int4.Array, types.Text, types.Text.Array
	integer := func(i int64) *expr.Expr { return expr.NewConstant(int4, types.IntValue(i)) }
	return []construct{
		{"ARRAY[$1, $2]", takes{text, text}, applying(MakeArray, texts)},
		{"ARRAY[$1, $2]", takes{ints, ints}, applying(MakeArray, ints)},
		{"ARRAY[$1]", takes{ints}, applying(MakeArray, ints)},
		{"($1)[$2]", takes{ints, int4}, applying(Subscript, int4)},
		{"($1)[$2]", takes{texts, int4}, applying(Subscript, text)},
		{"($1)[$2]", takes{types.Name, int4}, applying(Subscript, types.Char)},
		{"($1)[2][$2]", takes{texts, int4}, func(a []*expr.Expr) *expr.Expr { return expr.NewCall(Subscript, text, a[0], integer(2), a[1]) }},
		{"($1)[$2:$3]", takes{ints, int4, int4}, applying(Slice, ints)},
		{"($1)[2:][:$2]", takes{texts, int4}, func(a []*expr.Expr) *expr.Expr {
			return expr.NewCall(Slice, texts, a[0], integer(2), integer(math.MaxInt32), integer(math.MinInt32), a[1])
		}},
		{"$1::varchar(2)[]", takes{texts}, func(a []*expr.Expr) *expr.Expr { return Cast(a[0], types.Varchar.Array, types.LengthMod(2), Explicit) }},
	}
}

func recordConstructs(t *testing.T) []construct {
	int4, text := types.Int4, types.Text
	mixed := takes{int4, text, types.Float8, text.Array}
	nested := func(a []*expr.Expr) *expr.Expr { return rowOf(a[0], rowOf(a[1:]...)) }
	list := []construct{
		{"ROW($1, ROW($2, $3, $4))", mixed, nested},
		{"(ROW($1, ROW($2, $3, $4))).f2", mixed, func(a []*expr.Expr) *expr.Expr { return SelectField(nested(a), 1) }},
		{"row_to_json(ROW($1, ROW($2, $3, $4)), true)", mixed, func(a []*expr.Expr) *expr.Expr {
			return calling(t, "row_to_json", nested(a), expr.True)
		}},
		{"ARRAY[ROW($1, $2)]", takes{int4, text}, func(a []*expr.Expr) *expr.Expr {
			return expr.NewCall(MakeArray, rowOf(a...).Type.Array, rowOf(a...))
		}},
		{"ROW($1::numeric, $2)", takes{int4, text}, func(a []*expr.Expr) *expr.Expr {
			return Cast(rowOf(a...), types.RecordOf([]types.Field{{Name: "a", Type: types.Numeric}, {Name: "b", Type: text}}), types.NoMod, Implicit)
		}},
	}
	// COALESCE keeps PostgreSQL from comparing field by field, which treats NULL otherwise.
	for _, op := range []string{"=", "<"} {
		list = append(list, construct{
			"COALESCE(ROW($1, $2)) " + op + " COALESCE(ROW($3, $4))", takes{types.Bool, types.Bpchar, types.Bool, types.Bpchar},
			func(a []*expr.Expr) *expr.Expr { return calling(t, op, rowOf(a[:2]...), rowOf(a[2:]...)) },
		})
	}
	return list
}

func quantifiedConstructs(t *testing.T) (list []construct) {
	for _, test := range []struct {
		op          string
		left, right *types.Type
	}{
		{"=", types.Int8, types.Int4}, {"<>", types.Int4, types.Int4}, {"<", types.Int4, types.Int4}, {"=", types.Text, types.Text},
		{"~~", types.Text, types.Text}, {"=", types.Float8, types.Float8}, {"<>", types.Numeric, types.Numeric},
	} {
		o, err := ResolveOperator(test.op, test.left, test.right)
		if err != nil {
			t.Fatal(err)
		}
		for _, all := range []bool{false, true} {
			f := Quantified(o, all)
			list = append(list, construct{"$1 " + f.Name + " ($2)", takes{test.left, test.right.Array}, applying(f, types.Bool)})
		}
	}
	return list
}

func TestPostgresConstructs(t *testing.T) {
	pg := connectOracle(t)
	for _, c := range slices.Concat(arrayConstructs(), recordConstructs(t), quantifiedConstructs(t)) {
		t.Run(subject{name: c.sql, args: c.args}.String(), func(t *testing.T) {
			input := inputColumns(c.args)
			e := c.build(expr.Refs(input))
			pg.expect(t, "SELECT "+c.sql, c.args, e.Type)
			_, lists := subject{}.argumentLists(t, c.args)
			compareExpr(t, pg, e, input, lists)
			if strings.HasSuffix(c.sql, " ($2)") {
				// An array that every row shares is hashed.
				for _, array := range samples(t, c.args[1]) {
					compareExpr(t, pg, e, input, combine(newRandom(t), [][]sample{samples(t, c.args[0]), {array}}))
				}
			}
			if e.Type.IsRecord() {
				compareBinary(t, pg, e, input, lists)
			}
		})
	}
}

func compareBinary(t *testing.T, pg *oracle, e *expr.Expr, input []*expr.Column, lists [][]sample) {
	b := batchOf(expr.ColumnTypes(input), lists)
	out, err := testEnv.Evaluator(e, input).Eval(b, b.Sel)
	compare(t, "binary", lists, pg.run(t, lists, textFormat, binaryFormat), func(i int) (outcome, error) {
		return rowsOutcome([][]byte{e.Type.Encode([]byte{}, out.Get(int32(i)))}), err
	})
}
