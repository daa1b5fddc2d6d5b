package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// crossJoin returns an inner join with no condition, and the names of both sides.
func crossJoin(left, right *rowSource) (*rowSource, error) {
	for _, l := range left.relations {
		for _, r := range right.relations {
			if l.name == r.name && (l.schema == r.schema || l.schema == "" || r.schema == "") {
				return nil, sqlerr.New(sqlerr.DuplicateAlias, `table name "%s" specified more than once`, l.name)
			}
		}
	}
	join := plan.NewJoin(plan.Inner, left.node, right.node, nil)
	if free := plan.FreeColumns(right.node); len(free) > 0 {
		produced := left.node.Columns()
		join.Lateral = slices.ContainsFunc(free, func(c *expr.Column) bool { return slices.Contains(produced, c) })
	}
	return &rowSource{join, slices.Concat(left.columns, right.columns), slices.Concat(left.relations, right.relations)}, nil
}

func (b *binder) join(n *parse.JoinExpr, outer, lateral *scope) (*rowSource, error) {
	left, err := b.fromItem(n.Larg, outer, lateral)
	if err != nil {
		return nil, err
	}
	right, err := b.fromItem(n.Rarg, outer, &scope{parent: lateral, from: left, offLimits: n.Jointype == parse.JOIN_RIGHT || n.Jointype == parse.JOIN_FULL})
	if err != nil {
		return nil, err
	}
	if n.Jointype == parse.JOIN_LEFT || n.Jointype == parse.JOIN_FULL {
		right.addWitnesses()
	}
	if n.Jointype == parse.JOIN_RIGHT || n.Jointype == parse.JOIN_FULL {
		left.addWitnesses()
	}
	both, err := crossJoin(left, right)
	if err != nil {
		return nil, err
	}
	join := both.node.(*plan.Join)
	switch n.Jointype {
	case parse.JOIN_LEFT:
		join.Kind = plan.Left
	case parse.JOIN_RIGHT:
		join.Kind, join.Left, join.Right = plan.Left, join.Right, join.Left
	case parse.JOIN_FULL:
		join.Kind = plan.Full
	}
	switch {
	case n.Quals != nil:
		join.Condition, err = b.condition(n.Quals, &scope{parent: outer, from: both, clause: "JOIN conditions"}, "JOIN/ON")
	case n.IsNatural || len(n.UsingClause) > 0:
		err = b.joinUsing(n, left, right, both)
	}
	if err != nil || n.Alias == nil {
		return both, err
	}
	if both, err = named(both, "", n.Alias); err == nil {
		both.relations[0].witness = expr.True // in PostgreSQL 15, a join's own row is never NULL
	}
	return both, err
}

// addWitnesses lets a whole row that an outer join did not find be told from one
// of NULLs. A primary key serves if there is one, so that GROUP BY can determine the row.
func (r *rowSource) addWitnesses() {
	marks := &plan.Compute{Input: r.node}
	for _, each := range r.relations {
		switch {
		case each.witness != nil:
		case each.scan != nil && each.scan.Table.PrimaryKey() != nil:
			each.witness = each.scan.At(each.scan.Table.PrimaryKey().Columns[0]).Ref()
		default:
			r.node, each.witness = marks, marks.Add(each.name, expr.True).Ref()
		}
	}
}

// joinUsing sets the condition of a NATURAL or USING join, and puts its merged columns first.
func (b *binder) joinUsing(n *parse.JoinExpr, left, right, both *rowSource) error {
	names := parse.Names(n.UsingClause)
	if n.IsNatural {
		for _, l := range visible(left.columns) {
			if slices.ContainsFunc(right.columns, func(r attribute) bool { return r.name == l.name && !r.hidden }) && !slices.Contains(names, l.name) {
				names = append(names, l.name)
			}
		}
	}
	var merged []attribute
	var equalities []*expr.Expr
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			return sqlerr.New(sqlerr.DuplicateColumn, `column name "%s" appears more than once in USING clause`, name)
		}
		l, err := usingColumn(left, name, "left")
		if err != nil {
			return err
		}
		r, err := usingColumn(right, name, "right")
		if err != nil {
			return err
		}
		values, err := b.unify("JOIN/USING", l.value, r.value)
		if err != nil {
			return err
		}
		equal, err := b.operator("=", -1, l.value, r.value)
		if err != nil {
			return err
		}
		column := *l
		switch column.value = values[0]; n.Jointype {
		case parse.JOIN_RIGHT:
			column, column.value = *r, values[1]
		case parse.JOIN_FULL:
			column = attribute{name: name, value: withCommonMod(expr.New(expr.Coalesce, values[0].Type, values...), values)}
		}
		merged, equalities = append(merged, column), append(equalities, equal)
	}
	both.node.(*plan.Join).Condition = expr.Conjunction(equalities)
	both.columns = slices.Concat(merged, slices.DeleteFunc(both.columns, func(a attribute) bool { return slices.Contains(names, a.name) }))
	if n.JoinUsingAlias != nil {
		both.relations = append(both.relations, &relation{name: n.JoinUsingAlias.Aliasname, columns: merged})
	}
	return nil
}

func usingColumn(side *rowSource, name, which string) (*attribute, error) {
	switch found, err := findAttribute(side.columns, name, -1); {
	case err != nil:
		return nil, sqlerr.New(sqlerr.AmbiguousColumn, `common column name "%s" appears more than once in %s table`, name, which)
	case found == nil:
		return nil, sqlerr.New(sqlerr.UndefinedColumn, `column "%s" specified in USING clause does not exist in %s table`, name, which)
	default:
		return found, nil
	}
}
