// Package pgcatalog defines the system relations.
//
// None is stored. Each is computed from the snapshot of the statement that
// reads it, either row by row or as a plan over stored tables, and is bound,
// optimised and executed like any other relation. The rows of the largest are
// kept in memory for as long as they stay the same.
package pgcatalog

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

var relations = map[catalog.Name]*plan.SystemRelation{}

// Lookup returns the system relation with a name, or nil.
func Lookup(name catalog.Name) *plan.SystemRelation {
	if name.Schema == catalog.InformationSchema || name.Schema == catalog.SystemSchema && strings.HasPrefix(name.Name, "pg_") {
		if found := standard()[name]; found != nil {
			return found.relation()
		}
	}
	return relations[name]
}

// ByOID returns the system relation with an OID, or nil.
func ByOID(oid types.OID) *plan.SystemRelation {
	if oid >= catalog.FirstUserOID {
		return nil
	}
	for _, r := range systemRelations() {
		if r.OID == oid {
			return r
		}
	}
	return nil
}

// define adds a relation, to pg_catalog unless it names another schema.
func define(r *plan.SystemRelation) {
	if r.Schema == 0 {
		r.Schema = catalog.SystemSchema
	}
	relations[r.Names()[0]] = r
}

func column(name string, t *types.Type) catalog.Column {
	return catalog.Column{Name: name, Type: t, Mod: types.NoMod}
}

// emitter is what a relation passes its rows to.
type emitter = func(row ...types.Value) error
