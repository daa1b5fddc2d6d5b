package bind

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (b *binder) insert(n *parse.InsertStmt, outer *scope) (*rowSource, error) {
	outer, err := b.with(n.WithClause, outer)
	if err != nil {
		return nil, err
	}
	def, err := b.insertTable(RelationOf(n.Relation))
	if err != nil {
		return nil, err
	}
	written, rows, err := b.scanAs(def, n.Relation.Alias)
	if err != nil {
		return nil, err
	}
	target, err := newInsertTarget(def, n.Cols, n.Override)
	if err != nil {
		return nil, err
	}
	var input plan.Node = plan.OneRow()
	var values []*expr.Expr
	switch source := n.SelectStmt.GetSelectStmt(); {
	case source == nil:
	case len(source.ValuesLists) > 0 && source.WithClause == nil && len(source.SortClause) == 0 && source.LimitCount == nil && source.LimitOffset == nil:
		input, values, err = b.insertValues(target, source.ValuesLists, outer)
	default:
		input, values, err = b.insertQuery(target, source, outer)
	}
	if err != nil {
		return nil, err
	}
	node, err := b.insertNode(written, input, target.places[:len(values)], values)
	if err == nil && n.OnConflictClause != nil {
		err = b.onConflict(node, n.Relation.Alias, n.OnConflictClause, outer)
	}
	if err != nil {
		return nil, err
	}
	list, err := b.selectList(n.ReturningList, &scope{parent: outer, from: rows, clause: "RETURNING"})
	if err != nil {
		return nil, err
	}
	return &rowSource{node: list.compute(node), columns: list.columns}, nil
}

// Places returns the places of the columns that a list names, or of all if it is empty.
func Places(def *catalog.Table, names []*parse.Node) ([]int, error) {
	if len(names) == 0 {
		return def.Live(), nil
	}
	var places []int
	for _, node := range names {
		switch place, err := placeOf(def, node); {
		case err != nil:
			return nil, err
		case len(node.GetResTarget().GetIndirection()) > 0:
			return nil, errPartialAssignment(parse.Location(node))
		case slices.Contains(places, place):
			return nil, sqlerr.New(sqlerr.DuplicateColumn, `column "%s" specified more than once`, def.Columns[place].Name).At(parse.Location(node))
		default:
			places = append(places, place)
		}
	}
	return places, nil
}

func placeOf(def *catalog.Table, node *parse.Node) (int, error) {
	name := cmp.Or(node.GetResTarget().GetName(), node.GetString_().GetSval())
	switch place := def.Column(name); {
	case place >= 0:
		return place, nil
	case isDerived(def, name):
		return 0, sqlerr.New(sqlerr.GeneratedAlways, `column "%s" of relation "%s" is read-only`, name, def.Name).At(parse.Location(node))
	}
	return 0, sqlerr.New(sqlerr.UndefinedColumn, `column "%s" of relation "%s" does not exist`, name, def.Name).At(parse.Location(node))
}

// insertTarget is the columns that an INSERT may give values for.
type insertTarget struct {
	def        *catalog.Table
	places     []int
	named      []*parse.Node
	overriding parse.OverridingKind
	// defaults holds each column's default once it has been bound.
	defaults []*expr.Expr
}

func newInsertTarget(def *catalog.Table, names []*parse.Node, overriding parse.OverridingKind) (*insertTarget, error) {
	places, err := Places(def, names)
	return &insertTarget{def: def, places: places, named: names, overriding: overriding, defaults: make([]*expr.Expr, len(places))}, err
}

// insertedValue returns what to store in the i-th column of a target, given a value or, for DEFAULT, nil.
func (b *binder) insertedValue(t *insertTarget, i int, value *expr.Expr) (_ *expr.Expr, err error) {
	const refusal = `cannot insert a non-DEFAULT value into column "%s"`
	column := t.column(i)
	if value != nil {
		switch value, err = b.assign(value, column, "expression"); {
		case err != nil:
			return nil, err
		case column.Generated != "":
			return nil, errGenerated(refusal, column)
		case column.Identity != catalog.NoIdentity && t.overriding == parse.OVERRIDING_USER_VALUE:
		case column.Identity == catalog.IdentityAlways && t.overriding != parse.OVERRIDING_SYSTEM_VALUE:
			return nil, errGenerated(refusal, column).WithHint("Use OVERRIDING SYSTEM VALUE to override.")
		default:
			return value, nil
		}
	}
	if t.defaults[i] == nil {
		t.defaults[i], err = b.insertDefault(t.def, t.places[i])
	}
	return t.defaults[i], err
}

// insertRow binds one list of VALUES.
func (b *binder) insertRow(t *insertTarget, items []*parse.Node, s *scope) (row []*expr.Expr, err error) {
	err = t.checkWidth(len(items), func(i int) int32 { return parse.Location(items[i]) })
	row = make([]*expr.Expr, len(items))
	for i := 0; err == nil && i < len(items); i++ {
		if row[i], err = b.exprOrDefault(items[i], s); err == nil {
			row[i], err = b.insertedValue(t, i, row[i])
		}
	}
	return row, err
}

func (t *insertTarget) column(i int) *catalog.Column { return &t.def.Columns[t.places[i]] }

// checkWidth takes the number of values, and a function that says where each was written.
func (t *insertTarget) checkWidth(count int, location func(i int) int32) error {
	switch {
	case count > len(t.places):
		return sqlerr.New(sqlerr.SyntaxError, "INSERT has more expressions than target columns").At(location(len(t.places)))
	case count < len(t.named):
		return sqlerr.New(sqlerr.SyntaxError, "INSERT has more target columns than expressions").At(parse.Location(t.named[count]))
	}
	return nil
}

// insertValues converts each value straight to its column's type, and not first to a type common to all rows.
func (b *binder) insertValues(target *insertTarget, lists []*parse.Node, outer *scope) (plan.Node, []*expr.Expr, error) {
	s := &scope{parent: outer, from: &rowSource{}, clause: "VALUES", isOnlyRow: len(lists) == 1}
	values := &plan.Values{}
	for _, list := range lists {
		items := list.GetList().Items
		if len(values.Rows) > 0 && len(items) != len(values.Rows[0]) {
			return nil, nil, errRaggedValues(list)
		}
		row, err := b.insertRow(target, items, s)
		if err != nil {
			return nil, nil, err
		}
		values.Rows = append(values.Rows, row)
	}
	if row := values.Rows[0]; b.findSet(bundle(row...)) != nil {
		return (&unrolling{binder: b}).unroll(plan.OneRow(), values.Exprs()), row, nil
	}
	for i, value := range values.Rows[0] {
		values.Cols = append(values.Cols, expr.NewColumn(target.column(i).Name, value))
	}
	return values, expr.Refs(values.Cols), nil
}

func (b *binder) insertQuery(target *insertTarget, n *parse.SelectStmt, outer *scope) (plan.Node, []*expr.Expr, error) {
	rows, err := b.query(n, outer)
	if err != nil {
		return nil, nil, err
	}
	values := rows.values()
	err = target.checkWidth(len(values), func(i int) int32 { return b.at(values[i]) })
	for i := 0; err == nil && i < len(values); i++ {
		values[i], err = b.insertedValue(target, i, values[i])
	}
	return rows.node, values, err
}

// insertNode stores values at some places, and their defaults in the other columns.
func (b *binder) insertNode(written *plan.Scan, input plan.Node, places []int, values []*expr.Expr) (*plan.Insert, error) {
	row, err := b.fullRow(written.Table, places, values)
	if err != nil {
		return nil, err
	}
	rules, err := b.insertRules(written.Table)
	return &plan.Insert{Input: plan.NewProject(input, row...), Written: written, Rules: rules}, err
}

// fullRow returns a value for each live column.
func (b *binder) fullRow(def *catalog.Table, places []int, values []*expr.Expr) ([]*expr.Expr, error) {
	b.need(catalog.Insert, def)
	var row []*expr.Expr
	for _, place := range def.Live() {
		if given := slices.Index(places, place); given >= 0 {
			row = append(row, values[given])
			continue
		}
		value, err := b.insertDefault(def, place)
		if err != nil {
			return nil, err
		}
		row = append(row, value)
	}
	return row, nil
}

const defaultClause = "DEFAULT expressions"

func (b *binder) defaultOf(column *catalog.Column) (*expr.Expr, error) {
	if column.Default == "" {
		return expr.NewConstant(column.Type, types.Null), nil
	}
	node, err := parse.Expression(column.Default)
	if err != nil {
		return nil, err
	}
	return b.storedExpr(func() (*expr.Expr, error) { return b.defaultExpr(node, column) })
}

func (b *binder) defaultExpr(node *parse.Node, column *catalog.Column) (*expr.Expr, error) {
	value, err := b.expr(node, &scope{from: &rowSource{}, clause: defaultClause})
	if sqlerr.Is(err, sqlerr.UndefinedColumn) {
		refusal := sqlerr.New(sqlerr.FeatureNotSupported, "cannot use column reference in DEFAULT expression")
		refusal.Offset = sqlerr.From(err).Offset
		return nil, refusal
	} else if err != nil {
		return nil, err
	}
	return b.assign(value, column, "default expression")
}

// Default binds the expression that is to be a column's default.
func (env *Env) Default(node *parse.Node, column *catalog.Column) (*expr.Expr, error) {
	return env.newBinder(Parameters{}).defaultExpr(node, column)
}
