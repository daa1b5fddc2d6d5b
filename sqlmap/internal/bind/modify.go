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

// targetRows returns a scan of the table that a statement writes, and its rows.
func (b *binder) targetRows(n *parse.RangeVar) (*plan.Scan, *rowSource, error) {
	def, err := b.Table(RelationOf(n))
	if err != nil {
		return nil, nil, err
	}
	return b.scanAs(def, n.Alias)
}

func (b *binder) scanAs(def *catalog.Table, alias *parse.Alias) (*plan.Scan, *rowSource, error) {
	scan, columns := b.scanWithPartition(def, cmp.Or(alias.GetAliasname(), def.Name))
	if b.isRestricted() {
		b.needs.targets = append(b.needs.targets, scan)
	}
	rows, err := b.tableRows(scan, columns, alias)
	return scan, rows, err
}

// rowRef makes a scan give the reference to each row.
func rowRef(scan *plan.Scan) *expr.Expr {
	if scan.At(plan.RowRef) == nil {
		scan.Cols = append(scan.Cols, &expr.Column{Name: scan.Alias + ".row", Type: types.Int8, Mod: types.NoMod})
		scan.Places = append(scan.Places, plan.RowRef)
	}
	return scan.At(plan.RowRef).Ref()
}

// search is the part that UPDATE and DELETE share: finding the rows.
type search struct {
	name   *parse.RangeVar
	def    *catalog.Table
	ref    *expr.Expr
	target *rowSource
	// others is what FROM or USING adds, and may have no relations.
	others *rowSource
	scope  *scope
	node   plan.Node
}

func (b *binder) search(with *parse.WithClause, name *parse.RangeVar, from []*parse.Node, where *parse.Node, outer *scope) (*search, error) {
	outer, err := b.with(with, outer)
	if err != nil {
		return nil, err
	}
	scan, all, err := b.targetRows(name)
	if err != nil {
		return nil, err
	}
	found := &search{name: name, def: scan.Table, ref: rowRef(scan), target: all}
	return found, b.narrow(found, from, where, outer)
}

// narrow joins a search's target with the other relations, and applies its condition.
func (b *binder) narrow(found *search, from []*parse.Node, where *parse.Node, outer *scope) (err error) {
	if where.GetCurrentOfExpr() != nil {
		return sqlerr.Unsupported("WHERE CURRENT OF")
	}
	all := found.target
	b.entries = append(b.entries, all.relations...)
	if found.others, err = b.from(from, outer); err == nil && len(from) > 0 {
		all, err = crossJoin(all, found.others)
	}
	if err != nil {
		return err
	}
	found.scope = &scope{parent: outer, from: all}
	found.node, err = b.where(all.node, where, found.scope)
	return err
}

func (b *binder) update(n *parse.UpdateStmt, outer *scope) (*rowSource, error) {
	found, err := b.search(n.WithClause, n.Relation, n.FromClause, n.WhereClause, outer)
	if err != nil {
		return nil, err
	}
	subqueries := &plan.Compute{Input: found.node}
	values, err := b.assignments(found.def, found.target, n.TargetList, found.scope, func(row *expr.Expr) *expr.Expr {
		found.node = subqueries
		return subqueries.Add("row", row).Ref()
	})
	if err != nil {
		return nil, err
	}
	return b.modify(plan.Update, found, values, n.ReturningList)
}

func (b *binder) delete(n *parse.DeleteStmt, outer *scope) (*rowSource, error) {
	if system := b.removable(n.Relation); system != nil {
		return b.remove(system, n, outer)
	}
	found, err := b.search(n.WithClause, n.Relation, n.UsingClause, n.WhereClause, outer)
	if err != nil {
		return nil, err
	}
	b.need(catalog.Delete, found.def)
	return b.modify(plan.Delete, found, nil, n.ReturningList)
}

// modify writes the rows that a search finds, and binds RETURNING.
func (b *binder) modify(verb plan.Verb, found *search, values []*expr.Expr, returning []*parse.Node) (*rowSource, error) {
	written, rows, err := b.targetRows(found.name)
	if err != nil {
		return nil, err
	}
	rows.columns, rows.relations = slices.Concat(rows.columns, found.others.columns), slices.Concat(rows.relations, found.others.relations)
	list, err := b.selectList(returning, &scope{parent: found.scope.parent, from: rows, clause: "RETURNING"})
	if err != nil {
		return nil, err
	}
	carried, sources := carry(found.others.node.Columns(), list.columns)
	input := plan.NewProject(found.node, slices.Concat([]*expr.Expr{found.ref}, values, sources)...)
	node := &plan.Modify{Verb: verb, Input: input, Written: written, Carried: carried}
	node.Rules, err = b.modifyRules(found.def)
	return &rowSource{node: list.compute(node), columns: list.columns}, err
}

// carry makes RETURNING read new columns in place of those of a writer's input, and returns them and their sources.
func carry(input []*expr.Column, returned []attribute) (carried []*expr.Column, sources []*expr.Expr) {
	replacements := map[*expr.Column]*expr.Expr{}
	for _, column := range input {
		if slices.ContainsFunc(returned, func(a attribute) bool { return a.value.Reads([]*expr.Column{column}) }) {
			own := *column
			carried, sources, replacements[column] = append(carried, &own), append(sources, column.Ref()), own.Ref()
		}
	}
	for i, column := range returned {
		returned[i].value = column.value.Substitute(replacements)
	}
	return carried, sources
}
