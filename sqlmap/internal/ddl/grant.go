package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

var grantKinds = map[parse.ObjectType]*access.Kind{
	parse.OBJECT_TABLE: access.Tables, parse.OBJECT_SEQUENCE: access.Sequences, parse.OBJECT_SCHEMA: access.Schemas,
	parse.OBJECT_TYPE: access.Types, parse.OBJECT_DATABASE: access.Spaces,
	parse.OBJECT_FUNCTION: access.Functions, parse.OBJECT_PROCEDURE: access.Functions, parse.OBJECT_ROUTINE: access.Functions,
}

// grantChange is what a GRANT or REVOKE does to each of its objects.
type grantChange struct {
	*parse.GrantStmt
	grantees []types.OID
	// named is 0 for ALL PRIVILEGES.
	named catalog.Privileges
}

func (c *Context) checkGrantor(spec *parse.RoleSpec) error {
	grantor, err := c.role(spec)
	if err == nil && grantor.OID != c.Actor.OID {
		err = sqlerr.New(sqlerr.FeatureNotSupported, "grantor must be current user")
	}
	return err
}

func (c *Context) readGrant(n *parse.GrantStmt) (change grantChange, err error) {
	kind := grantKinds[n.Objtype]
	if change.GrantStmt = n; kind == nil {
		return change, sqlerr.Unsupported("a privilege on a %s", strings.ToLower(strings.TrimPrefix(n.Objtype.String(), "OBJECT_")))
	}
	if n.Grantor != nil {
		if err := c.checkGrantor(n.Grantor); err != nil {
			return change, err
		}
	}
	for _, node := range n.Privileges {
		given := node.GetAccessPriv()
		switch privilege := access.Named(given.PrivName); {
		case len(given.Cols) > 0:
			return change, sqlerr.Unsupported("a privilege on columns").WithHint("Create a view of those columns, and grant on that.")
		case privilege == 0:
			return change, sqlerr.New(sqlerr.SyntaxError, `unrecognized privilege type "%s"`, given.PrivName)
		case privilege&kind.All == 0 && (kind != access.Tables || privilege != catalog.Usage): // ON TABLE may name a sequence
			return change, errInapplicable(privilege, kind)
		default:
			change.named |= privilege
		}
	}
	change.grantees, err = c.roleOIDs(n.Grantees, true)
	if err == nil && n.IsGrant && n.GrantOption && slices.Contains(change.grantees, catalog.Public) {
		err = sqlerr.New(sqlerr.InvalidGrantOperation, "grant options can only be granted to roles")
	}
	return change, err
}

// errInapplicable is nil if a kind has all of some privileges.
func errInapplicable(privileges catalog.Privileges, kind *access.Kind) error {
	for _, name := range access.Each(privileges &^ kind.All) {
		return sqlerr.New(sqlerr.InvalidGrantOperation, "invalid privilege type %s for %s", name, strings.Replace(kind.Noun, "table", "relation", 1))
	}
	return nil
}

func (g grantChange) apply(grants []catalog.Grant, grantor types.OID, privileges catalog.Privileges) []catalog.Grant {
	for _, grantee := range g.grantees {
		item := catalog.Grant{Grantee: grantee, Grantor: grantor}
		if g.GrantOption {
			item.Options = privileges
		}
		if g.IsGrant || !g.GrantOption {
			item.Privileges = privileges
		}
		if g.IsGrant {
			grants = access.With(grants, item)
		} else {
			grants = access.Without(grants, item)
		}
	}
	return grants
}

func (c *Context) grant(n *parse.GrantStmt) error {
	if c.Statement.Graph.GrantsLevel {
		return c.grantLevel(n)
	}
	change, err := c.readGrant(n)
	if err != nil {
		return err
	}
	for _, node := range n.Objects {
		objects, err := c.grantTargets(n, node)
		for i := 0; err == nil && i < len(objects); i++ {
			err = c.grantOn(objects[i], change)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *Context) grantTargets(n *parse.GrantStmt, node *parse.Node) (_ []catalog.Object, err error) {
	var object catalog.Object
	switch name := node.GetString_().GetSval(); {
	case n.Targtype == parse.ACL_TARGET_ALL_IN_SCHEMA:
		return c.allInSchema(name, n.Objtype)
	case n.Objtype == parse.OBJECT_DATABASE:
		object, err = c.space(name)
	case n.Objtype == parse.OBJECT_SCHEMA:
		object, err = c.grantableSchema(name)
	case n.Objtype == parse.OBJECT_TYPE:
		object, err = c.findEnum(node.GetList().Items)
	case node.GetRangeVar() != nil:
		object, err = c.grantableRelation(bind.RelationOf(node.GetRangeVar()), n.Objtype)
	default:
		err = sqlerr.Unsupported("a privilege on a built-in function")
	}
	return []catalog.Object{object}, err
}

func (c *Context) grantableSchema(name string) (*catalog.Schema, error) {
	switch schema := c.Catalog.Schema(name); {
	case schema == nil:
		return nil, bind.ErrNoSchema(name)
	case isSystemSchema(schema):
		return nil, sqlerr.Unsupported(`changing the privileges on system schema "%s"`, name)
	default:
		return schema, nil
	}
}

func (c *Context) allInSchema(name string, kind parse.ObjectType) (objects []catalog.Object, err error) {
	schema, err := c.grantableSchema(name)
	if err != nil {
		return nil, err
	}
	for _, member := range catalog.All[catalog.Member](c.Catalog) {
		if in, _ := member.Path(); in == schema.OID && (kindOf(member) == kind || kindOf(member) == parse.OBJECT_VIEW && kind == parse.OBJECT_TABLE) {
			objects = append(objects, member)
		}
	}
	return objects, c.Actor.Check(catalog.Usage, schema)
}

// grantableRelation takes graph_vertices for the table of tagless vertices.
func (c *Context) grantableRelation(name bind.Relation, kind parse.ObjectType) (catalog.Object, error) {
	object, _ := c.Lookup(name) // findRelation reports a bad name
	if _, ok := object.(*plan.SystemRelation); object != nil && object.ID() == catalog.GraphVerticesOID {
		return c.Catalog.TaglessVertices(), nil
	} else if ok {
		return nil, sqlerr.Unsupported(`changing the privileges on system relation "%s"`, name.Name)
	}
	switch found, err := c.findRelation(name); {
	case err != nil:
		return nil, err
	case found.kind == parse.OBJECT_INDEX:
		return nil, sqlerr.New(sqlerr.WrongObjectType, `"%s" is an index`, name.Name)
	case kind == parse.OBJECT_SEQUENCE && found.kind != kind:
		return nil, found.errIsNot(kind)
	default:
		return found.Member, nil
	}
}

func (c *Context) grantOn(object catalog.Object, change grantChange) error {
	kind, owner := access.KindOf(object), access.Owner(object)
	if err := errInapplicable(change.named, kind); err != nil {
		return err
	}
	grantor, able := c.Actor.Grantor(object, cmp.Or(change.named, kind.All))
	if able == 0 && !c.Actor.May(kind.All, object) {
		return access.ErrDenied(object)
	}
	code, outcome := sqlerr.PrivilegeNotGranted, "were granted"
	if !change.IsGrant {
		code, outcome = sqlerr.PrivilegeNotRevoked, "could be revoked"
	}
	if able == 0 {
		c.Warn(code, `no privileges %s for "%s"`, outcome, access.NameOf(object))
		return nil
	} else if change.named&^able != 0 {
		c.Warn(code, `not all privileges %s for "%s"`, outcome, access.NameOf(object))
	}
	grants := change.apply(access.Grants(object), grantor, able)
	rooted := access.Rooted(grants, owner)
	if !access.Same(grants, rooted) && change.Behavior != parse.DROP_CASCADE {
		return sqlerr.New(sqlerr.DependentObjectsStillExist, "dependent privileges exist").WithHint("Use CASCADE to revoke them too.")
	}
	return c.setAccess(object, catalog.Access{Owner: owner, Grants: rooted})
}
