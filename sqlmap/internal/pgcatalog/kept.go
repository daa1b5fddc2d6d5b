package pgcatalog

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// size estimates a relation's rows: those of an empty space, and those that each object adds.
type size struct{ builtIn, perObject int }

// keptRelations are the large ones, which tools read once or more for each table.
// Their rows follow from a basis and the catalog, and are kept with that.
var keptRelations = map[string]size{
	"pg_class": {200, 2}, "pg_attribute": {2000, 8}, "pg_attrdef": {0, 1}, "pg_index": {0, 1}, "pg_constraint": {0, 2},
	"pg_depend": {0, 6}, "pg_description": {0, 1}, "pg_type": {100, 0}, "pg_proc": {1000, 0},
}

type basis struct {
	roles        *catalog.Catalog
	showsStandIn bool
}

// keptRows is never changed once it is stored.
type keptRows struct {
	basis
	// counts has the length of each table, if the relation shows it.
	counts  []tableCount
	columns []*vector.Vector
}

type tableCount struct {
	def  *catalog.Table
	rows int
}

// keep makes a relation compute its rows only when they may have changed.
func keep(r *plan.SystemRelation, estimate size) {
	compute := r.Rows
	r.Size = func(s *engine.Snapshot) int { return estimate.builtIn + estimate.perObject*s.Catalog().Len() }
	r.Rows, r.Vectors = nil, func(system plan.SystemState) ([]*vector.Vector, error) {
		s, c := &state{SystemState: system}, system.Catalog()
		now := basis{s.actor().Roles, s.showsStandIn()}
		hasChanged := func(count tableCount) bool { return s.Table(count.def).Len() != count.rows }
		stored, _ := c.Derived.Load(r)
		if kept, ok := stored.(*keptRows); ok && kept.basis == now && !slices.ContainsFunc(kept.counts, hasChanged) {
			return kept.columns, nil
		}
		kept := &keptRows{basis: now, columns: each(r.Columns, func(c catalog.Column) *vector.Vector { return vector.New(c.Type) })}
		if r.OID == relationClass {
			kept.counts = each(catalog.All[*catalog.Table](c), func(t *catalog.Table) tableCount { return tableCount{t, s.Table(t).Len()} })
		}
		err := compute(system, func(row ...types.Value) error {
			for i, column := range kept.columns {
				column.Append(row[i])
			}
			return nil
		})
		if err == nil {
			c.Derived.Store(r, kept)
		}
		return kept.columns, err
	}
}
