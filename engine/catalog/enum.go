package catalog

import "github.com/edgewire-db/edgewire/engine/types"

// Enum is an enumerated type. Changing it makes a new Type, which the columns of that type then get too.
type Enum struct {
	Schema types.OID
	// Type comes from types.NewEnum, and has the OIDs, the name and the labels.
	Type    *types.Type
	Comment string
	Access  Access
}

// ID implements Object.
func (e *Enum) ID() types.OID { return e.Type.OID }

// Path implements Member.
func (e *Enum) Path() (types.OID, string) { return e.Schema, e.Type.Name }

// Names implements Object.
func (e *Enum) Names() []Name { return []Name{{TypeNames, e.Schema, e.Type.Name}} }

// Type returns the type with an OID, built in or not, or nil.
func (c *Catalog) Type(oid types.OID) *types.Type {
	if oid < FirstUserOID {
		return types.ByOID(oid)
	}
	if enum, ok := c.objects[oid].(*Enum); ok {
		return enum.Type
	}
	for _, enum := range All[*Enum](c) {
		if enum.Type.ArrayOID == oid {
			return enum.Type.Array
		}
	}
	return nil
}
