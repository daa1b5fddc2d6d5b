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

// trail is a column that a SEARCH or CYCLE clause adds to a recursive CTE.
type trail struct {
	name string
	// value computes it for a row, from the row's own columns and the added
	// columns of the row that it came from, which are nil in the first round.
	value func(row, previous []*expr.Expr) (*expr.Expr, error)
}

// trails is all that the two clauses add.
type trails struct {
	columns []trail
	// start is where the first clause is written.
	start int32
	roles []string
	// goesOn, if not nil, tells from a row's added columns whether the recursion continues from it.
	goesOn func(added []*expr.Expr) (*expr.Expr, error)
}

func (c *cte) hasTrails() bool { return c.SearchClause != nil || c.CycleClause != nil }

func (b *binder) trails(c *cte, seed *rowSource) (t trails, err error) {
	t.start = cmp.Or(c.SearchClause.GetLocation(), c.CycleClause.GetLocation())
	if n := c.SearchClause; n != nil {
		if err := b.searchTrail(&t, n, seed); err != nil {
			return t, sqlerr.Locate(err, n.Location)
		}
	}
	if n := c.CycleClause; n != nil {
		return t, sqlerr.Locate(b.cycleTrails(&t, n, seed), n.Location)
	}
	return t, nil
}

// rowPicker returns a function that makes a record of the named columns of a row, after some leading fields.
func rowPicker(clause string, nodes []*parse.Node, seed *rowSource) (func(row []*expr.Expr, leading ...attribute) *expr.Expr, error) {
	var places []int
	for _, name := range parse.Names(nodes) {
		place := slices.IndexFunc(seed.columns, func(a attribute) bool { return a.name == name })
		switch {
		case place < 0:
			return nil, sqlerr.New(sqlerr.SyntaxError, `%s column "%s" not in WITH query column list`, clause, name)
		case slices.Contains(places, place):
			return nil, sqlerr.New(sqlerr.DuplicateColumn, `%s column "%s" specified more than once`, clause, name)
		}
		places = append(places, place)
	}
	return func(row []*expr.Expr, fields ...attribute) *expr.Expr {
		for _, place := range places {
			fields = append(fields, attribute{name: seed.columns[place].name, value: row[place]})
		}
		return makeRecord(fields)
	}, nil
}

// add adds a column. role says what it is, for an error.
func (t *trails) add(role string, column trail, seed *rowSource) error {
	if slices.ContainsFunc(seed.columns, func(a attribute) bool { return a.name == column.name }) {
		return sqlerr.New(sqlerr.SyntaxError, `%s column name "%s" already used in WITH query column list`, role, column.name)
	}
	if at := slices.IndexFunc(t.columns, func(other trail) bool { return other.name == column.name }); at >= 0 {
		return sqlerr.New(sqlerr.SyntaxError, "%s column name and %s column name are the same", t.roles[at], role).At(t.start)
	}
	t.columns, t.roles = append(t.columns, column), append(t.roles, role)
	return nil
}

// extendPath returns the path in one of the previous columns, with one more step.
func (b *binder) extendPath(previous []*expr.Expr, path int, step *expr.Expr) (*expr.Expr, error) {
	if previous == nil {
		return expr.NewCall(builtin.MakeArray, step.Type.Array, step), nil
	}
	return b.operator("||", -1, previous[path], step)
}

func (b *binder) searchTrail(t *trails, n *parse.CTESearchClause, seed *rowSource) error {
	pick, err := rowPicker("search", n.SearchColList, seed)
	if err != nil {
		return err
	}
	return t.add("search sequence", trail{n.SearchSeqColumn, func(row, previous []*expr.Expr) (_ *expr.Expr, err error) {
		if !n.SearchBreadthFirst {
			return b.extendPath(previous, 0, pick(row))
		}
		depth := expr.NewConstant(types.Int8, types.IntValue(0))
		if previous != nil {
			depth, err = b.operator("+", -1, builtin.SelectField(previous[0], 0), integer(1))
		}
		return pick(row, attribute{name: "*DEPTH*", value: depth}), err
	}}, seed)
}

func (b *binder) cycleTrails(t *trails, n *parse.CTECycleClause, seed *rowSource) error {
	marks, err := b.exprs([]*parse.Node{n.CycleMarkValue, n.CycleMarkDefault}, &scope{from: &rowSource{}, clause: "CYCLE"})
	if err == nil {
		marks, err = b.unify("CYCLE", marks...)
	}
	if err != nil {
		return err
	}
	pick, err := rowPicker("cycle", n.CycleColList, seed)
	if err != nil {
		return err
	}
	mark, path := len(t.columns), len(t.columns)+1
	t.goesOn = func(added []*expr.Expr) (*expr.Expr, error) { return b.operator("<>", -1, added[mark], marks[0]) }
	return cmp.Or(b.checkEquality(marks[0]), t.add("cycle mark", trail{n.CycleMarkColumn, func(row, previous []*expr.Expr) (*expr.Expr, error) {
		if previous == nil {
			return marks[1], nil
		}
		seen, err := b.quantified("=", pick(row), previous[path], false, -1)
		return expr.New(expr.Case, marks[0].Type, seen, marks[0], marks[1]), err
	}}, seed), t.add("cycle path", trail{n.CyclePathColumn, func(row, previous []*expr.Expr) (*expr.Expr, error) {
		return b.extendPath(previous, path, pick(row))
	}}, seed))
}

// extend gives some rows the added columns.
func (t *trails) extend(rows *rowSource, previous []*expr.Expr) error {
	if len(t.columns) == 0 {
		return nil
	}
	compute := &plan.Compute{Input: rows.node}
	for i, column := range rows.columns {
		rows.columns[i].value = compute.Add(column.name, column.value).Ref()
	}
	rows.node = compute
	row := rows.values()
	for _, column := range t.columns {
		value, err := column.value(row, previous)
		if err != nil {
			return err
		}
		rows.columns = append(rows.columns, attribute{name: column.name, value: value})
	}
	return nil
}

// extendStep is extend for the recursive term, which must pass the feed's added columns on.
func (t *trails) extendStep(c *cte, step *rowSource, feed *plan.Feed) error {
	if len(t.columns) == 0 {
		return nil
	}
	added := feed.Cols[len(feed.Cols)-len(t.columns):]
	if !slices.Contains(step.node.Columns(), added[0]) {
		return sqlerr.New(sqlerr.FeatureNotSupported,
			`with a SEARCH or CYCLE clause, the recursive reference to WITH query "%s" must be at the top level of its right-hand SELECT`, c.Ctename)
	}
	if t.goesOn != nil {
		condition, err := t.goesOn(expr.Refs(added))
		if err != nil {
			return err
		}
		step.node = plan.Where(step.node, condition)
	}
	return t.extend(step, expr.Refs(added))
}
