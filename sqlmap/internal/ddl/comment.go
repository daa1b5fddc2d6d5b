package ddl

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (c *Context) comment(n *parse.CommentStmt) error {
	var object catalog.Object
	var text *string
	var err error
	switch n.Objtype {
	case parse.OBJECT_ROLE:
		return c.commentOnRole(n.Object.GetString_().GetSval(), n.Comment)
	case parse.OBJECT_SCHEMA, parse.OBJECT_TYPE:
		if object, err = c.schemaOrType(n.Objtype, n.Object); err == nil {
			object, text = commentOf(object)
		}
	case parse.OBJECT_TABLE, parse.OBJECT_VIEW, parse.OBJECT_SEQUENCE, parse.OBJECT_INDEX:
		object, text, err = c.commentOfRelation(n)
	case parse.OBJECT_COLUMN, parse.OBJECT_TABCONSTRAINT:
		object, text, err = c.commentInRelation(n)
	default:
		err = sqlerr.Unsupported("COMMENT ON %s", strings.TrimPrefix(n.Objtype.String(), "OBJECT_"))
	}
	if err != nil {
		return err
	}
	*text = n.Comment
	return c.alter(catalog.Put(object))
}

// commentOf returns a copy of an object, and its comment to be set.
func commentOf(object catalog.Object) (catalog.Object, *string) {
	switch def := object.(type) {
	case *catalog.Schema:
		schema := *def
		return &schema, &schema.Comment
	case *catalog.Enum:
		enum := *def
		return &enum, &enum.Comment
	case *catalog.View:
		view := *def
		return &view, &view.Comment
	case *catalog.Sequence:
		sequence := *def
		return &sequence, &sequence.Comment
	}
	table := object.(*catalog.Table).Clone()
	return table, &table.Comment
}

func (c *Context) commentOfRelation(n *parse.CommentStmt) (catalog.Object, *string, error) {
	name, err := nameIn(n.Object)
	if err != nil {
		return nil, nil, err
	}
	found, err := c.relation(name)
	switch {
	case err != nil:
		return nil, nil, err
	case found.kind != n.Objtype:
		return nil, nil, found.errIsNot(n.Objtype)
	case found.kind == parse.OBJECT_INDEX:
		def := found.table().Clone()
		return def, &def.Indexes[def.Index(found.name)].Comment, nil
	}
	object, text := commentOf(found.Member)
	return object, text, nil
}

// commentInRelation is commentOf for a column or a constraint.
func (c *Context) commentInRelation(n *parse.CommentStmt) (catalog.Object, *string, error) {
	parts := parse.Names(n.Object.GetList().Items)
	if len(parts) < 2 {
		return nil, nil, sqlerr.New(sqlerr.SyntaxError, "column name must be qualified")
	}
	own := parts[len(parts)-1]
	name, err := bind.RelationFrom(parts[:len(parts)-1], -1)
	if err != nil {
		return nil, nil, err
	}
	found, err := c.relation(name)
	if err != nil {
		return nil, nil, err
	}
	changed, err := found.withOwnColumns()
	if err != nil {
		return nil, nil, err
	}
	if n.Objtype == parse.OBJECT_COLUMN {
		if place := columnIn(changed, own); place >= 0 {
			return changed, &bind.ColumnsOf(changed)[place].Comment, nil
		}
		return nil, nil, errNoColumn(name.String(), own)
	}
	if def, isTable := changed.(*catalog.Table); isTable {
		if named, exists := findConstraint(def, own); exists {
			return def, named.comment, nil
		}
	}
	return nil, nil, errNoConstraintFor(found.name, own)
}
