package bind

import (
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// systemRelation returns the system relation that a name stands for, or nil.
func (env *Env) systemRelation(name Relation) *plan.SystemRelation {
	object, _ := env.Lookup(name) // a bad name is reported when it is sought as a table
	system, _ := object.(*plan.SystemRelation)
	return system
}

func (b *binder) systemRows(system *plan.SystemRelation, alias *parse.Alias) (*rowSource, error) {
	node, columns := system.Plan(b.Catalog)
	rows := &rowSource{node: node}
	for i, column := range columns {
		rows.columns = append(rows.columns, attribute{name: column.Name, value: column.Ref(), table: system.OID, number: int16(i + 1)})
	}
	rows, err := named(rows, system.Name, alias)
	if err == nil && alias == nil {
		rows.relations[0].schema = b.Catalog.SchemaName(system.Schema)
	}
	return rows, err
}

func errSystemRelation(name Relation) error {
	return sqlerr.New(sqlerr.InsufficientPrivilege, `permission denied: "%s" is a system catalog`, name.Name)
}
