package bind

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// systemRelation returns the system relation that a name stands for, or nil.
func (env *Env) systemRelation(name Relation) *plan.SystemRelation {
	object, _ := env.Lookup(name) // a bad name is reported when it is sought as a table
	system, _ := object.(*plan.SystemRelation)
	return system
}

func (b *binder) systemRows(system *plan.SystemRelation, alias *parse.Alias) (*rowSource, error) {
	node, columns, err := b.systemPlan(system)
	if err != nil {
		return nil, err
	}
	rows := &rowSource{node: node}
	for i, column := range columns {
		rows.columns = append(rows.columns, attribute{name: column.Name, value: column.Ref(), table: system.OID, number: int16(i + 1)})
	}
	if system.IsTable {
		compute := &plan.Compute{Input: node}
		oid := compute.Add("tableoid", expr.NewConstant(types.Oid, types.IntValue(int64(system.OID))))
		rows.node, rows.columns = compute, append(rows.columns, attribute{name: oid.Name, value: oid.Ref(), hidden: true})
	}
	rows, err = named(rows, system.Name, alias)
	if err == nil && alias == nil {
		rows.relations[0].schema = b.Catalog.SchemaName(system.Schema)
	}
	return rows, err
}

func errSystemRelation(name Relation) error {
	return sqlerr.New(sqlerr.InsufficientPrivilege, `permission denied: "%s" is a system catalog`, name.Name)
}

func (b *binder) systemPlan(system *plan.SystemRelation) (plan.Node, []*expr.Column, error) {
	if system.View == "" {
		node, columns := system.Plan(b.Catalog, b.readable)
		return node, columns, nil
	}
	statement, err := parse.One(system.View)
	if err != nil {
		return nil, nil, unlocated(err)
	}
	outer := b.Env
	defer func() { b.Env = outer }()
	b.Env = outer.Portable(outer.Catalog)
	rows, err := b.query(statement.Tree.(*parse.SelectStmt), nil)
	if err != nil {
		return nil, nil, unlocated(err)
	}
	compute, columns := &plan.Compute{Input: rows.node}, make([]*expr.Column, len(system.Columns))
	for i, column := range system.Columns {
		value := expr.NewConstant(column.Type, types.Null)
		if given, _ := findAttribute(rows.columns, column.Name, -1); given != nil {
			if value, err = b.cast(given.value, column.Type, column.Mod, -1); err != nil {
				return nil, nil, err
			}
		}
		columns[i] = compute.Add(column.Name, value)
	}
	return compute, columns, nil
}
