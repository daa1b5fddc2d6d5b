package ddl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (c *Context) dropTables(n *parse.DropStmt) error {
	var doomed []*catalog.Table
	for _, object := range n.Objects {
		name, err := bind.RelationFrom(parse.Names(object.GetList().Items), -1)
		if err != nil {
			return err
		}
		def, err := c.Table(name)
		switch wanted := map[string]catalog.Kind{"tag": catalog.Tag, "edge": catalog.Edge}[c.Statement.Graph.Noun]; {
		case sqlerr.Is(err, sqlerr.UndefinedTable) && n.MissingOk:
			c.skip(sqlerr.SuccessfulCompletion, `table "%s" does not exist`, name.Name)
			continue
		case sqlerr.Is(err, sqlerr.UndefinedTable):
			return sqlerr.New(sqlerr.UndefinedTable, `table "%s" does not exist`, name.Name)
		case err != nil:
			return err
		case wanted != catalog.Plain && def.Kind != wanted:
			return sqlerr.New(sqlerr.WrongObjectType, `"%s" is no %s`, def.Name, kindName(wanted)).WithHint("Use DROP TABLE to remove a table of any kind.")
		}
		if err := c.Txn.Seize(c.Context, def); err != nil {
			return err
		}
		doomed = append(doomed, def)
	}
	changes, err := c.dropReferences(doomed, n.Behavior == parse.DROP_CASCADE)
	if err != nil {
		return err
	}
	for _, def := range doomed {
		changes = append(changes, catalog.Drop(def))
	}
	return c.alter(changes...)
}

// dropReferences returns the changes that remove other tables' foreign keys to some tables, if cascade allows them.
func (c *Context) dropReferences(doomed []*catalog.Table, cascade bool) (changes []catalog.Change, err error) {
	var reasons []string
	for _, child := range catalog.All[*catalog.Table](c.Catalog) {
		changed := *child
		changed.ForeignKeys = slices.DeleteFunc(slices.Clone(child.ForeignKeys), func(key catalog.ForeignKey) bool {
			parent := c.Catalog.Table(key.Parent)
			if !slices.Contains(doomed, parent) || slices.Contains(doomed, child) {
				return false
			}
			if reasons = append(reasons, fmt.Sprintf("constraint %s on table %s depends on table %s", key.Name, child.Name, parent.Name)); cascade {
				c.Notice(sqlerr.New(sqlerr.SuccessfulCompletion, "drop cascades to constraint %s on table %s", key.Name, child.Name))
			}
			return true
		})
		if len(changed.ForeignKeys) < len(child.ForeignKeys) {
			changes = append(changes, catalog.Put(&changed))
		}
	}
	if len(reasons) == 0 || cascade {
		return changes, nil
	}
	refusal := sqlerr.New(sqlerr.DependentObjectsStillExist, "cannot drop desired object(s) because other objects depend on them")
	if len(doomed) == 1 {
		refusal.Message = fmt.Sprintf("cannot drop table %s because other objects depend on it", doomed[0].Name)
	}
	return nil, refusal.WithDetail("%s", strings.Join(reasons, "\n")).WithHint("Use DROP ... CASCADE to drop the dependent objects too.")
}
