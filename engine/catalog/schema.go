package catalog

import "github.com/edgewire-db/edgewire/engine/types"

// Schema is a namespace of relations.
type Schema struct {
	OID  types.OID
	Name string
	// Temporary marks one session's schema, which ends with the session and with all that it holds.
	Temporary bool
	Comment   string
	Access    Access
}

// The schemas that every space starts with, under PostgreSQL's OIDs.
const (
	SystemSchema types.OID = 11
	PublicSchema types.OID = 2200
	// InformationSchema has no fixed OID in PostgreSQL.
	InformationSchema types.OID = 13000
)

// ID implements Object.
func (s *Schema) ID() types.OID { return s.OID }

// Names implements Object.
func (s *Schema) Names() []Name { return []Name{{Namespace: SchemaNames, Name: s.Name}} }

// Schema returns the schema with a name, or nil.
func (c *Catalog) Schema(name string) *Schema {
	schema, _ := c.Lookup(Name{Namespace: SchemaNames, Name: name}).(*Schema)
	return schema
}

// SchemaName returns the name of the schema with an OID.
func (c *Catalog) SchemaName(oid types.OID) string { return c.Object(oid).(*Schema).Name }

// Member is an object that lies in a schema.
type Member interface {
	Object
	// Path returns the object's schema and its name there.
	Path() (schema types.OID, name string)
}

// IsTemporary reports whether an object ends with the session that made it.
func (c *Catalog) IsTemporary(object Object) bool {
	if member, ok := object.(Member); ok {
		schema, _ := member.Path()
		object = c.objects[schema]
	}
	schema, ok := object.(*Schema)
	return ok && schema.Temporary
}
