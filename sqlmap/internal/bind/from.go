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

// maxRelations bounds the size of a plan, which CTEs that are expanded in place could make exponential.
const maxRelations = 10_000

func (b *binder) countRelations(more int) error {
	if b.relations += more; b.relations > maxRelations {
		return sqlerr.New(sqlerr.StatementTooComplex, "a statement can read at most %d relations", maxRelations)
	}
	return nil
}

// from binds a FROM list. outer is the scope around the query.
func (b *binder) from(items []*parse.Node, outer *scope) (*rowSource, error) {
	var all *rowSource
	for _, item := range items {
		next, err := b.fromItem(item, outer, &scope{parent: outer, from: all})
		switch {
		case err != nil:
			return nil, err
		case all == nil:
			all = next
		default:
			if all, err = crossJoin(all, next); err != nil {
				return nil, err
			}
		}
	}
	if all == nil {
		return &rowSource{node: plan.OneRow()}, nil
	}
	return all, nil
}

// fromItem binds one item. lateral is outer with the items to its left, for those that may see them.
func (b *binder) fromItem(item *parse.Node, outer, lateral *scope) (rows *rowSource, err error) {
	if rows, err = b.bareFromItem(item, outer, lateral); err == nil && (item.GetJoinExpr() == nil || item.GetJoinExpr().Alias != nil) {
		b.entries = append(b.entries, rows.relations...)
	}
	return rows, err
}

func (b *binder) bareFromItem(item *parse.Node, outer, lateral *scope) (*rowSource, error) {
	if err := b.countRelations(1); err != nil {
		return nil, err
	}
	switch n := parse.Unwrap(item).(type) {
	case *parse.RangeVar:
		return b.namedRelation(n, outer)
	case *parse.JoinExpr:
		return b.join(n, outer, lateral)
	case *parse.RangeFunction:
		if name, call := b.calledAlgorithm(n); call != nil {
			return b.algorithmRelation(n, name, call, lateral.in("functions in FROM"))
		}
		if table, err := parse.GraphTableOf(n); err != nil {
			return nil, err
		} else if table != nil {
			return b.graphTable(table, n.Alias, lateral.in("GRAPH_TABLE"))
		}
		return b.functionRelation(n, lateral.in(functionsClause))
	case *parse.RangeSubselect:
		if n.Alias == nil {
			return nil, sqlerr.New(sqlerr.SyntaxError, "subquery in FROM must have an alias").WithHint("For example, FROM (SELECT ...) [AS] foo.")
		}
		if n.Lateral {
			outer = lateral.in("FROM clause of their own query level")
		}
		rows, err := b.subquery(n.Subquery, outer)
		if err != nil {
			return nil, err
		}
		return named(rows, "", n.Alias)
	case *parse.RangeTableSample:
		return b.tableSample(n, outer, lateral)
	}
	return nil, sqlerr.Unsupported("this kind of FROM item").At(parse.Location(item))
}

func (b *binder) namedRelation(n *parse.RangeVar, s *scope) (*rowSource, error) {
	if found := s.findCTE(n); found != nil {
		rows, err := b.cteReference(found, s, n.Location)
		if err != nil {
			return nil, err
		}
		if rows, err = named(rows, n.Relname, n.Alias); err == nil {
			rows.relations[0].node = nil
		}
		return rows, err
	}
	return b.relationRows(n)
}

func (b *binder) tableRows(scan *plan.Scan, columns []attribute, alias *parse.Alias) (*rowSource, error) {
	rows, err := named(&rowSource{node: scan, columns: columns}, scan.Table.Name, alias)
	if err != nil {
		return nil, err
	}
	if rows.relations[0].scan = scan; alias == nil {
		rows.relations[0].schema = b.Catalog.SchemaName(scan.Table.Schema)
	}
	return rows, nil
}

// named makes one relation of some rows, under an alias if there is one.
func named(rows *rowSource, name string, alias *parse.Alias) (*rowSource, error) {
	name = cmp.Or(alias.GetAliasname(), name)
	columns, names := slices.Clone(rows.columns), parse.Names(alias.GetColnames())
	if available := len(visible(columns)); len(names) > available {
		return nil, sqlerr.New(sqlerr.InvalidColumnReference, `table "%s" has %d columns available but %d columns specified`, name, available, len(names))
	}
	for i := range columns {
		if len(names) > 0 && !columns[i].hidden {
			columns[i].name, names = names[0], names[1:]
		}
	}
	return &rowSource{node: rows.node, columns: columns, relations: []*relation{{name: name, columns: columns, node: rows.node}}}, nil
}

func makeRecord(columns []attribute) *expr.Expr {
	fields, values := make([]types.Field, len(columns)), make([]*expr.Expr, len(columns))
	for i, column := range columns {
		fields[i], values[i] = types.Field{Name: column.name, Type: column.value.Type}, column.value
	}
	return expr.NewCall(builtin.MakeRecord, types.RecordOf(fields), values...)
}
