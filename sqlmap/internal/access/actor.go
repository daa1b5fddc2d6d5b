// Package access decides what a role may do, by PostgreSQL's rules and the
// levels of GRANT ROLE. It reads catalogs and changes none.
//
// Roles, and who may use each space, are objects in the catalog of the default
// space, which is called "roles" here. Any other object carries its own owner and grants.
package access

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Actor is a role at work in a space, as of one state of the roles. It never changes.
type Actor struct {
	*catalog.Role
	Roles *catalog.Catalog
	Space *catalog.SpaceAccess

	// inherited lists the roles whose privileges it has, itself first.
	inherited []types.OID
	level     catalog.Level
}

// NewActor returns what a role may do in a space. One that has been dropped keeps only what Public has.
func NewActor(roles *catalog.Catalog, role types.OID, space *catalog.SpaceAccess) *Actor {
	a := &Actor{Role: roles.Role(role), Roles: roles, Space: space}
	if a.Role == nil {
		a.Role = catalog.NewRole(role, RoleName(roles, role))
	}
	a.inherited = a.reach(true)
	a.level = a.LevelIn(space)
	return a
}

// As returns another role in the same space.
func (a *Actor) As(role types.OID) *Actor {
	if role == a.OID {
		return a
	}
	return NewActor(a.Roles, role, a.Space)
}

// reach lists the role and those that it is a member of, or only those that it inherits from.
func (a *Actor) reach(onlyInherited bool) []types.OID {
	found := []types.OID{a.OID}
	for i := 0; i < len(found); i++ {
		role := a.Roles.Role(found[i])
		if role == nil || onlyInherited && !role.Inherit {
			continue
		}
		if role.OID == a.Space.Access.Owner {
			found = append(found, catalog.SpaceOwner)
		}
		for _, membership := range role.MemberOf {
			if !slices.Contains(found, membership.Role) {
				found = append(found, membership.Role)
			}
		}
	}
	return found
}

// Inherits reports whether the actor has the privileges of a role.
func (a *Actor) Inherits(role types.OID) bool {
	return a.Superuser || slices.Contains(a.inherited, role)
}

// MayBecome reports whether the actor may SET ROLE to a role.
func (a *Actor) MayBecome(role types.OID) bool { return a.Superuser || a.IsMember(role) }

// IsMember reports whether memberships lead from the actor to a role.
func (a *Actor) IsMember(role types.OID) bool { return slices.Contains(a.reach(false), role) }

// Administers reports whether the actor has a role WITH ADMIN OPTION.
func (a *Actor) Administers(role types.OID) bool {
	return a.Superuser || slices.ContainsFunc(a.reach(false), func(oid types.OID) bool {
		member := a.Roles.Role(oid)
		return member != nil && slices.ContainsFunc(member.MemberOf, func(m catalog.Membership) bool { return m.Role == role && m.Admin })
	})
}

// LevelIn returns the highest level that the actor has been given in a space, or inherits.
func (a *Actor) LevelIn(space *catalog.SpaceAccess) (level catalog.Level) {
	for _, given := range space.Levels {
		if slices.Contains(a.inherited, given.Role) {
			level = max(level, given.Level)
		}
	}
	return level
}

// Held returns the privileges that the actor has on an object, and those that it may pass on.
func (a *Actor) Held(object catalog.Object) (privileges, options catalog.Privileges) {
	kind := KindOf(object)
	if a.Superuser {
		return kind.All, kind.All
	}
	for _, grant := range Grants(object) {
		if grant.Grantee == catalog.Public || a.Inherits(grant.Grantee) {
			privileges, options = privileges|grant.Privileges, options|grant.Options
		}
	}
	if a.Owns(object) {
		options = kind.All
	}
	return privileges | a.implied(object, kind), options
}

// implied returns the privileges that come from a level or a built-in role, and not from a grant.
func (a *Actor) implied(object catalog.Object, kind *Kind) (privileges catalog.Privileges) {
	switch def := object.(type) {
	case *plan.SystemRelation:
		return 0
	case *catalog.SpaceAccess:
		return kind.byLevel[a.LevelIn(def)]
	}
	if a.Inherits(catalog.ReadAllData) {
		privileges |= kind.byLevel[catalog.Guest]
	}
	if a.Inherits(catalog.WriteAllData) {
		privileges |= kind.writing
	}
	return privileges | kind.byLevel[a.level]
}

// May reports whether the actor has any of some privileges on an object.
func (a *Actor) May(anyOf catalog.Privileges, object catalog.Object) bool {
	held, _ := a.Held(object)
	return held&anyOf != 0
}

// Check is May that says what is refused.
func (a *Actor) Check(anyOf catalog.Privileges, object catalog.Object) error {
	if a.Superuser || a.May(anyOf, object) {
		return nil
	}
	return ErrDenied(object)
}

// CheckLabel fails unless a tag or an edge type may be read by its label, which takes what reading it by name does.
func (a *Actor) CheckLabel(c *catalog.Catalog, def *catalog.Table) error {
	return cmp.Or(a.Check(catalog.Usage, c.Object(def.Schema)), a.Check(catalog.Select, def))
}

// Owns reports whether the actor has the rights of an object's owner.
func (a *Actor) Owns(object catalog.Object) bool { return a.Inherits(Owner(object)) }

// MayAlter reports whether the actor may change or drop an object in its space.
func (a *Actor) MayAlter(object catalog.Object) bool { return a.Owns(object) || a.level >= catalog.DBA }

// ErrDenied says that a privilege on an object is lacking.
func ErrDenied(object catalog.Object) *sqlerr.Error {
	return Refuse("permission denied for %s %s", KindOf(object).Noun, NameOf(object))
}

// ErrNotOwner says that only an object's owner may do something.
func ErrNotOwner(object catalog.Object) error {
	return Refuse("must be owner of %s %s", KindOf(object).Noun, NameOf(object))
}

// Refuse returns an error with SQLSTATE 42501.
func Refuse(format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.InsufficientPrivilege, format, args...)
}

// CheckMayBecome is MayBecome that says what is refused.
func (a *Actor) CheckMayBecome(role *catalog.Role) error {
	if !a.MayBecome(role.OID) {
		return Refuse(`must be member of role "%s"`, role.Name)
	}
	return nil
}

// FindRole returns the role with a name.
func FindRole(roles *catalog.Catalog, name string) (*catalog.Role, error) {
	if role := roles.RoleNamed(name); role != nil {
		return role, nil
	}
	return nil, sqlerr.New(sqlerr.UndefinedObject, `role "%s" does not exist`, name)
}

// RoleName returns a role's name, or its OID if it has been dropped.
func RoleName(roles *catalog.Catalog, oid types.OID) string {
	if role := roles.Role(oid); role != nil {
		return role.Name
	}
	return strconv.Itoa(int(oid))
}
