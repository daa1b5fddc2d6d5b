package catalog

import (
	"strconv"

	"github.com/edgewire-db/edgewire/engine/types"
)

// Privileges is a set of things that may be done to an object.
type Privileges uint16

// The privileges, in PostgreSQL's order.
const (
	Insert Privileges = 1 << iota
	Select
	Update
	Delete
	Truncate
	References
	Trigger
	Execute
	Usage
	Create
	Temporary
	Connect
)

// Grant is what one role has given to another, or to Public.
type Grant struct {
	Grantee, Grantor types.OID
	// Options are those of the Privileges that the grantee may pass on.
	Privileges, Options Privileges
}

// Access says whose an object is and who may use it. It holds roles by OID
// alone, so a space can be read without the catalog that names them.
type Access struct {
	Owner types.OID
	// Grants is nil while they are the defaults for the kind of object.
	Grants []Grant
}

// AccessOf points at an object's Access, or is nil if it has none.
func AccessOf(object Object) *Access {
	switch def := object.(type) {
	case *Schema:
		return &def.Access
	case *Table:
		return &def.Access
	case *View:
		return &def.Access
	case *Sequence:
		return &def.Access
	case *Enum:
		return &def.Access
	case *SpaceAccess:
		return &def.Access
	}
	return nil
}

// WithAccess returns a copy of an object that has an Access, with another.
func WithAccess(object Object, access Access) Object {
	switch def := object.(type) {
	case *Schema:
		object = new(*def)
	case *Table:
		object = new(*def)
	case *View:
		object = new(*def)
	case *Sequence:
		object = new(*def)
	case *Enum:
		object = new(*def)
	case *SpaceAccess:
		object = new(*def)
	}
	*AccessOf(object) = access
	return object
}

// DefaultGrants is what ALTER DEFAULT PRIVILEGES gives to the objects of one kind that a role creates.
type DefaultGrants struct {
	OID, Role types.OID
	// Schema is 0 for the whole space, whose Grants replace the defaults. Those of a schema add to them.
	Schema types.OID
	// Kind is the letter of pg_default_acl.defaclobjtype.
	Kind   string
	Grants []Grant
}

// ID implements Object.
func (d *DefaultGrants) ID() types.OID { return d.OID }

// Names implements Object.
func (d *DefaultGrants) Names() []Name {
	return []Name{{DefaultGrantNames, d.Schema, d.Kind + strconv.Itoa(int(d.Role))}}
}

func publicSchemaAccess() Access {
	return Access{SpaceOwner, []Grant{
		{Grantee: SpaceOwner, Grantor: SpaceOwner, Privileges: Usage | Create}, {Grantee: Public, Grantor: SpaceOwner, Privileges: Usage},
	}}
}
