package catalog

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/types"
)

// Kind says what a table's rows are.
type Kind uint8

// The kinds of table.
const (
	Plain Kind = iota
	Tag
	Edge
)

// Table describes a tag, an edge type or a plain table.
type Table struct {
	OID    types.OID
	Schema types.OID
	Name   string
	Kind   Kind
	// Label names a tag or edge type in patterns.
	Label string
	// Columns keep their places for good: a dropped one stays, marked as such.
	// Everything else refers to a column by its place.
	Columns []Column
	// Key is the place of vid, or of src, dst and rank. It is empty for a plain table.
	Key         []int
	Indexes     []Index
	ForeignKeys []ForeignKey
	// Checks are in order of name, which is the order in which they are tested.
	Checks   []Check
	OnCommit CommitAction
	Comment  string
	Access   Access
}

// CommitAction says what each commit does to a temporary table.
type CommitAction uint8

// The values of ON COMMIT.
const (
	PreserveRows CommitAction = iota
	DeleteRows
	DropTable
)

// The parts of Table.Key.
const (
	VID  = 0
	Src  = 0
	Dst  = 1
	Rank = 2
)

// Column describes a column of a table.
type Column struct {
	Name    string
	Type    *types.Type
	Mod     int32
	NotNull bool
	// Default is the SQL text of the default expression, or empty. That of an
	// identity column is a call of nextval on the sequence that it owns.
	Default  string
	Identity Identity
	// Generated is the SQL text of a stored generated column's expression, or
	// empty. It names columns of the same row, none of them generated.
	Generated string
	// Uses lists what Default or Generated refers to.
	Uses []Use
	// Missing is the value in rows that were written before the column was added.
	Missing types.Value
	Dropped bool
	Comment string
}

// Identity says whether a column is GENERATED AS IDENTITY.
type Identity uint8

// The kinds of identity.
const (
	NoIdentity Identity = iota
	// IdentityAlways takes a given value only with OVERRIDING SYSTEM VALUE.
	IdentityAlways
	IdentityByDefault
)

// ID implements Object.
func (t *Table) ID() types.OID { return t.OID }

// Path implements Member.
func (t *Table) Path() (types.OID, string) { return t.Schema, t.Name }

// Names implements Object. Indexes share the namespace of tables.
func (t *Table) Names() []Name {
	if t.OID == GraphVerticesOID {
		return nil
	}
	names := []Name{{RelationNames, t.Schema, t.Name}}
	for _, index := range t.Indexes {
		names = append(names, Name{RelationNames, t.Schema, index.Name})
	}
	switch t.Kind {
	case Tag:
		names = append(names, Name{Namespace: TagLabels, Name: t.Label})
	case Edge:
		names = append(names, Name{Namespace: EdgeLabels, Name: t.Label})
	}
	return names
}

// Column returns the place of the column with a name, or -1.
func (t *Table) Column(name string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name && !c.Dropped })
}

// Live lists the places of the columns that have not been dropped.
func (t *Table) Live() []int {
	places := make([]int, 0, len(t.Columns))
	for place, column := range t.Columns {
		if !column.Dropped {
			places = append(places, place)
		}
	}
	return places
}

// ColumnNames returns the name of the column at each place.
func (t *Table) ColumnNames(places []int) []string {
	names := make([]string, len(places))
	for i, place := range places {
		names[i] = t.Columns[place].Name
	}
	return names
}

// Ends returns the places of the columns that hold vertices: vid, or src and dst.
func (t *Table) Ends() []int { return t.Key[:min(len(t.Key), Rank)] }

// RowID is the place of the hidden bigint that identifies a row for as long as
// it lives. It is the _uuid of a vertex or edge.
const RowID = -1

// StoredType returns the type in which the column at a place is stored and scanned.
func (t *Table) StoredType(place int) *types.Type {
	switch {
	case place < 0:
		return types.Int8
	case slices.Contains(t.Ends(), place):
		return types.Vertex
	}
	return t.Columns[place].Type
}

// PrimaryKey returns the index of the primary key, or nil.
func (t *Table) PrimaryKey() *Index {
	if i := slices.IndexFunc(t.Indexes, func(index Index) bool { return index.Primary }); i >= 0 {
		return &t.Indexes[i]
	}
	return nil
}

// Index returns the position in Indexes of the one with a name, or -1.
func (t *Table) Index(name string) int {
	return slices.IndexFunc(t.Indexes, func(index Index) bool { return index.Name == name })
}

// IndexWithOID returns the table that has an index, or nil, and the index's position in it.
func (c *Catalog) IndexWithOID(oid types.OID) (*Table, int) {
	if def := c.TableWithPart(oid); def != nil {
		if at := slices.IndexFunc(def.Indexes, func(index Index) bool { return index.OID == oid }); at >= 0 {
			return def, at
		}
	}
	return nil, -1
}

// IsRowOrder reports whether an index adds nothing to the order in which the rows are stored anyway.
func (t *Table) IsRowOrder(index *Index) bool {
	return len(index.Columns) == 0 || slices.Equal(index.Columns, t.Key)
}

// Clone returns a copy whose columns, indexes and constraints may be changed.
func (t *Table) Clone() *Table {
	clone := *t
	clone.Columns, clone.Indexes = slices.Clone(t.Columns), slices.Clone(t.Indexes)
	clone.ForeignKeys, clone.Checks = slices.Clone(t.ForeignKeys), slices.Clone(t.Checks)
	return &clone
}

// TableWithPart returns the table that has an index or a constraint, or nil.
func (c *Catalog) TableWithPart(oid types.OID) *Table {
	c.partsOnce.Do(func() {
		c.parts = map[types.OID]*Table{}
		for _, def := range All[*Table](c) {
			for _, index := range def.Indexes {
				c.parts[index.OID] = def
			}
			for _, check := range def.Checks {
				c.parts[check.OID] = def
			}
			for _, key := range def.ForeignKeys {
				c.parts[key.OID] = def
			}
		}
	})
	return c.parts[oid]
}
