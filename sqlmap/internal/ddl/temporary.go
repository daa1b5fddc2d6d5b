package ddl

import (
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
)

func (c *Context) checkTemporary() error {
	if !c.Actor.May(catalog.Temporary, c.Actor.Space) {
		return access.Refuse(`permission denied to create temporary tables in database "%s"`, c.Space)
	}
	return nil
}

func (c *Context) makeTempSchema() error {
	if err := c.checkTemporary(); err != nil || c.TempSchema != 0 {
		return err
	}
	schema := &catalog.Schema{OID: c.Txn.NewOID(), Name: c.TempName(), Temporary: true, Access: catalog.Access{Owner: catalog.FirstRole}}
	c.TempSchema = schema.OID
	return c.alter(catalog.Put(schema))
}

// DropTemporary drops the session's own schema, with all that it holds.
func DropTemporary(c *Context) error {
	if c.TempSchema == 0 {
		return nil
	}
	return c.dropOwn([]part{{oid: c.TempSchema}})
}

// dropOwn drops temporary objects. Only this session can have made what depends on them, so others' changes to the catalog do not matter.
func (c *Context) dropOwn(targets []part) error {
	doomed, _ := c.dependencies().follow(targets)
	return c.remove(doomed)
}

// PrepareCommit does to the session's temporary tables what their ON COMMIT says.
func PrepareCommit(c *Context) error {
	var doomed []part
	for _, def := range catalog.All[*catalog.Table](c.Catalog) {
		switch {
		case def.Schema != c.TempSchema:
		case def.OnCommit == catalog.DropTable:
			doomed = append(doomed, part{oid: def.OID})
		case def.OnCommit == catalog.DeleteRows && c.hasRows(def):
			if err := c.checkEmptiable(def); err != nil {
				return err
			}
			if err := c.Txn.Truncate(c.Context, def); err != nil {
				return err
			}
		}
	}
	if len(doomed) == 0 {
		return nil
	}
	return c.dropOwn(doomed)
}

func (c *Context) checkEmptiable(parent *catalog.Table) error {
	for _, user := range c.dependencies()[part{oid: parent.OID}] {
		if child := c.Catalog.Table(user.oid); user.kind == foreignKeyPart && child.OnCommit == catalog.PreserveRows {
			return sqlerr.New(sqlerr.FeatureNotSupported, "unsupported ON COMMIT and foreign key combination").
				WithDetail(`Table "%s" references "%s", but they do not have the same ON COMMIT setting.`, child.Name, parent.Name)
		}
	}
	return nil
}
