package plan

import (
	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// SystemRelation is a built-in relation that has no rows of its own. It has
// either Query, or Columns and one of Rows, Vectors and View. It is the same in every space, so no
// catalog holds it, but a name can resolve to it as to a catalog.Object.
type SystemRelation struct {
	OID, Schema types.OID
	Name        string

	Columns []catalog.Column
	// Rows passes each row to emit, which keeps no slice, and stops at its first error.
	Rows func(state SystemState, emit func(row ...types.Value) error) error
	// Vectors returns all the rows by column. They are shared, and must not be changed.
	Vectors func(state SystemState) ([]*vector.Vector, error)
	// Size, if not nil, estimates the number of rows.
	Size func(*engine.Snapshot) int

	// View is the text of a query that gives some of the Columns, by name. The others are NULL.
	View string
	// IsTable says that PostgreSQL has it as a table, and so with the hidden column tableoid.
	IsTable bool
	// IsSecret says that only a superuser may read it.
	IsSecret bool

	// Query returns a new plan over stored tables, and those of its columns that are the relation's.
	Query func(*catalog.Catalog, TableFilter) (Node, []*expr.Column)
}

// TableFilter returns those of some tables that a statement may read. It may reuse the slice.
type TableFilter func([]*catalog.Table) []*catalog.Table

// SystemState is what the rows of a system relation are computed from.
type SystemState struct {
	*engine.Snapshot
	Env *expr.Env
}

// ID implements catalog.Object.
func (r *SystemRelation) ID() types.OID { return r.OID }

// Names implements catalog.Object.
func (r *SystemRelation) Names() []catalog.Name {
	return []catalog.Name{{Namespace: catalog.RelationNames, Schema: r.Schema, Name: r.Name}}
}

// Plan returns a new plan of the relation's rows, and the relation's columns in it, under their names.
func (r *SystemRelation) Plan(c *catalog.Catalog, readable TableFilter) (Node, []*expr.Column) {
	if r.Query != nil {
		return r.Query(c, readable)
	}
	scan := &SystemScan{Relation: r}
	for _, column := range r.Columns {
		scan.Cols = append(scan.Cols, &expr.Column{Name: column.Name, Type: column.Type, Mod: column.Mod})
	}
	return scan, scan.Cols
}

// SystemScan gives the rows of a system relation.
type SystemScan struct {
	Estimate
	leaf
	Relation *SystemRelation
	Cols     []*expr.Column
}

// Columns implements Node.
func (n *SystemScan) Columns() []*expr.Column { return n.Cols }

// Exprs implements Node.
func (n *SystemScan) Exprs() []**expr.Expr { return nil }

func (n *SystemScan) describe(d *description) { d.title = "System Scan " + n.Relation.Name }
