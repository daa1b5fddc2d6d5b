package ddl

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// renamedKind returns the kind of object that a RENAME names first.
func renamedKind(n *parse.RenameStmt) parse.ObjectType {
	switch n.RenameType {
	case parse.OBJECT_COLUMN:
		return n.RelationType
	case parse.OBJECT_TABCONSTRAINT:
		return parse.OBJECT_TABLE
	}
	return n.RenameType
}

func (c *Context) rename(n *parse.RenameStmt) error {
	switch n.RenameType {
	case parse.OBJECT_SCHEMA:
		return c.renameSchema(n.Subname, n.Newname)
	case parse.OBJECT_TYPE:
		enum, err := c.enum(n.Object.GetList().Items)
		if err != nil {
			return err
		}
		return c.move(enum, enum.Schema, n.Newname)
	}
	found, err := c.relationToAlter(n.Relation, renamedKind(n), n.MissingOk)
	switch {
	case found.Member == nil || err != nil:
		return err
	case n.RenameType == parse.OBJECT_COLUMN:
		return c.renameColumn(found, n.Subname, n.Newname)
	case n.RenameType == parse.OBJECT_TABCONSTRAINT && found.kind != parse.OBJECT_TABLE:
		return found.errIsNot(parse.OBJECT_TABLE)
	case n.RenameType == parse.OBJECT_TABCONSTRAINT:
		return c.renameConstraint(found.table().Clone(), n.Subname, n.Newname)
	case found.kind == parse.OBJECT_INDEX:
		return c.renameIndex(found.table().Clone(), found.name, n.Newname)
	}
	schema, _ := found.Path()
	return c.move(found.Member, schema, n.Newname)
}

func (c *Context) renameIndex(def *catalog.Table, old, name string) error {
	index := &def.Indexes[def.Index(old)]
	if c.isTaken(def, name) {
		return errDuplicateRelation(name)
	}
	if err := checkConstraintName(def, name); err != nil && index.IsConstraint() {
		return err
	}
	index.Name = name
	return c.alter(catalog.Put(def))
}

func errNoConstraintFor(table, name string) error {
	return sqlerr.New(sqlerr.UndefinedObject, `constraint "%s" for table "%s" does not exist`, name, table)
}

func (c *Context) renameConstraint(def *catalog.Table, old, name string) error {
	found, exists := findConstraint(def, old)
	switch {
	case !exists:
		return errNoConstraintFor(def.Name, old)
	case found.part.kind == indexPart:
		return c.renameIndex(def, old, name)
	}
	if err := checkConstraintName(def, name); err != nil {
		return err
	}
	*found.name = name
	def.Checks = sortedChecks(def.Checks)
	return c.alter(catalog.Put(def))
}

// withOwnColumns returns a copy of a table or a view whose columns may be changed.
func (r relation) withOwnColumns() (catalog.Member, error) {
	switch def := r.Member.(type) {
	case *catalog.View:
		view := *def
		view.Columns = slices.Clone(view.Columns)
		return &view, nil
	case *catalog.Table:
		if r.kind == parse.OBJECT_TABLE {
			return def.Clone(), nil
		}
	}
	return nil, sqlerr.New(sqlerr.WrongObjectType, `"%s" is not a table or a view`, r.name)
}

func (c *Context) renameColumn(found relation, old, name string) error {
	changed, err := found.withOwnColumns()
	if err != nil {
		return err
	}
	place := columnIn(changed, old)
	if place < 0 {
		return sqlerr.New(sqlerr.UndefinedColumn, `column "%s" does not exist`, old)
	}
	if def, isTable := changed.(*catalog.Table); isTable && slices.Contains(def.Key, place) {
		return errKeyColumn(def, place, "rename")
	} else if isTable {
		err = c.checkNoPatternUses(def)
	}
	if err := cmp.Or(err, checkColumnName(changed, name)); err != nil {
		return err
	}
	bind.ColumnsOf(changed)[place].Name = name
	return c.alterNames(catalog.Put(changed))
}

func (c *Context) setSchema(n *parse.AlterObjectSchemaStmt) error {
	var member catalog.Member
	if n.ObjectType == parse.OBJECT_TYPE {
		enum, err := c.enum(n.Object.GetList().Items)
		if member = enum; err != nil {
			return err
		}
	} else {
		found, err := c.relationToAlter(n.Relation, n.ObjectType, n.MissingOk)
		if member = found.Member; member == nil || err != nil {
			return err
		} else if found.kind == parse.OBJECT_INDEX {
			return sqlerr.New(sqlerr.WrongObjectType, `cannot change schema of index "%s"`, found.name).WithHint("Change the schema of the table instead.")
		}
	}
	if sequence, ok := member.(*catalog.Sequence); ok && sequence.Owner.OID != 0 {
		return c.errLinked(sequence, "cannot move an owned sequence into another schema")
	}
	old, name := member.Path()
	schema, err := c.creationSchema(bind.Relation{Schema: n.Newschema, Name: name, Location: -1}, false)
	switch {
	case err != nil || schema == old:
		return err
	case schema == c.TempSchema || old == c.TempSchema:
		return sqlerr.New(sqlerr.FeatureNotSupported, "cannot move objects into or out of temporary schemas")
	}
	return c.move(member, schema, name)
}

// move gives an object another name or another schema. A table takes its
// indexes and sequences along, and a label that is its name stays its name.
func (c *Context) move(member catalog.Member, schema types.OID, name string) error {
	oldSchema, oldName := member.Path()
	var moved []catalog.Member
	var err error
	switch def := member.(type) {
	case *catalog.Table:
		table := def.Clone()
		if table.Schema, table.Name = schema, name; table.Label == oldName {
			table.Label = name
		}
		moved, err = append(moved, table), c.checkLabel(table)
		for _, owned := range c.Catalog.OwnedSequences(def.OID) {
			if sequence := *owned; schema != oldSchema {
				sequence.Schema, moved = schema, append(moved, &sequence)
			}
		}
	case *catalog.View:
		view := *def
		view.Schema, view.Name, moved = schema, name, append(moved, &view)
	case *catalog.Sequence:
		sequence := *def
		sequence.Schema, sequence.Name, moved = schema, name, append(moved, &sequence)
	case *catalog.Enum:
		moved = append(moved, &catalog.Enum{Schema: schema, Type: enumType(def.Type.OID, def.Type.ArrayOID, name, def.Type.Labels), Comment: def.Comment, Access: def.Access})
	}
	if err := c.checkMovedNames(moved, schema != oldSchema); err != nil {
		return err
	}
	if err != nil {
		return err
	}
	changes := make([]catalog.Change, len(moved))
	for i, object := range moved {
		changes[i] = catalog.Put(object)
	}
	return c.alterNames(changes...)
}

func (c *Context) checkMovedNames(moved []catalog.Member, changesSchema bool) error {
	schema, name := moved[0].Path()
	if !changesSchema && kindOf(moved[0]) == parse.OBJECT_TYPE {
		return c.checkTypeName(schema, name)
	} else if !changesSchema {
		return c.checkRelationName(schema, name)
	}
	for _, object := range moved {
		for _, wanted := range object.Names() {
			if wanted.Schema != schema || c.Catalog.Lookup(wanted) == nil {
				continue
			}
			err := errDuplicateRelation(wanted.Name)
			if wanted.Namespace == catalog.TypeNames {
				err = errDuplicateType(wanted.Name)
			}
			err.Message += ` in schema "` + c.Catalog.SchemaName(schema) + `"`
			return err
		}
	}
	return nil
}
