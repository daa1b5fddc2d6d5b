package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// alterRoles makes changes to the roles, which the rest of the statement then sees.
func (c *Context) alterRoles(changes ...catalog.Change) {
	c.noteRoles(changes)
	c.RoleChanges, c.Roles = append(c.RoleChanges, changes...), c.Roles.With(changes...)
}

// role finds the role that a statement names, which cannot be PUBLIC.
func (c *Context) role(spec *parse.RoleSpec) (*catalog.Role, error) {
	switch spec.Roletype {
	case parse.ROLESPEC_CSTRING, parse.ROLESPEC_PUBLIC:
		return access.FindRole(c.Roles, cmp.Or(spec.Rolename, "public"))
	case parse.ROLESPEC_SESSION_USER:
		return access.FindRole(c.Roles, access.RoleName(c.Roles, c.SessionRole))
	}
	return access.FindRole(c.Roles, c.Actor.Name)
}

// roleOIDs finds the roles in a list. It takes PUBLIC only for grantees.
func (c *Context) roleOIDs(specs []*parse.Node, areGrantees bool) ([]types.OID, error) {
	oids := make([]types.OID, len(specs))
	for i, node := range specs {
		if spec := node.GetRoleSpec(); !areGrantees || spec.Roletype != parse.ROLESPEC_PUBLIC {
			role, err := c.role(spec)
			if err != nil {
				return nil, err
			}
			oids[i] = role.OID
		}
	}
	return oids, nil
}

// ownRoles finds the roles in a list, each of which the actor must have the privileges of.
func (c *Context) ownRoles(specs []*parse.Node, action string) ([]types.OID, error) {
	roles, err := c.roleOIDs(specs, false)
	if slices.ContainsFunc(roles, func(role types.OID) bool { return !c.Actor.Inherits(role) }) {
		return nil, access.Refuse("permission denied to %s objects", action)
	}
	return roles, err
}

func (c *Context) managesRoles() bool { return c.Actor.Superuser || c.Actor.CreateRole }

func errReservedRole(name string) *sqlerr.Error {
	return sqlerr.New(sqlerr.ReservedName, `role name "%s" is reserved`, name)
}

func (c *Context) checkRoleName(name string) error {
	switch {
	case strings.HasPrefix(name, "pg_"):
		return errReservedRole(name).WithDetail(`Role names starting with "pg_" are reserved.`)
	case c.Roles.RoleNamed(name) != nil:
		return sqlerr.New(sqlerr.DuplicateObject, `role "%s" already exists`, name)
	}
	return nil
}

func errAltersSuperuser() error {
	return access.Refuse("must be superuser to alter superuser roles or change superuser attribute")
}

// checkManages fails unless the actor may change a role. Any role may change some things about itself.
func (c *Context) checkManages(role *catalog.Role, isOwnToChange bool) error {
	switch {
	case strings.HasPrefix(role.Name, "pg_"):
		return errReservedRole(role.Name).WithDetail("Cannot alter reserved roles.")
	case c.Actor.Superuser:
	case role.Superuser || role.OID != c.Actor.OID && c.leadsToSuperuser(role.OID):
		return errAltersSuperuser()
	case !c.Actor.CreateRole && (!isOwnToChange || role.OID != c.Actor.OID):
		return access.Refuse("permission denied")
	}
	return nil
}

func (c *Context) createRole(n *parse.CreateRoleStmt) error {
	if !c.managesRoles() {
		return access.Refuse("permission denied to create role")
	}
	options, err := readOptions(n.Options)
	if err := cmp.Or(err, c.checkRoleName(n.Role)); err != nil {
		return err
	}
	role := catalog.NewRole(c.Txn.NewOID(), n.Role)
	role.Login = n.StmtType == parse.ROLESTMT_USER
	if err := c.applyRoleOptions(role, options); err != nil {
		return err
	}
	switch {
	case c.Actor.Superuser:
	case role.Superuser:
		return access.Refuse("must be superuser to create superusers")
	case role.Replication || role.BypassRLS:
		return access.Refuse("must be superuser to create replication or bypassrls users")
	}
	c.alterRoles(catalog.Put(role))
	return c.addFirstMemberships(role.OID, options)
}

func (c *Context) alterRole(n *parse.AlterRoleStmt) error {
	options, err := readOptions(n.Options)
	if err != nil {
		return err
	}
	role, err := c.role(n.Role)
	if err != nil {
		return err
	}
	if members := options["rolemembers"]; members != nil { // ALTER GROUP, or ALTER ROLE … USER
		if err := c.changeMembers(role.OID, members.Arg.GetList().Items, n.Action > 0, false); err != nil || len(options) == 1 {
			return err
		}
		role = c.Roles.Role(role.OID)
	}
	switch {
	case c.Actor.Superuser:
	case options["superuser"] != nil:
		return errAltersSuperuser()
	case !role.Superuser && role.Replication || options["isreplication"] != nil || options["bypassrls"] != nil:
		return access.Refuse("must be superuser to alter replication roles, or to change the replication or bypassrls attribute")
	}
	if err := c.checkManages(role, len(options) == 1 && options["password"] != nil); err != nil {
		return err
	}
	role = role.Clone()
	if err := c.applyRoleOptions(role, options); err != nil {
		return err
	}
	if role.OID == catalog.FirstRole && (!role.Superuser || !role.Login) {
		return sqlerr.Unsupported(`taking SUPERUSER or LOGIN from role "%s"`, role.Name)
	}
	c.alterRoles(catalog.Put(role))
	return nil
}

func (c *Context) applyRoleOptions(role *catalog.Role, options namedOptions) (err error) {
	for name, attribute := range map[string]*bool{
		"superuser": &role.Superuser, "inherit": &role.Inherit, "createrole": &role.CreateRole, "createdb": &role.CreateSpace,
		"canlogin": &role.Login, "isreplication": &role.Replication, "bypassrls": &role.BypassRLS,
	} {
		if option := options[name]; option != nil {
			*attribute = option.Arg.GetBoolean().GetBoolval()
		}
	}
	if option := options["connectionlimit"]; option != nil {
		if role.ConnectionLimit = int(option.Arg.GetInteger().GetIval()); role.ConnectionLimit < -1 {
			return sqlerr.New(sqlerr.InvalidParameterValue, "invalid connection limit: %d", role.ConnectionLimit)
		}
	}
	if option := options["validUntil"]; option != nil {
		if role.ValidUntil, err = types.Timestamptz.Parse(c.Style, option.Arg.GetString_().GetSval()); err != nil {
			return err
		}
	}
	if option := options["password"]; option != nil {
		password, isGiven := parse.ValueText(option.Arg)
		if role.Verifier = ""; password != "" {
			role.Verifier, err = access.Verifier(password)
		} else if isGiven {
			c.inform("empty string is not a valid password, clearing password")
		}
	}
	return err
}

func (c *Context) renameRole(old, name string) error {
	role, err := access.FindRole(c.Roles, old)
	switch {
	case err != nil:
		return err
	case role.OID == c.SessionRole:
		return sqlerr.New(sqlerr.FeatureNotSupported, "session user cannot be renamed")
	case role.OID == c.Actor.OID:
		return sqlerr.New(sqlerr.FeatureNotSupported, "current user cannot be renamed")
	}
	if err := cmp.Or(c.checkManages(role, false), c.checkRoleName(name)); err != nil {
		return err
	}
	if role.OID == catalog.FirstRole {
		return sqlerr.Unsupported(`renaming role "%s"`, old)
	}
	role = role.Clone()
	role.Name = name
	c.alterRoles(catalog.Put(role))
	return nil
}

func (c *Context) commentOnRole(name, comment string) error {
	role, err := access.FindRole(c.Roles, name)
	if err == nil {
		err = c.checkManages(role, false)
	}
	if err == nil {
		role = role.Clone()
		role.Comment = comment
		c.alterRoles(catalog.Put(role))
	}
	return err
}

// setForRole runs ALTER ROLE … SET and RESET.
func (c *Context) setForRole(n *parse.AlterRoleSetStmt) error {
	if n.Role == nil {
		return sqlerr.Unsupported("ALTER ROLE ALL")
	}
	role, err := c.role(n.Role)
	if err != nil {
		return err
	}
	if strings.EqualFold(n.Setstmt.Name, catalog.LevelSetting) {
		return c.setLevelSetting(role.OID, n)
	}
	if err := c.checkManages(role, true); err != nil {
		return err
	}
	setting := catalog.Setting{Name: n.Setstmt.Name}
	if n.Database != "" {
		space, err := c.space(n.Database)
		if err != nil {
			return err
		}
		setting.Space = space.OID
	}
	role = role.Clone()
	role.Settings = slices.DeleteFunc(role.Settings, func(old catalog.Setting) bool {
		return old.Space == setting.Space && (n.Setstmt.Kind == parse.VAR_RESET_ALL || strings.EqualFold(old.Name, setting.Name))
	})
	if kind := n.Setstmt.Kind; kind != parse.VAR_RESET_ALL && kind != parse.VAR_RESET && kind != parse.VAR_SET_DEFAULT {
		if setting.Name, setting.Value, err = c.ReadSetting(n.Setstmt); err != nil {
			return err
		}
		role.Settings = append(role.Settings, setting)
	}
	c.alterRoles(catalog.Put(role))
	return nil
}
