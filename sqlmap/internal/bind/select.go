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

// selectList is the result columns of a SELECT, followed by the values that
// only its ORDER BY, GROUP BY or DISTINCT ON needs.
type selectList struct {
	binder  *binder
	columns []attribute
	shown   int
}

// simpleSelect binds all clauses of a SELECT but WITH and LIMIT.
func (b *binder) simpleSelect(n *parse.SelectStmt, outer *scope) (*rowSource, error) {
	from, err := b.from(n.FromClause, outer)
	if err != nil {
		return nil, err
	}
	s := &scope{parent: outer, from: from, grouping: &grouping{}, windows: &windows{}}
	if err := b.windowClause(n.WindowClause, s); err != nil {
		return nil, err
	}
	list, err := b.selectList(n.TargetList, s)
	if err != nil {
		return nil, err
	}
	node, err := b.where(from.node, n.WhereClause, s)
	if err != nil {
		return nil, err
	}
	var having *expr.Expr
	if n.HavingClause != nil {
		if having, err = b.condition(n.HavingClause, &scope{parent: outer, from: from, grouping: s.grouping}, "HAVING"); err != nil {
			return nil, err
		}
	}
	order, err := b.orderBy(n.SortClause, list, s)
	if err != nil {
		return nil, err
	}
	groups, err := b.groupBy(n, list, s)
	if err != nil {
		return nil, err
	}
	distinct, err := b.distinct(n.DistinctClause, list, order, s)
	if err != nil {
		return nil, err
	}
	if having != nil || len(n.GroupClause) > 0 || !s.grouping.isEmpty() {
		if node, err = b.aggregate(node, groups, having, list, s); err != nil {
			return nil, err
		}
	}
	sets := &unrolling{binder: b}
	node = s.windows.over(node, sets)
	switch {
	case len(n.DistinctClause) == 0:
		node = list.sort(list.compute(sets.unroll(node, list.pointers())), order)
	case isDistinctOn(n.DistinctClause):
		node = list.firstOfEach(node, distinct, order, sets)
		if n.LimitOption == parse.LIMIT_OPTION_WITH_TIES {
			node = list.sort(node, order)
		}
	default:
		node = list.sort(list.deduplicate(list.compute(sets.unroll(node, list.pointers())), distinct, false), order)
	}
	return &rowSource{node: node, columns: list.columns[:list.shown]}, nil
}

func (b *binder) where(input plan.Node, clause *parse.Node, s *scope) (plan.Node, error) {
	if clause == nil {
		return input, nil
	}
	condition, err := b.condition(clause, s.in("WHERE"), "WHERE")
	return plan.Where(input, condition), err
}

func (b *binder) selectList(targets []*parse.Node, s *scope) (*selectList, error) {
	list := &selectList{binder: b}
	for _, node := range targets {
		target := node.GetResTarget()
		columns, err := b.target(target.Val, s)
		if err != nil {
			return nil, err
		}
		for _, column := range columns {
			column.name, column.hidden = cmp.Or(target.Name, column.name), false
			column.value = b.locate(column.value, parse.Location(target.Val))
			list.columns = append(list.columns, column)
		}
	}
	list.shown = len(list.columns)
	return list, nil
}

// target returns the columns that one item of a select list stands for.
func (b *binder) target(node *parse.Node, s *scope) ([]attribute, error) {
	switch ref := node.GetColumnRef(); {
	case isStar(ref):
		return b.star(ref, s)
	case ref != nil:
		column, err := b.attribute(ref, s)
		if err != nil {
			return nil, err
		}
		return []attribute{*column}, nil
	}
	if n := node.GetAIndirection(); n != nil && n.Indirection[len(n.Indirection)-1].GetAStar() != nil {
		return b.expandRecord(n, s)
	}
	value, err := b.expr(node, s)
	if err != nil {
		return nil, err
	}
	return []attribute{{name: b.columnName(node), value: value}}, nil
}

// expandRecord binds (record).*.
func (b *binder) expandRecord(n *parse.A_Indirection, s *scope) ([]attribute, error) {
	record, err := b.indirection(&parse.A_Indirection{Arg: n.Arg, Indirection: n.Indirection[:len(n.Indirection)-1]}, s)
	switch {
	case err != nil:
		return nil, err
	case !record.Type.IsRecord():
		return nil, sqlerr.New(sqlerr.WrongObjectType, "type %s is not composite", record.Type)
	case len(record.Type.Fields) == 0 && record.Function != builtin.MakeRecord:
		return nil, sqlerr.New(sqlerr.WrongObjectType, "record type has not been registered")
	}
	return fieldAttributes(record), nil
}

// compute gives each value a column, so that it is evaluated once however many clauses use it.
func (l *selectList) compute(input plan.Node) plan.Node {
	compute := &plan.Compute{Input: input}
	for i, column := range l.columns {
		if column.value.Type != types.Unknown {
			l.store(i, compute.Add(column.name, column.value))
		}
	}
	return compute
}

// store makes an item read a column that now holds its value.
func (l *selectList) store(item int, column *expr.Column) {
	l.columns[item].value = l.binder.locate(column.Ref(), l.binder.at(l.columns[item].value))
}

// item returns the index in list of what an item of ORDER BY, GROUP BY or
// DISTINCT ON means: a result column by name or number, or else an expression.
func (b *binder) item(node *parse.Node, list *selectList, s *scope, clause string) (int, error) {
	index, err := list.namedItem(node, s, clause)
	if err != nil {
		return 0, err
	}
	if index < 0 {
		value, err := b.expr(node, s)
		if err != nil {
			return 0, err
		}
		if index = slices.IndexFunc(list.columns, func(a attribute) bool { return a.value.Same(value) }); index < 0 {
			index, list.columns = len(list.columns), append(list.columns, attribute{name: value.String(), value: value})
		}
	}
	list.columns[index].value, err = b.typed(list.columns[index].value)
	return index, err
}

func (l *selectList) namedItem(node *parse.Node, s *scope, clause string) (int, error) {
	location := parse.Location(node)
	if constant := node.GetAConst(); constant != nil {
		if constant.GetIval() == nil {
			return 0, sqlerr.New(sqlerr.SyntaxError, "non-integer constant in %s", clause).At(location)
		}
		number := int(constant.GetIval().Ival)
		if number < 1 || number > l.shown {
			return 0, sqlerr.New(sqlerr.InvalidColumnReference, "%s position %d is not in select list", clause, number).At(location)
		}
		return number - 1, nil
	}
	ref := node.GetColumnRef()
	if len(ref.GetFields()) != 1 || isStar(ref) {
		return -1, nil
	}
	name, found := parse.Names(ref.Fields)[0], -1
	if input, err := findAttribute(s.from.columns, name, location); clause == "GROUP BY" && (input != nil || err != nil) {
		return -1, err
	}
	for i, column := range l.columns[:l.shown] {
		switch {
		case column.name != name:
		case found < 0:
			found = i
		case !column.value.Same(l.columns[found].value):
			return 0, sqlerr.New(sqlerr.AmbiguousColumn, `%s "%s" is ambiguous`, clause, name).At(location)
		}
	}
	return found, nil
}
