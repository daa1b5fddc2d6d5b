package bind

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// grouping collects the aggregate calls of one query level.
type grouping struct {
	calls []*plan.AggregateCall
}

// find returns the first use of one of the level's aggregates in e, or nil.
func (g *grouping) find(e *expr.Expr) (use *expr.Expr) {
	if g != nil && len(g.calls) > 0 {
		e.Contains(func(inner *expr.Expr) bool {
			if slices.ContainsFunc(g.calls, func(call *plan.AggregateCall) bool { return call.Column == inner.Column }) {
				use = inner
			}
			return use != nil
		})
	}
	return use
}

// aggregateCall adds a call to the level that it belongs to, and returns a reference to its result.
func (b *binder) aggregateCall(n *parse.FuncCall, overload builtin.Overload, args []*expr.Expr, s *scope) (_ *expr.Expr, err error) {
	call := &plan.AggregateCall{Function: overload.Function, Args: args, Distinct: n.AggDistinct}
	if n.AggFilter != nil {
		if call.Filter, err = b.condition(n.AggFilter, s, "FILTER"); err != nil {
			return nil, err
		}
	}
	if call.Order, err = b.aggregateOrder(n, call, s); err != nil {
		return nil, err
	}
	inputs := expr.NewTest(expr.And, slices.Clone(args)...) // only a bundle to search
	for _, key := range call.Order {
		inputs.Args = append(inputs.Args, key.Value)
	}
	inputs.Args = append(inputs.Args, call.Filter)
	owner := s.owner(inputs)
	if nested := cmp.Or(s.grouping.find(inputs), owner.grouping.find(inputs)); nested != nil {
		return nil, sqlerr.New(sqlerr.GroupingError, "aggregate function calls cannot be nested").At(b.at(nested))
	}
	if owner.grouping == nil || owner.clause != "" {
		return nil, sqlerr.New(sqlerr.GroupingError, "aggregate functions are not allowed in %s", owner.clause).At(n.Location)
	}
	if owner.readsRecursion() {
		return nil, sqlerr.New(sqlerr.InvalidRecursion, "aggregate functions are not allowed in a recursive query's recursive term").At(n.Location)
	}
	if at := slices.IndexFunc(owner.grouping.calls, func(other *plan.AggregateCall) bool { return sameCall(call, other) }); at >= 0 {
		return owner.grouping.calls[at].Column.Ref(), nil
	}
	call.Column = expr.NewColumn(call.String(), expr.NewCall(call.Function, overload.Result))
	owner.grouping.calls = append(owner.grouping.calls, call)
	return call.Column.Ref(), nil
}

func (b *binder) aggregateOrder(n *parse.FuncCall, call *plan.AggregateCall, s *scope) (keys []plan.SortKey, err error) {
	args := call.Args
	for _, node := range n.AggOrder {
		value, err := b.typedExpr(node.GetSortBy().Node, s)
		if err != nil {
			return nil, err
		}
		if n.AggDistinct && !slices.ContainsFunc(args, func(arg *expr.Expr) bool { return arg.Unlabelled().Same(value.Unlabelled()) }) {
			return nil, sqlerr.New(sqlerr.InvalidColumnReference, "in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list").At(b.at(value))
		}
		key, err := b.sortKey(node.GetSortBy(), value)
		if err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	for i := 0; n.AggDistinct && i < len(args); i++ {
		if err := b.checkEquality(args[i]); err != nil {
			return nil, err
		}
		// PostgreSQL sorts to find duplicates, and users have come to expect the order.
		if call.Function.Folding == expr.InOrder {
			keys = append(keys, plan.SortKey{Value: args[i]})
		}
	}
	return keys, nil
}

func sameCall(a, b *plan.AggregateCall) bool {
	return a.Function == b.Function && a.Distinct == b.Distinct && a.Filter.Same(b.Filter) && slices.EqualFunc(a.Args, b.Args, (*expr.Expr).Same) &&
		slices.EqualFunc(a.Order, b.Order, func(x, y plan.SortKey) bool {
			return x.Value.Same(y.Value) && x.Descending == y.Descending && x.NullsFirst == y.NullsFirst
		})
}

// owner returns the level that an aggregate of e belongs to: the innermost whose columns e reads.
func (s *scope) owner(e *expr.Expr) *scope {
	for level := s; level != nil && s.pattern == nil; level = level.parent {
		if level.from != nil && level.from.node != nil && e.Reads(level.from.node.Columns()) {
			return level
		}
	}
	return s
}

func (b *binder) groupBy(nodes []*parse.Node, list *selectList, s *scope) (keys []*expr.Expr, err error) {
	for _, node := range nodes {
		if set := node.GetGroupingSet(); set != nil {
			if set.Kind == parse.GROUPING_SET_EMPTY {
				continue
			}
			return nil, sqlerr.Unsupported("GROUPING SETS, ROLLUP or CUBE").At(set.Location)
		}
		if row := node.GetRowExpr(); row != nil && row.RowFormat == parse.COERCE_IMPLICIT_CAST {
			inner, err := b.groupBy(row.Args, list, s)
			if keys = append(keys, inner...); err != nil {
				return nil, err
			}
			continue
		}
		item, err := b.item(node, list, s.in("GROUP BY"), "GROUP BY")
		if err != nil {
			return nil, err
		}
		key := list.columns[item].value
		if use := s.grouping.find(key); use != nil {
			return nil, sqlerr.New(sqlerr.GroupingError, "aggregate functions are not allowed in GROUP BY").At(b.at(use))
		}
		if err := b.checkEquality(key); err != nil {
			return nil, err
		}
		// Grouping by the dense id is the same, and is what a subquery's reference to the VID reads.
		if key.Op == expr.VID {
			key = key.Args[0]
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// aggregate groups the input, and makes the select list and HAVING read the groups.
func (b *binder) aggregate(input plan.Node, keys []*expr.Expr, having *expr.Expr, list *selectList, s *scope) (plan.Node, error) {
	g := regrouper{binder: b, from: s.from, input: input.Columns(), node: &plan.Aggregate{Input: input, Calls: s.grouping.calls, Scalar: len(keys) == 0}}
	for _, key := range keys {
		if !slices.ContainsFunc(plan.NamedValues(g.node.Keys), key.Same) {
			g.node.Keys = append(g.node.Keys, plan.Name(key))
		}
	}
	for i := range list.columns {
		list.columns[i].value = g.rewrite(list.columns[i].value, b.at(list.columns[i].value))
	}
	if having == nil {
		return g.node, g.err
	}
	having = g.rewrite(having, b.at(having))
	return plan.Where(g.node, having), g.err
}

// regrouper rewrites expressions over the rows of a FROM clause as expressions over their groups.
type regrouper struct {
	*binder
	from  *rowSource
	input []*expr.Column
	node  *plan.Aggregate
	err   error
}

func (g *regrouper) rewrite(e *expr.Expr, location int32) *expr.Expr {
	for _, named := range slices.Concat(g.node.Keys, g.node.Carried) {
		if named.Value.Same(e) {
			return named.Column.Ref()
		}
	}
	if own, ok := g.locations[e]; ok {
		location = own
	}
	if e.Op != expr.ColumnRef || !slices.Contains(g.input, e.Column) {
		return e.MapArgs(func(arg *expr.Expr) *expr.Expr { return g.rewrite(arg, location) })
	}
	switch {
	case g.err != nil || g.isDetermined(e.Column):
	case g.correlations[e]:
		g.err = sqlerr.New(sqlerr.GroupingError, `subquery uses ungrouped column "%s" from outer query`, g.nameOf(e.Column)).At(location)
	default:
		g.err = sqlerr.New(sqlerr.GroupingError, `column "%s" must appear in the GROUP BY clause or be used in an aggregate function`, g.nameOf(e.Column)).At(location)
	}
	carried := plan.Name(e)
	g.node.Carried = append(g.node.Carried, carried)
	return carried.Column.Ref()
}

// isDetermined reports whether a column belongs to a table whose primary key is among the keys.
func (g *regrouper) isDetermined(column *expr.Column) bool {
	keys := plan.NamedValues(g.node.Keys)
	return slices.ContainsFunc(g.from.relations, func(r *relation) bool {
		if r.scan == nil || !slices.Contains(r.scan.Cols, column) || r.scan.Table.PrimaryKey() == nil {
			return false
		}
		return !slices.ContainsFunc(r.scan.Table.PrimaryKey().Columns, func(place int) bool {
			return !slices.ContainsFunc(keys, r.scan.At(place).Ref().Same)
		})
	})
}

func (g *regrouper) nameOf(column *expr.Column) string {
	for _, r := range g.from.relations {
		for _, a := range r.columns {
			if a.value.Reads([]*expr.Column{column}) {
				return r.name + "." + a.name
			}
		}
	}
	return column.Name
}
