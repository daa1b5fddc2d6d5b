package bind

import (
	"fmt"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// query binds a SELECT, VALUES or set operation. A result column that is a
// quoted literal or a parameter may still be of unknown type, for an INSERT or
// a UNION to settle; others call resolveUnknowns.
func (b *binder) query(n *parse.SelectStmt, outer *scope) (*rowSource, error) {
	if n.IntoClause != nil {
		return nil, sqlerr.Unsupported("SELECT INTO")
	}
	known := len(b.entries)
	defer func() { b.entries = b.entries[:known] }()
	outer, err := b.with(n.WithClause, outer)
	if err != nil {
		return nil, err
	}
	var rows *rowSource
	switch {
	case n.Op != parse.SETOP_NONE:
		rows, err = b.setOperation(n, outer)
	case len(n.ValuesLists) > 0:
		rows, err = b.values(n.ValuesLists, outer)
	default:
		rows, err = b.simpleSelect(n, outer)
	}
	if err == nil && len(n.SortClause) > 0 && (n.Op != parse.SETOP_NONE || len(n.ValuesLists) > 0) {
		err = b.sortResult(n, rows, outer)
	}
	if err != nil {
		return nil, err
	}
	if err := b.limit(n, rows, outer); err != nil {
		return nil, err
	}
	return rows, b.lockRows(n, rows, b.entries[known:])
}

// subquery binds a query whose columns need no context to have their types.
func (b *binder) subquery(node *parse.Node, outer *scope) (*rowSource, error) {
	rows, err := b.query(node.GetSelectStmt(), outer)
	if err != nil {
		return nil, err
	}
	return rows, b.resolveUnknowns(rows)
}

// resolveUnknowns makes text of the columns that have no type yet.
func (b *binder) resolveUnknowns(rows *rowSource) error {
	compute := &plan.Compute{Input: rows.node}
	for i, column := range rows.columns {
		if column.value.Type == types.Unknown {
			value, err := b.typed(column.value)
			if err != nil {
				return err
			}
			rows.node, rows.columns[i].value = compute, b.locate(compute.Add(column.name, value).Ref(), b.at(column.value))
		}
	}
	return nil
}

func (b *binder) values(lists []*parse.Node, outer *scope) (*rowSource, error) {
	s := &scope{parent: outer, from: &rowSource{}, clause: "VALUES"}
	values := &plan.Values{Rows: make([][]*expr.Expr, len(lists))}
	for i, list := range lists {
		row, err := b.exprs(list.GetList().Items, s)
		if err != nil {
			return nil, err
		}
		if values.Rows[i] = row; len(row) != len(values.Rows[0]) {
			return nil, errRaggedValues(list)
		}
	}
	rows := &rowSource{node: values}
	cells := make([]*expr.Expr, len(lists))
	for c := range values.Rows[0] {
		for r, row := range values.Rows {
			cells[r] = row[c]
		}
		unified, err := b.unify("VALUES", cells...)
		if err != nil {
			return nil, err
		}
		for r, row := range values.Rows {
			row[c] = unified[r]
		}
		column := &expr.Column{Name: fmt.Sprintf("column%d", c+1), Type: unified[0].Type, Mod: commonMod(unified)}
		values.Cols = append(values.Cols, column)
		rows.columns = append(rows.columns, attribute{name: column.Name, value: column.Ref()})
	}
	return rows, nil
}

func errRaggedValues(list *parse.Node) error {
	return sqlerr.New(sqlerr.SyntaxError, "VALUES lists must all be the same length").At(parse.Location(list.GetList().Items[0]))
}

// sortResult binds the ORDER BY of a set operation or VALUES, which sees only the result's columns.
func (b *binder) sortResult(n *parse.SelectStmt, rows *rowSource, outer *scope) error {
	list := &selectList{binder: b, columns: slices.Clone(rows.columns), shown: len(rows.columns)}
	terms, err := b.orderBy(n.SortClause, list, &scope{parent: outer, from: rows, clause: "ORDER BY"})
	if err != nil {
		return err
	}
	if n.Op != parse.SETOP_NONE && len(list.columns) > list.shown {
		return sqlerr.New(sqlerr.FeatureNotSupported, "invalid UNION/INTERSECT/EXCEPT ORDER BY clause").
			WithDetail("Only result column names can be used, not expressions or functions.").
			WithHint("Add the expression/function to every SELECT, or move the UNION into a FROM clause.").At(b.at(list.columns[list.shown].value))
	}
	rows.node = list.sort(rows.node, terms)
	return nil
}

func (b *binder) limit(n *parse.SelectStmt, rows *rowSource, outer *scope) (err error) {
	if n.LimitCount == nil && n.LimitOffset == nil {
		return nil
	}
	limit := &plan.Limit{Input: rows.node}
	if n.LimitOption == parse.LIMIT_OPTION_WITH_TIES { // the grammar insists on an ORDER BY
		if n.LimitCount.GetAConst().GetIsnull() {
			return sqlerr.New(sqlerr.InvalidRowCountInLimit, "row count cannot be null in FETCH FIRST ... WITH TIES clause")
		}
		limit.Ties = slices.Clone(rows.node.(*plan.Sort).Keys)
	}
	if limit.Offset, err = b.rowCount(n.LimitOffset, "OFFSET", rows, outer); err != nil {
		return err
	}
	limit.Count, err = b.rowCount(n.LimitCount, "LIMIT", rows, outer)
	rows.node = limit
	return err
}

func (b *binder) rowCount(node *parse.Node, clause string, rows *rowSource, outer *scope) (*expr.Expr, error) {
	if node == nil {
		return nil, nil
	}
	count, err := b.expr(node, &scope{parent: outer, from: &rowSource{}, clause: clause})
	if sqlerr.Is(err, sqlerr.UndefinedColumn) {
		if _, retry := b.expr(node, &scope{parent: outer, from: rows, clause: clause}); retry == nil {
			err = sqlerr.New(sqlerr.InvalidColumnReference, "argument of %s must not contain variables", clause).At(parse.Location(node))
		}
	}
	if err != nil {
		return nil, err
	}
	return b.argumentOf(clause, count, types.Int8)
}
