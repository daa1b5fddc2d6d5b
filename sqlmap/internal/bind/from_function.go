package bind

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

const functionsClause = "functions in FROM"

// fromCall is one function of an item of FROM.
type fromCall struct {
	name string
	call *expr.Expr
	// mods holds the modifiers of a column definition list.
	mods []int32
}

func (b *binder) functionRelation(n *parse.RangeFunction, s *scope) (*rowSource, error) {
	calls, err := b.fromCalls(n, s)
	if err != nil {
		return nil, err
	}
	name := calls[0].name
	if len(calls) == 1 {
		calls[0].name = cmp.Or(n.Alias.GetAliasname(), name)
	}
	rows := &rowSource{}
	var columns []*expr.Column
	if call := calls[0].call; len(calls) == 1 && call.ReturnsSet() && len(call.Function.Out) > 1 {
		for _, out := range call.Function.Out {
			column := &expr.Column{Name: out.Name, Type: out.Type, Mod: types.NoMod}
			columns, rows.columns = append(columns, column), append(rows.columns, attribute{name: out.Name, value: column.Ref()})
		}
	} else {
		for _, c := range calls {
			column := expr.NewColumn(c.name, c.call)
			columns, rows.columns = append(columns, column), append(rows.columns, c.attributes(column)...)
		}
	}
	isScalar := len(calls) == 1 && !calls[0].call.Type.IsRecord() && !n.Ordinality
	if n.Ordinality {
		column := &expr.Column{Name: "ordinality", Type: types.Int8, Mod: types.NoMod}
		columns, rows.columns = append(columns, column), append(rows.columns, attribute{name: column.Name, value: column.Ref()})
	}
	if rows.node = (&plan.FunctionScan{Call: calls[0].call, Cols: columns, Ordinality: n.Ordinality}); len(calls) > 1 {
		unroll := &plan.Unroll{Input: plan.OneRow(), Cols: columns, Ordinality: n.Ordinality}
		for _, c := range calls {
			unroll.Calls = append(unroll.Calls, c.call)
		}
		rows.node = unroll
	}
	if rows, err = named(rows, name, n.Alias); err == nil && isScalar {
		rows.relations[0].whole = rows.columns[0].value
	}
	return rows, err
}

// attributes returns the columns that SQL sees in the one that holds the call's results.
func (c fromCall) attributes(column *expr.Column) (columns []attribute) {
	switch {
	case column.Type.IsRecord():
		columns = fieldAttributes(column.Ref())
		for i, mod := range c.mods {
			columns[i].value = builtin.Cast(columns[i].value, columns[i].value.Type, mod, builtin.Assignment)
		}
		return columns
	case c.call.Op == expr.Apply && len(c.call.Function.Out) == 1:
		c.name = c.call.Function.Out[0].Name
	}
	return []attribute{{name: c.name, value: column.Ref()}}
}

func fieldAttributes(record *expr.Expr) (columns []attribute) {
	for i, value := range fieldsOf(record) {
		columns = append(columns, attribute{name: record.Type.Fields[i].Name, value: value})
	}
	return columns
}

func (b *binder) fromCalls(n *parse.RangeFunction, s *scope) (calls []fromCall, err error) {
	for _, function := range n.Functions {
		items := function.GetList().Items
		nodes, definitions := splitUnnest(items[0]), items[1].GetList().GetItems()
		if len(n.Coldeflist) > 0 {
			if err := checkSharedDefinitions(n, len(nodes), definitions); err != nil {
				return nil, sqlerr.Locate(err, parse.Location(n.Coldeflist[0]))
			}
			definitions = n.Coldeflist
		}
		for _, node := range nodes {
			call, err := b.typedExpr(node, s)
			if err != nil {
				return nil, err
			}
			inner := call
			if call.ReturnsSet() {
				inner = bundle(call.Args...)
			}
			c := fromCall{name: b.columnName(node), call: call}
			if err := cmp.Or(b.forbidSets(inner, "set-returning functions must appear at top level of FROM"), b.defineColumns(&c, definitions)); err != nil {
				return nil, err
			}
			calls = append(calls, c)
		}
	}
	return calls, nil
}

// splitUnnest makes unnest(a, b) into unnest(a) and unnest(b), and leaves any other call as it is.
func splitUnnest(node *parse.Node) (nodes []*parse.Node) {
	n := node.GetFuncCall()
	if len(n.GetArgs()) < 2 || !slices.Equal(parse.Names(n.Funcname), []string{"unnest"}) || aggregateSyntax(n, "") != "" || n.FuncVariadic {
		return []*parse.Node{node}
	}
	for _, arg := range n.Args {
		nodes = append(nodes, parse.Call(n.Funcname, n.Location, arg))
	}
	return nodes
}

// checkSharedDefinitions verifies that a column definition list after the alias has just one call to apply to.
func checkSharedDefinitions(n *parse.RangeFunction, calls int, own []*parse.Node) error {
	var fault string
	switch {
	case len(n.Functions) > 1:
		fault = "ROWS FROM() with multiple functions cannot have a column definition list"
	case calls > 1:
		fault = "UNNEST() with multiple arguments cannot have a column definition list"
	case len(own) > 0:
		fault = "multiple column definition lists are not allowed for the same function"
	case n.Ordinality:
		fault = "WITH ORDINALITY cannot be used with a column definition list"
	default:
		return nil
	}
	return sqlerr.New(sqlerr.SyntaxError, "%s", fault)
}

// defineColumns gives a call that returns a record the fields of a column definition list.
func (b *binder) defineColumns(c *fromCall, definitions []*parse.Node) error {
	t := c.call.Type
	switch {
	case len(definitions) == 0 && t.IsRecord() && len(t.Fields) == 0:
		return sqlerr.New(sqlerr.SyntaxError, `a column definition list is required for functions returning "record"`).At(b.at(c.call))
	case len(definitions) == 0:
		return nil
	case !t.IsRecord():
		return sqlerr.New(sqlerr.SyntaxError, `a column definition list is only allowed for functions returning "record"`).At(parse.Location(definitions[0]))
	case c.call.Op == expr.Apply && len(c.call.Function.Out) > 0:
		return sqlerr.New(sqlerr.SyntaxError, "a column definition list is redundant for a function with OUT parameters").At(parse.Location(definitions[0]))
	}
	var fields []types.Field
	for _, node := range definitions {
		def := node.GetColumnDef()
		fieldType, mod, err := b.Type(def.TypeName)
		switch {
		case err != nil:
			return err
		case !fieldType.IsStorable():
			return sqlerr.New(sqlerr.InvalidTableDefinition, `column "%s" has pseudo-type %s`, def.Colname, fieldType)
		case slices.ContainsFunc(fields, func(f types.Field) bool { return f.Name == def.Colname }):
			return sqlerr.New(sqlerr.DuplicateColumn, `column name "%s" specified more than once`, def.Colname)
		}
		fields, c.mods = append(fields, types.Field{Name: def.Colname, Type: fieldType}), append(c.mods, mod)
	}
	isOpen := len(t.Fields) == 0 && c.call.Op == expr.Apply && builtin.FillsAnyRecord(c.call.Function)
	if !isOpen && !slices.EqualFunc(fields, t.Fields, func(a, b types.Field) bool { return a.Type == b.Type }) {
		return sqlerr.New(sqlerr.DatatypeMismatch, "function return row and query-specified return row do not match")
	}
	c.call = c.call.WithArgs(c.call.Args...)
	c.call.Type = types.RecordOf(fields)
	return nil
}
