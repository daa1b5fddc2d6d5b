package ddl

import (
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func membershipIn(member *catalog.Role, group types.OID) int {
	return slices.IndexFunc(member.MemberOf, func(m catalog.Membership) bool { return m.Role == group })
}

// grantRoles runs GRANT role TO and REVOKE role FROM.
func (c *Context) grantRoles(n *parse.GrantRoleStmt) error {
	admin := false
	for _, node := range n.Opt {
		option := node.GetDefElem()
		if option.Defname != "admin" {
			return sqlerr.Unsupported("the %s option of a membership", strings.ToUpper(option.Defname)).At(option.Location)
		}
		admin = !n.IsGrant || option.Arg.GetBoolean().GetBoolval()
	}
	if n.Grantor != nil && !c.Actor.Superuser { // which may name any, as a dump does
		if err := c.checkGrantor(n.Grantor); err != nil {
			return err
		}
	}
	for _, node := range n.GrantedRoles {
		if len(node.GetAccessPriv().Cols) > 0 {
			return sqlerr.New(sqlerr.InvalidGrantOperation, "column names cannot be included in GRANT/REVOKE ROLE")
		}
		group, err := access.FindRole(c.Roles, node.GetAccessPriv().PrivName)
		if err != nil {
			return err
		}
		if err := c.changeMembers(group.OID, n.GranteeRoles, n.IsGrant, admin); err != nil {
			return err
		}
	}
	return nil
}

// addFirstMemberships does what IN ROLE, ADMIN and ROLE say in CREATE ROLE.
func (c *Context) addFirstMemberships(role types.OID, options namedOptions) error {
	list := func(name string) []*parse.Node { return options[name].GetArg().GetList().GetItems() }
	groups, err := c.roleOIDs(list("addroleto"), false)
	for i := 0; err == nil && i < len(groups); i++ {
		if err = c.checkAdministers(groups[i]); err == nil {
			err = c.addMember(c.Roles.Role(groups[i]), c.Roles.Role(role), false)
		}
	}
	if err == nil {
		err = c.changeMembers(role, list("adminmembers"), true, true)
	}
	if err == nil {
		err = c.changeMembers(role, list("rolemembers"), true, false)
	}
	return err
}

// leadsToSuperuser reports whether a role is a superuser, or may SET ROLE to one.
func (c *Context) leadsToSuperuser(role types.OID) bool {
	member := access.NewActor(c.Roles, role, c.Actor.Space)
	return slices.ContainsFunc(c.Roles.Roles(), func(other *catalog.Role) bool { return other.Superuser && member.IsMember(other.OID) })
}

// checkAdministers fails unless the actor may choose a role's members.
func (c *Context) checkAdministers(group types.OID) error {
	switch {
	case c.Actor.Superuser:
	case c.leadsToSuperuser(group):
		return access.Refuse("must be superuser to alter superusers")
	case !c.Actor.CreateRole && !c.Actor.Administers(group):
		return access.Refuse(`must have admin option on role "%s"`, access.RoleName(c.Roles, group))
	}
	return nil
}

// changeMembers adds or removes members. With admin it adds that option too, or removes that alone.
func (c *Context) changeMembers(group types.OID, specs []*parse.Node, adds, admin bool) error {
	members, err := c.roleOIDs(specs, false)
	if err == nil && len(members) > 0 {
		err = c.checkAdministers(group)
	}
	for i := 0; err == nil && i < len(members); i++ {
		if adds {
			err = c.addMember(c.Roles.Role(group), c.Roles.Role(members[i]), admin)
		} else {
			c.removeMember(c.Roles.Role(group), c.Roles.Role(members[i]), admin)
		}
	}
	return err
}

func (c *Context) addMember(group, member *catalog.Role, admin bool) error {
	at := membershipIn(member, group.OID)
	switch {
	case group.OID == catalog.SpaceOwner:
		return sqlerr.New(sqlerr.InvalidGrantOperation, `role "%s" cannot have explicit members`, group.Name)
	case strings.HasPrefix(member.Name, "pg_"):
		return sqlerr.Unsupported(`making the built-in role "%s" a member of another`, member.Name)
	case access.NewActor(c.Roles, group.OID, c.Actor.Space).IsMember(member.OID):
		return sqlerr.New(sqlerr.InvalidGrantOperation, `role "%s" is a member of role "%s"`, group.Name, member.Name)
	case at >= 0 && (!admin || member.MemberOf[at].Admin):
		c.inform(`role "%s" is already a member of role "%s"`, member.Name, group.Name)
		return nil
	}
	member = member.Clone()
	if made := (catalog.Membership{Role: group.OID, Grantor: c.Actor.OID, Admin: admin}); at >= 0 {
		member.MemberOf[at] = made
	} else {
		member.MemberOf = append(member.MemberOf, made)
	}
	c.alterRoles(catalog.Put(member))
	return nil
}

func (c *Context) removeMember(group, member *catalog.Role, onlyAdmin bool) {
	at := membershipIn(member, group.OID)
	if at < 0 {
		c.Warn(sqlerr.Warning, `role "%s" is not a member of role "%s"`, member.Name, group.Name)
		return
	}
	member = member.Clone()
	if member.MemberOf[at].Admin = false; !onlyAdmin {
		member.MemberOf = slices.Delete(member.MemberOf, at, at+1)
	}
	c.alterRoles(catalog.Put(member))
}

// grantLevel runs GRANT ROLE and REVOKE ROLE.
func (c *Context) grantLevel(n *parse.GrantStmt) error {
	level, err := findLevel(n.Privileges[0].GetAccessPriv().PrivName)
	switch {
	case err != nil:
		return err
	case n.GrantOption || n.Grantor != nil:
		return sqlerr.New(sqlerr.SyntaxError, "GRANT ROLE takes neither GRANT OPTION nor GRANTED BY")
	}
	roles, err := c.roleOIDs(n.Grantees, false)
	if err != nil {
		return err
	}
	for _, spaceName := range parse.Names(n.Objects) {
		for _, role := range roles {
			if err := c.changeLevel(spaceName, role, level, n.IsGrant); err != nil {
				return err
			}
		}
	}
	return nil
}

func findLevel(name string) (catalog.Level, error) {
	if at := slices.Index(catalog.LevelNames, name); at > 0 {
		return catalog.Level(at), nil
	}
	return catalog.NoLevel, sqlerr.New(sqlerr.UndefinedObject, `space role "%s" does not exist`, name).WithHint("Use guest, user, dba or admin.")
}

// setLevelSetting runs ALTER ROLE … IN DATABASE for catalog.LevelSetting, as GRANT ROLE or REVOKE ROLE.
func (c *Context) setLevelSetting(role types.OID, n *parse.AlterRoleSetStmt) (err error) {
	level := catalog.NoLevel
	switch args := n.Setstmt.Args; {
	case n.Database == "" || len(args) > 1 || n.Setstmt.Kind == parse.VAR_SET_CURRENT:
		return sqlerr.New(sqlerr.InvalidParameterValue, `parameter "%s" takes IN DATABASE and one value`, catalog.LevelSetting)
	case len(args) == 1:
		name, _ := parse.ValueText(args[0])
		if level, err = findLevel(name); err != nil {
			return err
		}
	}
	return c.changeLevel(n.Database, role, level, true)
}

func (c *Context) changeLevel(spaceName string, role types.OID, level catalog.Level, gives bool) error {
	space, err := c.space(spaceName)
	if err != nil {
		return err
	}
	switch old, isOwner := levelOf(space, role), c.Actor.Owns(space); {
	case !isOwner && c.Actor.LevelIn(space) < catalog.Admin:
		return access.Refuse("must be owner or admin of space %s", space.Name)
	case !isOwner && max(level, old) == catalog.Admin:
		return access.Refuse("must be owner of space %s to grant or revoke admin", space.Name)
	case gives:
		c.setLevel(space, role, level)
	case old == level:
		c.setLevel(space, role, catalog.NoLevel)
	default:
		c.Warn(sqlerr.PrivilegeNotRevoked, `role "%s" does not have %s on space "%s"`, access.RoleName(c.Roles, role), catalog.LevelNames[level], space.Name)
	}
	return nil
}

func levelOf(space *catalog.SpaceAccess, role types.OID) catalog.Level {
	if at := slices.IndexFunc(space.Levels, func(g catalog.LevelGrant) bool { return g.Role == role }); at >= 0 {
		return space.Levels[at].Level
	}
	return catalog.NoLevel
}

func (c *Context) setLevel(space *catalog.SpaceAccess, role types.OID, level catalog.Level) {
	space = new(*space)
	space.Levels = slices.DeleteFunc(slices.Clone(space.Levels), func(g catalog.LevelGrant) bool { return g.Role == role })
	if level != catalog.NoLevel {
		space.Levels = append(space.Levels, catalog.LevelGrant{Role: role, Level: level})
	}
	c.alterRoles(catalog.Put(space))
}
