package builtin

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// TestPostgres compares all that is registered with a real PostgreSQL.
// testdata/README.md says where the arguments come from.
func TestPostgres(t *testing.T) {
	pg, sections := connectOracle(t), readSections(t)
	compareSubjects(t, pg, subjects(sections), sections)
}

func compareSubjects(t *testing.T, pg *oracle, list []subject, sections []*section) {
	for _, s := range list {
		t.Run(s.String(), func(t *testing.T) {
			for _, section := range sections {
				if section.name != s.name || section.args != nil && !slices.Equal(section.args, s.args) {
					continue
				}
				if section.skip != "" {
					t.Skip(section.skip)
				}
				s.sections = append(s.sections, section)
			}
			switch s.name {
			case "io":
				compareForms(t, pg, s.args[0])
			case "typmod":
				compareModifiers(t, pg, s)
			case "cast":
				compareCast(t, pg, s)
			default:
				compareCall(t, pg, s)
			}
		})
	}
}

// subject is one thing to compare: a name with argument types, none of them polymorphic.
type subject struct {
	name     string
	args     []*types.Type
	sections []*section
}

func (s subject) String() string {
	names := make([]string, len(s.args))
	for i, arg := range s.args {
		names[i] = arg.Name
	}
	return s.name + "(" + strings.Join(names, ",") + ")"
}

// needsCatalog reports whether a type's values name objects, or come only from the catalog. Those are tested through SQL.
func needsCatalog(t *types.Type) bool {
	ofCatalog := append(takes{types.Xid, types.ACLItem, types.NodeTree}, types.RegTypes...)
	return slices.Contains(ofCatalog, t) || slices.Contains(ofCatalog, t.Elem)
}

func subjects(sections []*section) []subject {
	all := map[string]subject{}
	add := func(name string, args ...*types.Type) {
		if s := (subject{name: name, args: args}); !slices.ContainsFunc(args, needsCatalog) {
			all[s.String()] = s
		}
	}
	for _, t := range types.Builtins() {
		if t.Category == types.PseudoCategory || t == types.Unknown {
			continue
		}
		add("io", t)
		add("cast", t, types.Text)
		if t.Modifier != nil && t.Elem == nil {
			add("typmod", t)
		}
	}
	for pair := range casts {
		add("cast", pair.from, pair.to)
	}
	for _, f := range All() {
		if f.Window != nil || f.WithinGroup || FillsAnyRecord(f) { // these need a query around them, as the SQL tests give
			continue
		}
		for _, args := range instances(f) {
			add(f.Name, args...)
		}
	}
	for _, s := range sections {
		if s.args != nil {
			add(s.name, s.args...)
		}
	}
	return slices.SortedFunc(maps.Values(all), func(a, b subject) int { return strings.Compare(a.String(), b.String()) })
}

// instances lists ways to call f: with and without its optional arguments, and
// with a few types in place of the polymorphic ones.
func instances(f *expr.Function) (lists [][]*types.Type) {
	most := len(f.Args)
	if f.Variadic {
		most += 2
	}
	for count := len(f.Args) - len(f.Defaults); count <= most; count++ {
		for _, element := range (takes{types.Int4, types.Text, types.Numeric, types.Float8, types.Bool}) {
			args := slices.Clone(declaredArgs(f, count))
			for i, declared := range args {
				args[i], _ = polymorphic{element: element, compatible: element}.resolve(declared)
			}
			if slices.Contains(args, nil) {
				continue
			}
			// These types may suit another overload as well, or none.
			if o, err := resolve(f.Name, args); err == nil && o.Function == f || slices.Equal(args, f.Args) {
				lists = append(lists, args)
			}
		}
	}
	return lists
}

func resolve(name string, args []*types.Type) (Overload, error) {
	if operators[name] != nil {
		return ResolveOperator(name, args...)
	}
	return ResolveFunction(name, args)
}

// argumentLists returns the lists that the data files give, and those drawn from the samples.
func (s subject) argumentLists(t *testing.T, args []*types.Type) (given, drawn [][]sample) {
	only := false
	for _, section := range s.sections {
		given = append(given, section.argumentLists(t, args)...)
		only = only || section.only != ""
	}
	if only {
		if len(given) == 0 {
			t.Fatal("no list of arguments suits this overload")
		}
		return given, nil
	}
	pools := make([][]sample, len(args))
	for i, arg := range args {
		pools[i] = samples(t, arg)
	}
	return given, combine(newRandom(t), pools)
}

// placeholders returns count parameters, of which the first follows the given number of others.
func placeholders(after, count int) []string {
	list := make([]string, count)
	for i := range list {
		list[i] = fmt.Sprintf("$%d", after+i+1)
	}
	return list
}

func inputColumns(args []*types.Type) []*expr.Column {
	columns := make([]*expr.Column, len(args))
	for i, arg := range args {
		columns[i] = &expr.Column{Type: arg, Mod: types.NoMod}
	}
	return columns
}

func batchOf(args []*types.Type, lists [][]sample) *vector.Batch {
	b := vector.NewBatch(args)
	for _, list := range lists {
		for i, s := range list {
			b.Columns[i].Append(s.value)
		}
	}
	b.SetLen(len(lists))
	return b
}

func compareCast(t *testing.T, pg *oracle, s subject) {
	from, to := s.args[0], s.args[1]
	if registered, ok := casts[typePair{from, to}]; ok {
		pg.expect(t, fmt.Sprintf("SELECT castcontext::text FROM pg_cast WHERE (castsource, casttarget) = (%d, %d)", from.OID, to.OID), nil, types.Text)
		context := valueOutcome(types.Text, types.StrValue("iae"[registered.context:][:1]))
		if want := pg.run(t, [][]sample{nil}, textFormat, textFormat)[0]; want != "" && context != want {
			t.Errorf("got context %s, want %s", context, want)
		}
	}
	input := inputColumns(takes{from})
	pg.expect(t, fmt.Sprintf("SELECT $1::pg_catalog.%q", to.Name), takes{from}, to)
	given, drawn := s.argumentLists(t, takes{from})
	compareExpr(t, pg, Cast(input[0].Ref(), to, types.NoMod, Explicit), input, slices.Concat(given, drawn))
}

func compareCall(t *testing.T, pg *oracle, s subject) {
	o, err := resolve(s.name, s.args)
	if err != nil {
		t.Fatal(err)
	}
	f := o.Function
	if f.Volatility == expr.Volatile || f.Volatility == expr.Stable && len(s.args) == 0 {
		t.Skip("its arguments do not decide its result")
	}
	input := inputColumns(s.args)
	args := expr.Refs(input)
	for i, arg := range args {
		args[i] = Cast(arg, o.Args[i], types.NoMod, Implicit)
	}
	call, params := o.Call(args...), placeholders(0, len(args))
	sql := fmt.Sprintf("pg_catalog.%q(%s)", s.name, strings.Join(params, ", "))
	if f.Syntax == expr.OperatorSyntax {
		sql = strings.Join(slices.Insert(params, len(params)-1, s.name), " ")
	}
	given, drawn := s.argumentLists(t, s.args)
	if s.name == "right" { // PostgreSQL 15.18 overflows on the least integer, and 15.20 does not
		drawn = slices.DeleteFunc(drawn, func(args []sample) bool { return string(args[1].text) == "-2147483648" })
	}
	switch {
	case f.NewAccumulator != nil:
		compareAggregate(t, pg, call, input, given, drawn)
	case f.Rows != nil:
		compareRows(t, pg, sql, call, input, slices.Concat(given, drawn))
	default:
		pg.expect(t, "SELECT "+sql, s.args, call.Type)
		compareExpr(t, pg, call, input, slices.Concat(given, drawn))
	}
}

// compareExpr compares e with the prepared statement: on each row of a batch
// alone, and then on all those at once that raise no error.
func compareExpr(t *testing.T, pg *oracle, e *expr.Expr, input []*expr.Column, all [][]sample) {
	for lists := range slices.Chunk(all, vector.MaxBatch) {
		want := pg.run(t, lists, textFormat, textFormat)
		b, evaluator := batchOf(expr.ColumnTypes(input), lists), testEnv.Evaluator(e, input)
		compare(t, "alone", lists, want, func(i int) (outcome, error) {
			out, err := evaluator.Eval(b, b.Sel[i:i+1])
			if err != nil {
				return "", err
			}
			return valueOutcome(e.Type, out.Get(int32(i))), nil
		})
		if t.Failed() {
			return
		}
		out, err := evaluator.Eval(b, slices.DeleteFunc(slices.Clone(b.Sel), func(row int32) bool { return want[row].failed() }))
		if err != nil {
			t.Fatalf("together: %v", err)
		}
		compare(t, "together", lists, want, func(i int) (outcome, error) {
			if want[i].failed() {
				return want[i], nil
			}
			return valueOutcome(e.Type, out.Get(int32(i))), nil
		})
	}
}

// compareRows compares the first rows of a set function.
func compareRows(t *testing.T, pg *oracle, sql string, call *expr.Expr, input []*expr.Column, lists [][]sample) {
	const limit = 40
	f, columns := call.Function, takes{call.Type}
	// In FROM, PostgreSQL makes every row before it applies the limit.
	if len(f.Out) > 1 {
		sql, columns = "* FROM "+sql, nil
		bound, _ := candidate{f, declaredArgs(f, len(call.Args))}.bindPolymorphic(expr.Types(call.Args))
		for _, column := range f.Out {
			resolved, _ := bound.resolve(column.Type)
			columns = append(columns, resolved)
		}
	}
	pg.expect(t, fmt.Sprintf("SELECT %s LIMIT %d", sql, limit), expr.ColumnTypes(input), columns...)
	enough := errors.New("enough rows")
	compare(t, "rows", lists, pg.run(t, lists, textFormat, textFormat), func(i int) (outcome, error) {
		vectors, sel, err := evalArguments(call, input, lists[i:i+1])
		if err != nil || len(sel) == 0 {
			return "", err
		}
		args := make([]types.Value, len(vectors))
		for i, v := range vectors {
			args[i] = v.Get(0)
		}
		var rows [][][]byte
		err = f.Rows(signatureOf(call), args, func(values ...types.Value) error {
			row := make([][]byte, len(values))
			for i, v := range values {
				row[i] = textForm(columns[i], v)
			}
			if rows = append(rows, row); len(rows) == limit {
				return enough
			}
			return nil
		})
		if errors.Is(err, enough) {
			err = nil
		}
		return rowsOutcome(rows...), err
	})
}

func signatureOf(call *expr.Expr) expr.Signature {
	return expr.Signature{Env: testEnv, ArgTypes: expr.Types(call.Args), Result: call.Type}
}

// evalArguments returns the arguments of an aggregate or set function, and the rows that it is to see.
func evalArguments(call *expr.Expr, input []*expr.Column, lists [][]sample) (args []*vector.Vector, sel []int32, err error) {
	b := batchOf(expr.ColumnTypes(input), lists)
	args, sel = make([]*vector.Vector, len(call.Args)), b.Sel
	if err := expr.EvalAll(testEnv.Evaluators(call.Args, input), b, sel, args); err != nil {
		return nil, nil, err
	}
	for _, arg := range args {
		if !call.Function.TakesNulls {
			sel = arg.NotNull(sel, new([]int32))
		}
	}
	return args, sel, nil
}
