package catalog

import "github.com/edgewire-db/edgewire/engine/types"

// View is a query with a name.
type View struct {
	OID    types.OID
	Schema types.OID
	Name   string
	// Columns have only a name, a type and a comment.
	Columns []Column
	// Query is SQL text.
	Query string
	// Sources keeps the query's meaning when the relations that it reads gain or rename columns.
	Sources []Source
	Uses    []Use
	Comment string
	Access  Access
}

// Source is a table or view as it was when a view was made on it.
type Source struct {
	OID types.OID
	// Columns holds the name of the column at each place, or "" if it had been dropped.
	Columns []string
}

// ID implements Object.
func (v *View) ID() types.OID { return v.OID }

// Path implements Member.
func (v *View) Path() (types.OID, string) { return v.Schema, v.Name }

// Names implements Object.
func (v *View) Names() []Name { return []Name{{RelationNames, v.Schema, v.Name}} }
