package catalog

import "github.com/edgewire-db/edgewire/engine/types"

// Sequence describes a series of numbers. How far it has come is no part of
// the catalog, since that is never rolled back: the engine keeps it under Counter.
type Sequence struct {
	OID    types.OID
	Schema types.OID
	Name   string
	// Type is smallint, integer or bigint.
	Type                              *types.Type
	Start, Increment, Min, Max, Cache int64
	Cycle                             bool
	// Counter identifies the state. RESTART takes a new one, and so can be rolled back.
	Counter types.OID
	// First is the number that a new counter gives first.
	First int64
	// Owner is the column that the sequence is dropped with. Its OID is 0 if there is none.
	Owner Use
	// IsIdentity says that the sequence is a part of its owner, an identity column.
	IsIdentity bool
	Comment    string
	Access     Access
}

// ID implements Object.
func (s *Sequence) ID() types.OID { return s.OID }

// Path implements Member.
func (s *Sequence) Path() (types.OID, string) { return s.Schema, s.Name }

// Names implements Object.
func (s *Sequence) Names() []Name { return []Name{{RelationNames, s.Schema, s.Name}} }

// OwnedSequences lists the sequences that belong to the columns of a table.
func (c *Catalog) OwnedSequences(table types.OID) (owned []*Sequence) {
	for _, sequence := range All[*Sequence](c) {
		if sequence.Owner.OID == table {
			owned = append(owned, sequence)
		}
	}
	return owned
}
