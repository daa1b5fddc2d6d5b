package ddl

import (
	"cmp"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (c *Context) checkSchemaName(name string) error {
	switch {
	case strings.HasPrefix(name, "pg_"):
		return sqlerr.New(sqlerr.ReservedName, `unacceptable schema name "%s"`, name).WithDetail(`The prefix "pg_" is reserved for system schemas.`)
	case c.Catalog.Schema(name) != nil:
		return sqlerr.New(sqlerr.DuplicateSchema, `schema "%s" already exists`, name)
	}
	return nil
}

func (c *Context) createSchema(n *parse.CreateSchemaStmt) error {
	if len(n.SchemaElts) > 0 {
		return sqlerr.Unsupported("CREATE SCHEMA with statements inside it")
	}
	owner, err := c.role(cmp.Or(n.Authrole, &parse.RoleSpec{Roletype: parse.ROLESPEC_CURRENT_USER}))
	if err != nil {
		return err
	}
	name := cmp.Or(n.Schemaname, owner.Name)
	if c.isStandInSchema(name) {
		return c.checkAlters(c.Catalog.TaglessVertices())
	}
	if err := cmp.Or(c.Actor.Check(catalog.Create, c.Actor.Space), c.Actor.CheckMayBecome(owner), c.checkSchemaName(name)); err != nil {
		return c.excuse(err, n.IfNotExists, sqlerr.DuplicateSchema)
	}
	schema := &catalog.Schema{OID: c.Txn.NewOID(), Name: name}
	schema.Access = c.firstAccess(schema, owner.OID)
	return c.alter(catalog.Put(schema))
}

func isSystemSchema(schema *catalog.Schema) bool {
	return schema.Temporary || schema.OID < catalog.FirstUserOID && schema.OID != catalog.PublicSchema
}

// ownSchema returns a schema that the statement may change.
func (c *Context) ownSchema(name string) (*catalog.Schema, error) {
	switch schema := c.Catalog.Schema(name); {
	case schema == nil:
		return nil, bind.ErrNoSchema(name)
	case isSystemSchema(schema):
		return nil, sqlerr.New(sqlerr.DependentObjectsStillExist, "cannot change or drop schema %s because it is required by the database system", name)
	default:
		return schema, c.checkAlters(schema)
	}
}

func (c *Context) renameSchema(old, name string) error {
	schema, err := c.ownSchema(old)
	if err := cmp.Or(err, c.Actor.Check(catalog.Create, c.Actor.Space), c.checkSchemaName(name)); err != nil {
		return err
	}
	renamed := *schema
	renamed.Name = name
	return c.alterNames(catalog.Put(&renamed))
}

// schemaOrType finds an object that is no relation.
func (c *Context) schemaOrType(kind parse.ObjectType, name *parse.Node) (catalog.Object, error) {
	switch {
	case kind == parse.OBJECT_SCHEMA:
		return c.ownSchema(name.GetString_().GetSval())
	case name.GetTypeName() != nil:
		return c.enum(name.GetTypeName().Names)
	}
	return c.enum(name.GetList().GetItems())
}
