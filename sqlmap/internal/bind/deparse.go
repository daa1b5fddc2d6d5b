package bind

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Naming returns env. It lets functions reach an Env through its types.Names.
func (env *Env) Naming() *Env { return env }

// Deparse writes an expression of the catalog as PostgreSQL shows it: with the types of literals,
// the casts that were implied, and brackets around each operation, or under pretty only where needed.
// One with a construct that has no such form here keeps its author's words.
func (env *Env) Deparse(site Site, text string, pretty bool) (string, error) {
	node, err := parse.Expression(text)
	if err != nil {
		return "", unlocated(err)
	}
	source := env.Portable(env.Catalog)
	d := &deparser{binder: source.newBinder(Parameters{}), target: env, pretty: pretty}
	_, d.scope = d.rowScope(site.Table, "stored expressions")
	t := d.typeOf(node)
	if t == types.Unknown {
		switch site.Role {
		case DefaultRole, GeneratedRole:
			t = site.Table.Columns[site.Place].Type
		case IndexKeyRole:
			t = types.Text
		default:
			t = types.Bool
		}
	}
	if written := d.as(node, t); !d.failed {
		return written.text, nil
	}
	text, _, err = source.Restate(site, text, env)
	if isBracketed := strings.HasPrefix(text, "(") && IsCall("f"+text); pretty || isBracketed || IsCall(text) {
		return text, err
	}
	return "(" + text + ")", err
}

// IsCall reports whether an expression's text is a function's name and its arguments.
func IsCall(text string) bool {
	node, err := parse.Expression(text)
	return err == nil && !strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") && (node.GetFuncCall() != nil || node.GetCoalesceExpr() != nil)
}

// IndexKeyColumn returns the name and type of an index's column that is an expression.
func (env *Env) IndexKeyColumn(def *catalog.Table, text string) (catalog.Column, error) {
	column := catalog.Column{Name: "expr", Type: types.Text, Mod: types.NoMod}
	node, err := parse.Expression(text)
	if err != nil {
		return column, unlocated(err)
	}
	if call := node.GetFuncCall(); call != nil {
		column.Name = lastName(call.Funcname)
	}
	e, err := env.CheckExpr(Site{Table: def, Role: IndexKeyRole}, node)
	if err == nil {
		column.Type, column.Mod = e.Type, e.Mod
	}
	return column, unlocated(err)
}

type deparser struct {
	*binder
	scope          *scope
	target         *Env
	pretty, failed bool
}

// phrase is a written expression, and how tightly it binds.
type phrase struct {
	text string
	rank int
}

const (
	quantifiedRank = iota
	orRank
	andRank
	notRank
	operatorRank
	sumRank
	productRank
	atomRank
)

func (d *deparser) fail() phrase {
	d.failed = true
	return phrase{}
}

func (d *deparser) typeOf(node *parse.Node) *types.Type {
	if !d.failed {
		if e, err := d.expr(node, d.scope); err == nil {
			return e.Type
		}
	}
	d.fail()
	return types.Unknown
}

func (d *deparser) operation(rank int, text string) phrase {
	if d.pretty {
		return phrase{text, rank}
	}
	return phrase{"(" + text + ")", atomRank}
}

func (p phrase) atLeast(rank int) string {
	if p.rank < rank {
		return "(" + p.text + ")"
	}
	return p.text
}

func (d *deparser) typeName(t *types.Type, mod int32) string {
	if mod == types.NoMod && (t == types.Bpchar || t.Elem == types.Bpchar) {
		return strings.Replace(t.SQLName, "character", "bpchar", 1)
	}
	return d.target.TypeName(t, mod)
}

func (d *deparser) converted(p phrase, t *types.Type, mod int32) phrase {
	if !d.pretty {
		p.rank = orRank
	}
	return phrase{p.atLeast(atomRank) + "::" + d.typeName(t, mod), atomRank}
}

// as writes an expression that is converted to a type.
func (d *deparser) as(node *parse.Node, t *types.Type) phrase {
	switch own := d.typeOf(node); {
	case d.failed:
		return phrase{}
	case own == t && t != types.Unknown:
		return d.write(node)
	case own == types.Unknown:
		return d.constant(node, t, types.NoMod)
	}
	return d.converted(d.write(node), t, types.NoMod)
}

func (d *deparser) constant(node *parse.Node, t *types.Type, mod int32) phrase {
	e, err := d.expr(node, d.scope)
	if err != nil || e.Op != expr.Constant || t == types.Unknown {
		return d.fail()
	}
	value := e.Value
	if value.Null {
		return phrase{"NULL::" + d.typeName(t, mod), atomRank}
	}
	if e.Type == types.Unknown {
		if value, err = t.ParseAs(d.Style, value.Str, mod); err != nil {
			return d.fail()
		}
	}
	switch text := t.Text(d.target.Style, value); {
	case t == types.Bool:
		return phrase{fmt.Sprint(value.Int == 1), atomRank}
	case t == types.Int4 && value.Int >= 0, t == types.Numeric && mod == types.NoMod && text[0] != '-' && strings.Contains(text, "."):
		return phrase{text, atomRank}
	default:
		return phrase{"'" + strings.ReplaceAll(text, "'", "''") + "'::" + d.typeName(t, mod), atomRank}
	}
}

func (d *deparser) write(node *parse.Node) phrase {
	switch n := parse.Unwrap(node).(type) {
	case *parse.A_Const:
		return d.constant(node, d.typeOf(node), types.NoMod)
	case *parse.ColumnRef:
		return phrase{builtin.QuoteIdent(lastName(n.Fields)), atomRank}
	case *parse.TypeCast:
		return d.writeCast(n)
	case *parse.A_Expr:
		return d.writeOperation(n)
	case *parse.BoolExpr:
		return d.writeLogic(n)
	case *parse.NullTest:
		if n.Nulltesttype == parse.IS_NOT_NULL {
			return d.operation(operatorRank, d.write(n.Arg).atLeast(sumRank)+" IS NOT NULL")
		}
		return d.operation(operatorRank, d.write(n.Arg).atLeast(sumRank)+" IS NULL")
	case *parse.SQLValueFunction:
		if name := strings.TrimPrefix(n.Op.String(), "SVFOP_"); !strings.HasSuffix(name, "_N") {
			return phrase{name, atomRank}
		}
	case *parse.A_ArrayExpr:
		if t := d.typeOf(node); !d.failed && d.typeOf(n.Elements[0]).Elem == nil {
			return d.writeArray(n.Elements, t.Elem)
		}
	case *parse.CoalesceExpr:
		return d.writeCall("COALESCE", n.Args, slices.Repeat([]*types.Type{d.typeOf(node)}, len(n.Args)))
	case *parse.FuncCall:
		name := lastName(n.Funcname)
		if overload, err := builtin.ResolveFunction(name, d.typesOf(n.Args)); err == nil && !n.FuncVariadic {
			return d.writeCall(builtin.QuoteIdent(name), n.Args, overload.Args)
		}
	}
	return d.fail()
}

func (d *deparser) typesOf(nodes []*parse.Node) (list []*types.Type) {
	for _, node := range nodes {
		list = append(list, d.typeOf(node))
	}
	return list
}

func (d *deparser) writeCall(name string, args []*parse.Node, argTypes []*types.Type) phrase {
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = d.as(arg, argTypes[i]).text
	}
	return phrase{name + "(" + strings.Join(texts, ", ") + ")", atomRank}
}

func (d *deparser) writeCast(n *parse.TypeCast) phrase {
	t, mod, err := d.Type(n.TypeName)
	switch own := d.typeOf(n.Arg); {
	case err != nil || d.failed:
		return d.fail()
	case n.Arg.GetAArrayExpr() != nil && t.Elem != nil && mod == types.NoMod && d.typeOf(n.Arg.GetAArrayExpr().Elements[0]).Elem == nil:
		return d.writeArray(n.Arg.GetAArrayExpr().Elements, t.Elem)
	case own == types.Unknown:
		return d.constant(n.Arg, t, mod)
	case own == t && mod == types.NoMod:
		return d.write(n.Arg)
	}
	return d.converted(d.write(n.Arg), t, mod)
}

func (d *deparser) writeLogic(n *parse.BoolExpr) phrase {
	if n.Boolop == parse.NOT_EXPR {
		return d.operation(notRank, "NOT "+d.as(n.Args[0], types.Bool).atLeast(operatorRank))
	}
	rank, word, texts := andRank, " AND ", make([]string, len(n.Args))
	if n.Boolop == parse.OR_EXPR {
		rank, word = orRank, " OR "
	}
	for i, arg := range n.Args {
		texts[i] = d.as(arg, types.Bool).atLeast(rank)
	}
	return d.operation(rank, strings.Join(texts, word))
}

func (d *deparser) writeOperation(n *parse.A_Expr) phrase {
	name, items := lastName(n.Name), n.Rexpr.GetList().GetItems()
	switch {
	case n.Lexpr == nil:
		if overload, err := builtin.ResolveOperator(name, d.typeOf(n.Rexpr)); err == nil {
			return d.operation(operatorRank, name+" "+d.as(n.Rexpr, overload.Args[0]).atLeast(atomRank))
		}
	case n.Kind == parse.AEXPR_OP || n.Kind == parse.AEXPR_LIKE || n.Kind == parse.AEXPR_ILIKE:
		return d.binary(name, name, n.Lexpr, n.Rexpr)
	case n.Kind == parse.AEXPR_BETWEEN:
		return d.operation(andRank, d.binary(">=", ">=", n.Lexpr, items[0]).text+" AND "+d.binary("<=", "<=", n.Lexpr, items[1]).text)
	case n.Kind == parse.AEXPR_IN && len(items) == 1:
		return d.binary(name, name, n.Lexpr, items[0])
	case n.Kind == parse.AEXPR_IN:
		return d.membership(name, n.Lexpr, items)
	case n.Kind == parse.AEXPR_OP_ANY || n.Kind == parse.AEXPR_OP_ALL:
		array := d.typeOf(n.Rexpr)
		return d.quantifiedBy(name, n.Kind == parse.AEXPR_OP_ALL, n.Lexpr, cmp.Or(array.Elem, array), func(t *types.Type) phrase { return d.as(n.Rexpr, t) })
	case n.Kind == parse.AEXPR_DISTINCT:
		return d.binary("IS DISTINCT FROM", "=", n.Lexpr, n.Rexpr)
	}
	return d.fail()
}

func (d *deparser) binary(spelling, name string, left, right *parse.Node) phrase {
	overload, err := builtin.ResolveOperator(name, d.typeOf(left), d.typeOf(right))
	if err != nil {
		return d.fail()
	}
	rank, leftRank, rightRank := operatorRank, atomRank, atomRank
	switch name {
	case "+", "-":
		rank, leftRank, rightRank = sumRank, sumRank, productRank
	case "*", "/", "%":
		rank, leftRank = productRank, productRank
	}
	return d.operation(rank, d.as(left, overload.Args[0]).atLeast(leftRank)+" "+spelling+" "+d.as(right, overload.Args[1]).atLeast(rightRank))
}

func (d *deparser) membership(name string, value *parse.Node, items []*parse.Node) phrase {
	common, _, err := builtin.CommonType("IN", d.typesOf(append([]*parse.Node{value}, items...)))
	if err != nil || common.Array == nil {
		return d.fail()
	}
	return d.quantifiedBy(name, name != "=", value, common, func(t *types.Type) phrase {
		array := d.writeArray(items, common)
		if t != common.Array {
			return d.converted(array, t, types.NoMod)
		}
		return array
	})
}

// quantifiedBy writes value op ANY (array), or ALL. array writes the right side as a type.
func (d *deparser) quantifiedBy(name string, all bool, value *parse.Node, element *types.Type, array func(*types.Type) phrase) phrase {
	overload, err := builtin.ResolveOperator(name, d.typeOf(value), element)
	if err != nil || overload.Args[1].Array == nil {
		return d.fail()
	}
	quantifier := " ANY ("
	if all {
		quantifier = " ALL ("
	}
	return d.operation(quantifiedRank, d.as(value, overload.Args[0]).atLeast(atomRank)+" "+name+quantifier+array(overload.Args[1].Array).text+")")
}

func (d *deparser) writeArray(items []*parse.Node, element *types.Type) phrase {
	list := d.writeCall("", items, slices.Repeat([]*types.Type{element}, len(items))).text
	return phrase{"ARRAY[" + list[1:len(list)-1] + "]", atomRank}
}
