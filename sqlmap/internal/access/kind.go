package access

import (
	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Kind is a kind of object that privileges can be on.
type Kind struct {
	Noun string
	// All is the privileges that apply to it, and public those that every role has at first.
	All, public catalog.Privileges
	// byLevel is what each level gives, and writing what pg_write_all_data does.
	byLevel [catalog.Admin + 1]catalog.Privileges
	writing catalog.Privileges
}

func newKind(noun string, all, public, guest, user, writing catalog.Privileges) *Kind {
	return &Kind{noun, all, public, [...]catalog.Privileges{0, guest, guest | user, all, all}, writing}
}

const (
	// RowWrites is the privileges that change rows.
	RowWrites   = catalog.Insert | catalog.Update | catalog.Delete
	ofRelations = RowWrites | catalog.Select | catalog.Truncate | catalog.References | catalog.Trigger
	ofSessions  = catalog.Connect | catalog.Temporary
)

// The kinds.
var (
	Tables    = newKind("table", ofRelations, 0, catalog.Select, RowWrites|catalog.Truncate, RowWrites)
	Views     = newKind("view", ofRelations, 0, catalog.Select, RowWrites|catalog.Truncate, RowWrites)
	Sequences = newKind("sequence", catalog.Select|catalog.Update|catalog.Usage, 0, catalog.Select, catalog.Update|catalog.Usage, catalog.Update)
	Schemas   = newKind("schema", catalog.Usage|catalog.Create, 0, catalog.Usage, 0, catalog.Usage)
	Types     = newKind("type", catalog.Usage, catalog.Usage, 0, 0, 0)
	Functions = newKind("function", catalog.Execute, catalog.Execute, 0, 0, 0)
	Spaces    = newKind("database", ofSessions|catalog.Create, ofSessions, ofSessions, 0, 0)
)

// KindOf takes an object that has an Access, or a system relation.
func KindOf(object catalog.Object) *Kind {
	switch def := object.(type) {
	case *catalog.View:
		return Views
	case *catalog.Sequence:
		return Sequences
	case *catalog.Schema:
		return Schemas
	case *catalog.Enum:
		return Types
	case *catalog.SpaceAccess:
		return Spaces
	case *plan.SystemRelation:
		if !def.IsTable {
			return Views
		}
	}
	return Tables
}

// NameOf returns an object's name without its schema.
func NameOf(object catalog.Object) string {
	switch def := object.(type) {
	case *catalog.SpaceAccess:
		return def.Name
	case catalog.Member:
		_, name := def.Path()
		return name
	}
	return object.Names()[0].Name
}

// Default returns the grants that an object of this kind starts with.
func (k *Kind) Default(owner types.OID) []catalog.Grant {
	own := catalog.Grant{Grantee: owner, Grantor: owner, Privileges: k.All}
	if k.public == 0 {
		return []catalog.Grant{own}
	}
	return []catalog.Grant{{Grantee: catalog.Public, Grantor: owner, Privileges: k.public}, own}
}

// Owner returns the role that owns an object.
func Owner(object catalog.Object) types.OID {
	if access := catalog.AccessOf(object); access != nil {
		return access.Owner
	}
	return catalog.FirstRole
}

var (
	readableByAll = []catalog.Grant{{Grantee: catalog.Public, Grantor: catalog.FirstRole, Privileges: catalog.Select}}
	usableByAll   = []catalog.Grant{{Grantee: catalog.Public, Grantor: catalog.FirstRole, Privileges: catalog.Usage}}
)

// Grants returns the grants that are in force on an object.
func Grants(object catalog.Object) []catalog.Grant {
	if system, ok := object.(*plan.SystemRelation); ok && !system.IsSecret {
		return readableByAll
	}
	if oid := object.ID(); oid == catalog.SystemSchema || oid == catalog.InformationSchema {
		return usableByAll
	}
	if access := catalog.AccessOf(object); access != nil && access.Grants != nil {
		return access.Grants
	}
	return KindOf(object).Default(Owner(object))
}

// OfSpace returns who may use a space. One of which the roles have no record is the first role's.
func OfSpace(roles *catalog.Catalog, space *engine.Space) *catalog.SpaceAccess {
	if stored, ok := roles.Object(space.OID()).(*catalog.SpaceAccess); ok {
		return stored
	}
	return OfNewSpace(space, catalog.FirstRole)
}

// OfNewSpace returns who may use a space at first. Only the default one lets every role connect.
func OfNewSpace(space *engine.Space, owner types.OID) *catalog.SpaceAccess {
	made := &catalog.SpaceAccess{OID: space.OID(), Name: space.Name(), Access: catalog.Access{Owner: owner}}
	if space.Name() != engine.DefaultSpace {
		made.Access.Grants = Without(Spaces.Default(owner), catalog.Grant{Grantee: catalog.Public, Grantor: owner, Privileges: catalog.Connect})
	}
	return made
}
