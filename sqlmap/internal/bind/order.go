package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// sortTerm is a term of ORDER BY whose value is an item of the select list.
type sortTerm struct {
	plan.SortKey
	item int
}

func (b *binder) orderBy(nodes []*parse.Node, list *selectList, s *scope) (terms []sortTerm, err error) {
	for _, node := range nodes {
		var term sortTerm
		if term.item, err = b.item(node.GetSortBy().Node, list, s, "ORDER BY"); err != nil {
			return nil, err
		}
		if term.SortKey, err = b.sortKey(node.GetSortBy(), list.columns[term.item].value); err != nil {
			return nil, err
		}
		terms = append(terms, term)
	}
	return terms, nil
}

func (b *binder) sortKey(n *parse.SortBy, value *expr.Expr) (plan.SortKey, error) {
	key := plan.SortKey{Value: value, Descending: n.SortbyDir == parse.SORTBY_DESC}
	if n.SortbyDir == parse.SORTBY_USING {
		operator := parse.Names(n.UseOp)[len(n.UseOp)-1]
		if key.Descending = operator == ">"; operator != "<" && operator != ">" {
			return key, sqlerr.New(sqlerr.WrongObjectType, "operator %s is not a valid ordering operator", operator).At(n.Location)
		}
	}
	key.NullsFirst = n.SortbyNulls == parse.SORTBY_NULLS_FIRST || n.SortbyNulls != parse.SORTBY_NULLS_LAST && key.Descending
	if value.Type.Unordered {
		return key, sqlerr.New(sqlerr.UndefinedFunction, "could not identify an ordering operator for type %s", value.Type).
			WithHint("Use an explicit ordering operator or modify the query.").At(parse.Location(n.Node))
	}
	return key, nil
}

func (b *binder) checkEquality(value *expr.Expr) error {
	if value.Type.Unordered {
		return sqlerr.New(sqlerr.UndefinedFunction, "could not identify an equality operator for type %s", value.Type).At(b.at(value))
	}
	return nil
}

func (l *selectList) sort(input plan.Node, terms []sortTerm) plan.Node {
	if len(terms) == 0 {
		return input
	}
	sort := &plan.Sort{Input: input}
	for _, term := range terms {
		term.Value = l.columns[term.item].value
		sort.Keys = append(sort.Keys, term.SortKey)
	}
	return sort
}

func isDistinctOn(clause []*parse.Node) bool { return parse.Unwrap(clause[0]) != nil }

// distinct returns the items of the select list by which DISTINCT or DISTINCT ON tells rows apart.
func (b *binder) distinct(clause []*parse.Node, list *selectList, order []sortTerm, s *scope) (items []int, err error) {
	switch {
	case len(clause) == 0:
		return nil, nil
	case isDistinctOn(clause):
		if items, err = b.distinctOn(clause, list, order, s); err != nil {
			return nil, err
		}
	default:
		if at := slices.IndexFunc(order, func(term sortTerm) bool { return term.item >= list.shown }); at >= 0 {
			return nil, sqlerr.New(sqlerr.InvalidColumnReference, "for SELECT DISTINCT, ORDER BY expressions must appear in select list").At(b.at(order[at].Value))
		}
		for item := range list.shown {
			items = append(items, item)
		}
	}
	for _, item := range items {
		column := &list.columns[item]
		if column.value, err = b.typed(column.value); err != nil {
			return nil, err
		}
		if err := b.checkEquality(column.value); err != nil {
			return nil, err
		}
	}
	return items, nil
}

func (b *binder) distinctOn(clause []*parse.Node, list *selectList, order []sortTerm, s *scope) (items []int, err error) {
	for _, node := range clause {
		item, err := b.item(node, list, s, "DISTINCT ON")
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	// Once ORDER BY names anything else, it must already have named all of them.
	if other := slices.IndexFunc(order, func(term sortTerm) bool { return !slices.Contains(items, term.item) }); other >= 0 {
		for i, item := range items {
			if !slices.ContainsFunc(order[:other], func(term sortTerm) bool { return term.item == item }) {
				return nil, sqlerr.New(sqlerr.InvalidColumnReference, "SELECT DISTINCT ON expressions must match initial ORDER BY expressions").
					At(parse.Location(clause[i]))
			}
		}
	}
	return items, nil
}

// extendOrder adds the items that an order lacks, ascending.
func extendOrder(order []sortTerm, items []int) []sortTerm {
	for _, item := range items {
		if !slices.ContainsFunc(order, func(term sortTerm) bool { return term.item == item }) {
			order = append(order, sortTerm{item: item})
		}
	}
	return order
}

// firstOfEach is DISTINCT ON. As in PostgreSQL, set functions run after it if there is an order and it needs none of them.
func (l *selectList) firstOfEach(input plan.Node, items []int, order []sortTerm, sets *unrolling) plan.Node {
	terms := extendOrder(order, items)
	if len(order) == 0 || sets.findSet(bundle((&rowSource{columns: l.columns}).values()...)) == nil ||
		slices.ContainsFunc(terms, func(term sortTerm) bool { return sets.findSet(l.columns[term.item].value) != nil }) {
		return l.deduplicate(l.sort(l.compute(sets.unroll(input, l.pointers())), terms), items, true)
	}
	distinct := &plan.Aggregate{Input: l.sort(input, terms), Ordered: true}
	for _, item := range items {
		distinct.Keys = append(distinct.Keys, plan.Name(l.columns[item].value))
	}
	carried := map[*expr.Column]*expr.Expr{}
	for _, column := range input.Columns() {
		named := plan.Name(column.Ref())
		distinct.Carried, carried[column] = append(distinct.Carried, named), named.Column.Ref()
	}
	for _, value := range l.pointers() {
		*value = (*value).Substitute(carried)
	}
	return l.compute((&unrolling{binder: l.binder}).unroll(distinct, l.pointers()))
}

// deduplicate keeps one row for each value of some items: the first, if ordered.
func (l *selectList) deduplicate(input plan.Node, items []int, ordered bool) plan.Node {
	distinct := &plan.Aggregate{Input: input, Ordered: ordered}
	for i, column := range l.columns {
		named := plan.Name(column.value)
		switch {
		case slices.Contains(items, i):
			distinct.Keys = append(distinct.Keys, named)
		case column.value.Op == expr.ColumnRef:
			distinct.Carried = append(distinct.Carried, named)
		default: // a literal that has no type yet
			continue
		}
		l.store(i, named.Column)
	}
	return distinct
}
