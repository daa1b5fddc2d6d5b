package catalog

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/types"
)

// Role is a user or a group. Roles belong to the whole server, and only the
// catalog of the default space holds them.
type Role struct {
	OID  types.OID
	Name string

	Superuser, Inherit, CreateRole, CreateSpace, Login, Replication, BypassRLS bool
	// ConnectionLimit is -1 if there is none.
	ConnectionLimit int
	// Verifier is PostgreSQL's text for a SCRAM-SHA-256 secret, or empty if the role has no password.
	Verifier string
	// ValidUntil is the timestamp at which the password expires, or NULL.
	ValidUntil types.Value
	MemberOf   []Membership
	Settings   []Setting
	Comment    string
}

// Membership makes a role a member of another.
type Membership struct {
	Role, Grantor types.OID
	// Admin lets the member add and remove others.
	Admin bool
}

// Setting is a run-time parameter that a role's sessions start with, in one space or, if Space is 0, in all.
type Setting struct {
	Space       types.OID
	Name, Value string
}

// The roles that are built in, under PostgreSQL's OIDs.
const (
	// Public stands for every role.
	Public types.OID = 0
	// FirstRole is postgres, which is always a superuser.
	FirstRole     types.OID = 10
	ReadAllStats  types.OID = 3375
	SignalBackend types.OID = 4200
	Checkpointer  types.OID = 4571
	// SpaceOwner has the owner of the current space as its one member.
	SpaceOwner   types.OID = 6171
	ReadAllData  types.OID = 6181
	WriteAllData types.OID = 6182
)

// NewRole returns a role as CREATE ROLE makes it when given no options.
func NewRole(oid types.OID, name string) *Role {
	return &Role{OID: oid, Name: name, Inherit: true, ConnectionLimit: -1, ValidUntil: types.Null}
}

// builtinRoles exist without being stored. The first is stored once it is changed.
var builtinRoles = []*Role{
	{
		OID: FirstRole, Name: "postgres", ConnectionLimit: -1, ValidUntil: types.Null,
		Superuser: true, Inherit: true, CreateRole: true, CreateSpace: true, Login: true, Replication: true, BypassRLS: true,
	},
	NewRole(ReadAllStats, "pg_read_all_stats"), NewRole(SignalBackend, "pg_signal_backend"), NewRole(Checkpointer, "pg_checkpoint"),
	NewRole(SpaceOwner, "pg_database_owner"), NewRole(ReadAllData, "pg_read_all_data"), NewRole(WriteAllData, "pg_write_all_data"),
}

// ID implements Object.
func (r *Role) ID() types.OID { return r.OID }

// Names implements Object.
func (r *Role) Names() []Name { return []Name{{Namespace: RoleNames, Name: r.Name}} }

// Clone returns a copy whose memberships and settings may be changed.
func (r *Role) Clone() *Role {
	clone := *r
	clone.MemberOf, clone.Settings = slices.Clone(r.MemberOf), slices.Clone(r.Settings)
	return &clone
}

// Role returns the role with an OID, or nil.
func (c *Catalog) Role(oid types.OID) *Role {
	if role, ok := c.objects[oid].(*Role); ok {
		return role
	}
	if at := slices.IndexFunc(builtinRoles, func(r *Role) bool { return r.OID == oid }); at >= 0 {
		return builtinRoles[at]
	}
	return nil
}

// RoleNamed returns the role with a name, or nil.
func (c *Catalog) RoleNamed(name string) *Role {
	if at := slices.IndexFunc(builtinRoles, func(r *Role) bool { return r.Name == name }); at >= 0 {
		return c.Role(builtinRoles[at].OID)
	}
	role, _ := c.Lookup(Name{Namespace: RoleNames, Name: name}).(*Role)
	return role
}

// Roles lists every role, by OID.
func (c *Catalog) Roles() (all []*Role) {
	for _, role := range builtinRoles {
		all = append(all, c.Role(role.OID))
	}
	return append(all, slices.DeleteFunc(All[*Role](c), func(r *Role) bool { return r.OID < FirstUserOID })...)
}

// SpaceAccess says who owns a space and who may use it. It is kept with the roles, under the space's OID.
type SpaceAccess struct {
	OID    types.OID
	Name   string
	Access Access
	Levels []LevelGrant
}

// ID implements Object.
func (s *SpaceAccess) ID() types.OID { return s.OID }

// Names implements Object.
func (*SpaceAccess) Names() []Name { return nil }

// Level is what GRANT ROLE gives: rights to all that a space holds, now or later. Each includes those before it.
type Level uint8

// The levels.
const (
	NoLevel Level = iota
	Guest
	User
	DBA
	Admin
)

// LevelNames spells each level as SQL does.
var LevelNames = []string{Guest: "guest", User: "user", DBA: "dba", Admin: "admin"}

// LevelSetting shows a role's level as one of its settings in the space, which a dump carries.
const LevelSetting = "edgewire.level"

// LevelGrant is the one level that a role has been given in a space.
type LevelGrant struct {
	Role  types.OID
	Level Level
}

func isServerWide(object Object) bool {
	switch object.(type) {
	case *Role, *SpaceAccess:
		return true
	}
	return false
}
