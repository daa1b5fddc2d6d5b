package ddl

import (
	"fmt"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (c *Context) spaces() (all []*catalog.SpaceAccess) {
	for space := range c.Txn.Snapshot().Spaces {
		all = append(all, access.OfSpace(c.Roles, space))
	}
	return all
}

func (c *Context) space(name string) (*catalog.SpaceAccess, error) {
	for _, space := range c.spaces() {
		if space.Name == name {
			return space, nil
		}
	}
	return nil, sqlerr.New(sqlerr.InvalidCatalogName, `database "%s" does not exist`, name)
}

// checkAlters fails unless the actor may change an object. Dropping is also open to the owner of its schema.
func (c *Context) checkAlters(object catalog.Object) error {
	if c.Actor.MayAlter(object) {
		return nil
	}
	if member, ok := object.(catalog.Member); ok {
		_, drops := c.Statement.Tree.(*parse.DropStmt)
		if schema, _ := member.Path(); drops && c.Actor.Owns(c.Catalog.Object(schema)) {
			return nil
		}
	}
	return access.ErrNotOwner(object)
}

// giveOwner sets the Access of an object that the statement has just made. A column's sequence is its table's owner's.
func (c *Context) giveOwner(object catalog.Object) error {
	own := catalog.AccessOf(object)
	if own == nil || own.Owner != 0 {
		return nil
	}
	if _, err := access.FindRole(c.Roles, c.Actor.Name); err != nil {
		return err
	}
	owner := c.Actor.OID
	if sequence, ok := object.(*catalog.Sequence); ok && c.Catalog.Table(sequence.Owner.OID) != nil {
		owner = c.Catalog.Table(sequence.Owner.OID).Access.Owner
	}
	*own = c.firstAccess(object, owner)
	return nil
}

func (c *Context) setAccess(object catalog.Object, next catalog.Access) error {
	change := catalog.Put(catalog.WithAccess(object, next))
	if _, isSpace := object.(*catalog.SpaceAccess); isSpace {
		c.alterRoles(change)
		return nil
	}
	return c.alter(change)
}

// setOwner runs ALTER … OWNER TO for what is no relation.
func (c *Context) setOwner(n *parse.AlterOwnerStmt) (err error) {
	var object catalog.Object
	switch name := n.Object.GetString_().GetSval(); {
	case n.ObjectType == parse.OBJECT_DATABASE:
		object, err = c.space(name)
	case c.isStandInSchema(name) && c.isSpaceOwner(n.Newowner):
		return nil
	default:
		object, err = c.schemaOrType(n.ObjectType, n.Object)
	}
	if err != nil {
		return err
	}
	return c.changeOwner(object, n.Newowner)
}

func isLinked(object catalog.Object) bool {
	sequence, ok := object.(*catalog.Sequence)
	return ok && sequence.Owner.OID != 0
}

func (c *Context) changeOwner(object catalog.Object, spec *parse.RoleSpec) error {
	owner, err := c.role(spec)
	switch {
	case err != nil || owner.OID == access.Owner(object):
		return err
	case isLinked(object):
		return c.errLinked(object.(*catalog.Sequence), fmt.Sprintf(`cannot change owner of sequence "%s"`, access.NameOf(object)))
	}
	return c.transfer(object, owner)
}

// checkTransfer ensures that an object ends up where its new owner could have made it.
func (c *Context) checkTransfer(object catalog.Object, owner *catalog.Role) error {
	if !c.Actor.Owns(object) {
		return access.ErrNotOwner(object)
	}
	if err := c.Actor.CheckMayBecome(owner); err != nil || c.Actor.Superuser {
		return err
	}
	switch def := object.(type) {
	case catalog.Member:
		schema, _ := def.Path()
		return c.Actor.As(owner.OID).Check(catalog.Create, c.Catalog.Object(schema))
	case *catalog.Schema:
		return c.Actor.Check(catalog.Create, c.Actor.Space)
	}
	if !c.Actor.CreateSpace {
		return access.Refuse("permission denied to change owner of database")
	}
	return nil
}

// transfer gives an object to another role. A table takes its sequences along.
func (c *Context) transfer(object catalog.Object, owner *catalog.Role) error {
	if err := c.checkTransfer(object, owner); err != nil {
		return err
	}
	moved := []catalog.Object{object}
	for _, sequence := range c.Catalog.OwnedSequences(object.ID()) {
		moved = append(moved, sequence)
	}
	for _, object := range moved {
		if err := c.setAccess(object, access.Transferred(*catalog.AccessOf(object), owner.OID)); err != nil {
			return err
		}
	}
	return nil
}
