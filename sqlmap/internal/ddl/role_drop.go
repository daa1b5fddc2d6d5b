package ddl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// noteRoles adds the roles that some changes refer to, and that can be dropped, to RolesUsed.
func (c *Context) noteRoles(changes []catalog.Change) {
	note := func(role types.OID, grants []catalog.Grant) {
		roles := []types.OID{role}
		for _, g := range grants {
			roles = append(roles, g.Grantee)
		}
		for _, role := range roles {
			if role >= catalog.FirstUserOID && c.Roles.Role(role) != nil && !slices.Contains(c.RolesUsed, role) {
				c.RolesUsed = append(c.RolesUsed, role)
			}
		}
	}
	for _, change := range changes {
		if own := catalog.AccessOf(change.Object); own != nil {
			note(own.Owner, own.Grants)
		}
		switch def := change.Object.(type) {
		case *catalog.DefaultGrants:
			note(def.Role, def.Grants)
		case *catalog.Role:
			for _, membership := range def.MemberOf {
				note(membership.Role, nil)
			}
		case *catalog.SpaceAccess:
			for _, given := range def.Levels {
				note(given.Role, nil)
			}
		}
	}
}

func (c *Context) dropRoles(n *parse.DropRoleStmt) error {
	if !c.managesRoles() {
		return access.Refuse("permission denied to drop role")
	}
	for _, node := range n.Roles {
		if err := c.excuse(c.dropRole(node.GetRoleSpec()), n.MissingOk, sqlerr.UndefinedObject); err != nil {
			return err
		}
	}
	return nil
}

func (c *Context) dropRole(spec *parse.RoleSpec) error {
	if spec.Roletype != parse.ROLESPEC_CSTRING {
		return sqlerr.New(sqlerr.InvalidParameterValue, "cannot use special role specifier in DROP ROLE")
	}
	role, err := c.role(spec)
	switch {
	case err != nil:
		return err
	case role.OID == c.Actor.OID:
		return sqlerr.New(sqlerr.ObjectInUse, "current user cannot be dropped")
	case role.OID == c.SessionRole:
		return sqlerr.New(sqlerr.ObjectInUse, "session user cannot be dropped")
	case role.Superuser && !c.Actor.Superuser:
		return access.Refuse("must be superuser to drop superusers")
	case role.OID < catalog.FirstUserOID:
		return sqlerr.New(sqlerr.DependentObjectsStillExist, "cannot drop role %s because it is required by the database system", role.Name)
	}
	if err := c.SeizeRole(role.OID); err != nil {
		return err
	}
	if uses, err := c.usesOfRole(role.OID); err != nil {
		return err
	} else if len(uses) > 0 {
		return sqlerr.New(sqlerr.DependentObjectsStillExist, `role "%s" cannot be dropped because some objects depend on it`, role.Name).
			WithDetail("%s", strings.Join(uses[:min(len(uses), mostListed)], "\n"))
	}
	for _, member := range c.Roles.Roles() {
		if at := membershipIn(member, role.OID); at >= 0 {
			member = member.Clone()
			member.MemberOf = slices.Delete(member.MemberOf, at, at+1)
			c.alterRoles(catalog.Put(member))
		}
	}
	for _, space := range c.spaces() {
		if levelOf(space, role.OID) != catalog.NoLevel {
			c.setLevel(space, role.OID, catalog.NoLevel)
		}
	}
	c.alterRoles(catalog.Drop(role))
	return nil
}

// usesOfRole describes what a role owns or has privileges on. Of other spaces it gives only a count.
func (c *Context) usesOfRole(role types.OID) (uses []string, err error) {
	for space, contents := range c.Txn.Latest().Spaces {
		if use := useOf(access.OfSpace(c.Roles, space), role); use != "" {
			uses = append(uses, use)
		}
		if space.IsStandby() {
			if contents, err = space.FetchCatalog(c.Context); err != nil {
				return nil, err
			}
		}
		var inside []string
		for _, object := range catalog.All[catalog.Object](contents) {
			_, isSpace := object.(*catalog.SpaceAccess)
			if use := useOf(object, role); use != "" && !isSpace {
				inside = append(inside, use)
			}
		}
		switch {
		case space.Name() == c.Space:
			uses = append(uses, inside...)
		case len(inside) == 1:
			uses = append(uses, "1 object in database "+space.Name())
		case len(inside) > 1:
			uses = append(uses, fmt.Sprintf("%d objects in database %s", len(inside), space.Name()))
		}
	}
	return uses, nil
}

func useOf(object catalog.Object, role types.OID) string {
	if defaults, ok := object.(*catalog.DefaultGrants); ok && (defaults.Role == role || access.Mentions(defaults.Grants, role)) {
		return "default privileges on new " + defaultKinds[defaults.Kind].Noun + "s"
	}
	switch own := catalog.AccessOf(object); {
	case own == nil:
	case own.Owner == role:
		return "owner of " + access.KindOf(object).Noun + " " + access.NameOf(object)
	case access.Mentions(own.Grants, role):
		return "privileges for " + access.KindOf(object).Noun + " " + access.NameOf(object)
	}
	return ""
}

// possessions lists what DROP OWNED and REASSIGN OWNED look at: the objects of this space, and then all spaces.
func (c *Context) possessions() []catalog.Object {
	all := slices.DeleteFunc(catalog.All[catalog.Object](c.Catalog), func(object catalog.Object) bool {
		_, isSpace := object.(*catalog.SpaceAccess)
		return isSpace || catalog.AccessOf(object) == nil
	})
	for _, space := range c.spaces() {
		all = append(all, space)
	}
	return all
}

func (c *Context) formerOwners(specs []*parse.Node, action string) ([]types.OID, error) {
	roles, err := c.ownRoles(specs, action)
	if at := slices.IndexFunc(roles, func(role types.OID) bool { return role < catalog.FirstUserOID }); at >= 0 {
		return nil, sqlerr.New(sqlerr.DependentObjectsStillExist, "cannot %s objects owned by role %s because they are required by the database system",
			action, access.RoleName(c.Roles, roles[at]))
	}
	return roles, err
}

func (c *Context) reassignOwned(n *parse.ReassignOwnedStmt) error {
	roles, err := c.formerOwners(n.Roles, "reassign")
	if err != nil {
		return err
	}
	heir, err := c.role(n.Newrole)
	if err != nil {
		return err
	}
	if !c.Actor.Inherits(heir.OID) {
		return access.Refuse("permission denied to reassign objects")
	}
	for _, object := range c.possessions() {
		if slices.Contains(roles, access.Owner(object)) && !isLinked(object) {
			if err := c.transfer(object, heir); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Context) dropOwned(n *parse.DropOwnedStmt) error {
	roles, err := c.formerOwners(n.Roles, "drop")
	if err != nil {
		return err
	}
	isLeaving := func(g catalog.Grant) bool { return slices.Contains(roles, g.Grantee) }
	var doomed []part
	for _, object := range c.possessions() {
		_, isSpace := object.(*catalog.SpaceAccess)
		switch own := *catalog.AccessOf(object); {
		case slices.Contains(roles, own.Owner):
			if !isSpace {
				doomed = append(doomed, part{oid: object.ID()})
			}
		case slices.ContainsFunc(own.Grants, isLeaving):
			own.Grants = access.Rooted(slices.DeleteFunc(slices.Clone(own.Grants), isLeaving), own.Owner)
			if err := c.setAccess(object, own); err != nil {
				return err
			}
		}
	}
	for _, defaults := range catalog.All[*catalog.DefaultGrants](c.Catalog) {
		if slices.Contains(roles, defaults.Role) {
			doomed = append(doomed, part{oid: defaults.OID})
		} else if slices.ContainsFunc(defaults.Grants, isLeaving) {
			if err := c.putDefaults(*defaults, slices.DeleteFunc(slices.Clone(defaults.Grants), isLeaving)); err != nil {
				return err
			}
		}
	}
	return c.dropParts(doomed, n.Behavior == parse.DROP_CASCADE)
}
