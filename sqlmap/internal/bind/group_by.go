package bind

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// PostgreSQL's limits.
const (
	maxGroupingSets      = 4096
	maxCubeElements      = 12
	maxGroupingArguments = 31
)

// groupingSet lists some keys by their numbers, in order.
type groupingSet []int

// groupClause is a bound GROUP BY.
type groupClause struct {
	keys []*expr.Expr
	sets []groupingSet
}

// groupBinder binds the items of a GROUP BY.
type groupBinder struct {
	*binder
	groupClause
	list  *selectList
	scope *scope
	start int32
}

func (b *binder) groupBy(n *parse.SelectStmt, list *selectList, s *scope) (_ *groupClause, err error) {
	g := &groupBinder{binder: b, list: list, scope: s}
	if len(n.GroupClause) > 0 {
		g.start = parse.Location(n.GroupClause[0])
	}
	if g.sets, err = g.product(n.GroupClause); n.GroupDistinct {
		slices.SortFunc(g.sets, slices.Compare)
		g.sets = slices.CompactFunc(g.sets, slices.Equal)
	}
	return &g.groupClause, err
}

func (set groupingSet) with(other groupingSet) groupingSet {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(set, other))))
}

func (g *groupBinder) checkCount(sets int) error {
	if sets > maxGroupingSets {
		return sqlerr.New(sqlerr.StatementTooComplex, "too many grouping sets present (maximum %d)", maxGroupingSets).At(g.start)
	}
	return nil
}

// product returns each way to join one set of every item.
func (g *groupBinder) product(nodes []*parse.Node) ([]groupingSet, error) {
	sets := []groupingSet{nil}
	for _, node := range nodes {
		choices, err := g.setsOf(node)
		if err = cmp.Or(err, g.checkCount(len(sets)*len(choices))); err != nil {
			return nil, err
		}
		var joined []groupingSet
		for _, set := range sets {
			for _, choice := range choices {
				joined = append(joined, set.with(choice))
			}
		}
		sets = joined
	}
	return sets, nil
}

// setsOf returns the sets that one item stands for.
func (g *groupBinder) setsOf(node *parse.Node) (sets []groupingSet, err error) {
	if row := node.GetRowExpr(); row != nil && row.RowFormat == parse.COERCE_IMPLICIT_CAST {
		return g.product(row.Args)
	}
	n := node.GetGroupingSet()
	switch {
	case n == nil:
		key, err := g.key(node)
		return []groupingSet{{key}}, err
	case n.Kind == parse.GROUPING_SET_CUBE && len(n.Content) > maxCubeElements:
		return nil, sqlerr.New(sqlerr.TooManyColumns, "CUBE is limited to %d elements", maxCubeElements).At(n.Location)
	case n.Kind != parse.GROUPING_SET_SETS:
		sets = []groupingSet{nil}
	}
	for _, element := range n.Content {
		inner, err := g.setsOf(element)
		if err != nil {
			return nil, err
		}
		switch n.Kind {
		case parse.GROUPING_SET_ROLLUP:
			sets = slices.Insert(sets, 0, sets[0].with(inner[0]))
		case parse.GROUPING_SET_CUBE:
			for _, set := range sets {
				sets = append(sets, set.with(inner[0]))
			}
		default:
			sets = append(sets, inner...)
		}
		if err := g.checkCount(len(sets)); err != nil {
			return nil, err
		}
	}
	return sets, nil
}

// key returns the number of the key that an expression stands for.
func (g *groupBinder) key(node *parse.Node) (int, error) {
	item, err := g.item(node, g.list, g.scope.in("GROUP BY"), "GROUP BY")
	if err != nil {
		return 0, err
	}
	key := g.list.columns[item].value
	if use := g.scope.grouping.find(key); use != nil {
		return 0, sqlerr.New(sqlerr.GroupingError, "aggregate functions are not allowed in GROUP BY").At(g.at(use))
	}
	at := g.indexOf(key)
	if at < 0 {
		at, g.keys = len(g.keys), append(g.keys, groupedValue(key))
	}
	return at, cmp.Or(g.forbidWindows(key, g.scope, "GROUP BY"), g.checkEquality(key))
}

// groupedValue gives the dense id for a VID. Grouping by that is the same, and it is what a subquery's reference reads.
func groupedValue(key *expr.Expr) *expr.Expr {
	if key.Op == expr.VID {
		return key.Args[0]
	}
	return key
}

func (c *groupClause) indexOf(value *expr.Expr) int {
	return slices.IndexFunc(c.keys, groupedValue(value).Same)
}

// common returns the keys that all sets have.
func (c *groupClause) common() (keys []*expr.Expr) {
	for i, key := range c.keys {
		if !slices.ContainsFunc(c.sets, func(set groupingSet) bool { return !slices.Contains(set, i) }) {
			keys = append(keys, key)
		}
	}
	return keys
}

// groupingMask is a use of GROUPING.
type groupingMask struct {
	column *expr.Column
	args   []*expr.Expr
}

func (b *binder) groupingFunction(n *parse.GroupingFunc, s *scope) (*expr.Expr, error) {
	if len(n.Args) > maxGroupingArguments {
		return nil, sqlerr.New(sqlerr.TooManyArguments, "GROUPING must have fewer than %d arguments", maxGroupingArguments+1).At(n.Location)
	}
	args, err := b.exprs(n.Args, s)
	if err != nil {
		return nil, err
	}
	owner := s.owner(bundle(args...))
	if owner.grouping == nil || owner.clause != "" {
		return nil, sqlerr.New(sqlerr.GroupingError, "grouping operations are not allowed in %s", owner.clause).At(n.Location)
	}
	for _, mask := range owner.grouping.masks {
		if slices.EqualFunc(mask.args, args, (*expr.Expr).Same) {
			return mask.column.Ref(), nil
		}
	}
	column := &expr.Column{Name: "GROUPING(" + expr.Join(args, ", ") + ")", Type: types.Int4, Mod: types.NoMod}
	owner.grouping.masks = append(owner.grouping.masks, groupingMask{column, args})
	return column.Ref(), nil
}

// in returns the value of a GROUPING for one set: a bit for each argument, which is 1 if the set lacks it.
func (m groupingMask) in(set groupingSet, clause *groupClause) *expr.Expr {
	var bits int64
	for _, arg := range m.args {
		bits = bits<<1 | types.BoolInt(!slices.Contains(set, clause.indexOf(arg)))
	}
	return integer(bits)
}

// applySets makes an aggregate, whose keys are the clause's, group by each of its sets and give each GROUPING.
func (b *binder) applySets(node *plan.Aggregate, clause *groupClause, masks []groupingMask) error {
	for _, mask := range masks {
		if at := slices.IndexFunc(mask.args, func(arg *expr.Expr) bool { return clause.indexOf(arg) < 0 }); at >= 0 {
			return sqlerr.New(sqlerr.GroupingError, "arguments to GROUPING must be grouping expressions of the associated query level").At(b.at(mask.args[at]))
		}
	}
	if len(clause.sets) == 1 {
		for _, mask := range masks {
			node.Carried = append(node.Carried, plan.Named{Column: mask.column, Value: integer(0)})
		}
		return nil
	}
	compute := &plan.Compute{Input: node.Input}
	for _, key := range node.Keys {
		compute.Add(key.Column.Name, key.Value)
	}
	// Each row of values has the keys, the set's number, the masks, and whether it comes from the input.
	sets := &plan.GroupingSets{Input: compute}
	for number, set := range clause.sets {
		values := expr.Refs(compute.Cols)
		for i, value := range values {
			if !slices.Contains(set, i) {
				values[i] = expr.NewConstant(value.Type, types.Null)
			}
		}
		values = append(values, integer(int64(number)))
		for _, mask := range masks {
			values = append(values, mask.in(set, clause))
		}
		if sets.Sets = append(sets.Sets, append(slices.Clip(values), expr.True)); len(set) == 0 {
			sets.Placeholders = append(sets.Placeholders, append(values, expr.False))
		}
	}
	add := func(name string, t *types.Type) *expr.Expr {
		sets.Cols = append(sets.Cols, &expr.Column{Name: name, Type: t, Mod: types.NoMod})
		return sets.Cols[len(sets.Cols)-1].Ref()
	}
	for i, key := range node.Keys {
		node.Keys[i].Value = add(key.Column.Name, key.Column.Type)
	}
	node.Input, node.Scalar, node.Keys = sets, false, append(node.Keys, plan.Name(add("set", types.Int4)))
	for _, mask := range masks {
		node.Carried = append(node.Carried, plan.Named{Column: mask.column, Value: add(mask.column.Name, types.Int4)})
	}
	isInput := add("input", types.Bool)
	for i := 0; len(sets.Placeholders) > 0 && i < len(node.Calls); i++ {
		if call := node.Calls[i]; call.Filter == nil {
			call.Filter = isInput
		} else {
			call.Filter = expr.NewTest(expr.Case, isInput, call.Filter, expr.False)
		}
	}
	return nil
}
