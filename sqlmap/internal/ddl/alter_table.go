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

// The passes in which the commands of one ALTER TABLE run, as in PostgreSQL.
const (
	dropPass = iota
	retypePass
	addColumnPass
	notNullPass
	addKeyPass
	lastPass
)

func passOf(cmd *parse.AlterTableCmd) int {
	switch kind := cmd.Def.GetConstraint().GetContype(); cmd.Subtype {
	case parse.AT_DropColumn, parse.AT_DropConstraint, parse.AT_DropNotNull, parse.AT_DropIdentity, parse.AT_DropExpression:
		return dropPass
	case parse.AT_ColumnDefault:
		if cmd.Def == nil {
			return dropPass
		}
	case parse.AT_AlterColumnType:
		return retypePass
	case parse.AT_AddColumn:
		return addColumnPass
	case parse.AT_SetNotNull:
		return notNullPass
	case parse.AT_AddConstraint:
		if kind == parse.CONSTR_PRIMARY || kind == parse.CONSTR_UNIQUE {
			return addKeyPass
		}
	}
	return lastPass
}

func (c *Context) alterRelation(n *parse.AlterTableStmt) error {
	if n.Relation == nil || n.Objtype == parse.OBJECT_TYPE {
		return sqlerr.Unsupported("a composite type")
	}
	if n.Objtype == parse.OBJECT_TABLE && c.isStandIn(bind.RelationOf(n.Relation)) {
		return c.alterStandIn(n)
	}
	found, err := c.relationToAlter(n.Relation, n.Objtype, n.MissingOk)
	if found.Member == nil || err != nil {
		return err
	}
	var passes [lastPass + 1][]*parse.AlterTableCmd
	for _, node := range n.Cmds {
		switch cmd := node.GetAlterTableCmd(); {
		case cmd.Subtype == parse.AT_ChangeOwner && found.kind == parse.OBJECT_INDEX: // it is its table's owner's
			_, err = c.role(cmd.Newowner)
		case cmd.Subtype == parse.AT_ChangeOwner:
			err = c.changeOwner(c.Catalog.Object(found.ID()), cmd.Newowner)
		case cmd.Subtype == parse.AT_SetTableSpace:
			err = checkTablespace(cmd.Name)
		case found.kind == parse.OBJECT_TABLE:
			passes[passOf(cmd)] = append(passes[passOf(cmd)], cmd)
		case found.kind == parse.OBJECT_INDEX && (cmd.Subtype == parse.AT_SetRelOptions || cmd.Subtype == parse.AT_ResetRelOptions):
			err = checkStorageOptions(cmd.Def.GetList().Items...)
		case n.Objtype == parse.OBJECT_TABLE && cmd.Subtype != parse.AT_ColumnDefault:
			err = found.errIsNot(parse.OBJECT_TABLE)
		default:
			err = sqlerr.Unsupported("this change to %s", withArticle(found.kind))
		}
		if err != nil {
			return err
		}
	}
	for pass, cmds := range passes {
		if err := c.runPass(found.ID(), pass, cmds); err != nil {
			return err
		}
	}
	return nil
}

func (c *Context) runPass(table types.OID, pass int, cmds []*parse.AlterTableCmd) error {
	if len(cmds) == 0 {
		return nil
	}
	if err := c.take(c.Catalog.Table(table)); err != nil {
		return err
	}
	if pass == retypePass {
		return c.retypeColumns(c.Catalog.Table(table), cmds)
	}
	for _, cmd := range cmds {
		if err := c.alterTable(c.Catalog.Table(table).Clone(), cmd); err != nil {
			return err
		}
	}
	return nil
}

// alterTable runs one command, given a copy of the table that it may change.
func (c *Context) alterTable(def *catalog.Table, cmd *parse.AlterTableCmd) (err error) {
	switch cmd.Subtype {
	case parse.AT_AddColumn:
		return c.addColumnToRows(def, cmd.Def.GetColumnDef(), cmd.MissingOk)
	case parse.AT_DropColumn:
		return c.dropColumn(def, cmd)
	case parse.AT_DropConstraint:
		if cmd.Name != catalog.LabelCheck || def.Kind == catalog.Plain || def.Label == def.Name {
			return c.dropConstraint(def, cmd)
		}
		def.Label = def.Name
		err = c.checkLabel(def)
	case parse.AT_AddConstraint:
		if label := spelledLabel(def, cmd.Def.GetConstraint()); label != "" {
			def.Label = label
			err = c.checkLabel(def)
		} else {
			err = c.addConstraint(def, constraint{Constraint: cmd.Def.GetConstraint()})
		}
	case parse.AT_ValidateConstraint:
		err = markValid(def, cmd.Name)
	case parse.AT_ColumnDefault, parse.AT_SetNotNull, parse.AT_DropNotNull, parse.AT_AddIdentity, parse.AT_SetIdentity, parse.AT_DropIdentity,
		parse.AT_DropExpression, parse.AT_SetStatistics, parse.AT_SetStorage, parse.AT_SetCompression:
		err = c.alterColumn(def, cmd)
	case parse.AT_SetRelOptions:
		err = cmp.Or(readTableOptions(def, cmd.Def.GetList().Items), c.checkLabel(def))
	case parse.AT_ResetRelOptions:
		if slices.ContainsFunc(cmd.Def.GetList().Items, func(option *parse.Node) bool { return isLabel(def, option) }) {
			def.Label = def.Name
		}
		err = c.checkLabel(def)
	case parse.AT_SetLogged, parse.AT_SetUnLogged, parse.AT_DropOids, parse.AT_DropCluster, parse.AT_DisableRowSecurity, parse.AT_NoForceRowSecurity,
		parse.AT_EnableTrigAll, parse.AT_EnableTrigUser, parse.AT_DisableTrigUser:
		return nil // these ask for what holds anyway, or for what can change no result
	default:
		return sqlerr.Unsupported("%s", cmp.Or(absentFeatures[cmd.Subtype], "this form of ALTER TABLE"))
	}
	if err != nil {
		return err
	}
	return c.replaceTable(def)
}

var absentFeatures = map[parse.AlterTableType]string{
	parse.AT_AddInherit: "table inheritance", parse.AT_DropInherit: "table inheritance",
	parse.AT_AttachPartition: "declarative partitioning", parse.AT_DetachPartition: "declarative partitioning",
	parse.AT_EnableTrig: "a trigger", parse.AT_DisableTrig: "a trigger", parse.AT_DisableTrigAll: "disabling foreign keys with DISABLE TRIGGER",
	parse.AT_EnableRule: "a rule", parse.AT_DisableRule: "a rule", parse.AT_AlterConstraint: "a deferrable constraint",
	parse.AT_EnableRowSecurity: "row-level security", parse.AT_ForceRowSecurity: "row-level security",
	parse.AT_SetAccessMethod: "changing a table's access method", parse.AT_ReplicaIdentity: "REPLICA IDENTITY", parse.AT_ClusterOn: "CLUSTER",
}

// checkLabel ensures that a changed tag or edge type can have its label.
func (c *Context) checkLabel(def *catalog.Table) error {
	if def.Label == c.Catalog.Table(def.OID).Label {
		return nil
	}
	names := def.Names()
	if other, taken := c.Catalog.Lookup(names[len(names)-1]).(*catalog.Table); taken {
		return sqlerr.New(sqlerr.DuplicateObject, `%s label "%s" already exists`, kindName(def.Kind), def.Label).WithDetail(`It belongs to table "%s".`, other.Name)
	}
	return c.checkNoPatternUses(def)
}

// checkNoPatternUses refuses to change the names of a table that a view reaches by its label, since those are not frozen.
func (c *Context) checkNoPatternUses(def *catalog.Table) error {
	for _, view := range catalog.All[*catalog.View](c.Catalog) {
		if slices.Contains(view.Uses, catalog.Use{OID: def.OID, Place: catalog.WholeObject}) &&
			!slices.ContainsFunc(view.Sources, func(source catalog.Source) bool { return source.OID == def.OID }) {
			return sqlerr.Unsupported(`changing the label or a column's name of "%s", which a pattern of view "%s" uses,`, def.Name, view.Name)
		}
	}
	return nil
}

func errNoConstraint(def *catalog.Table, name string) error {
	return sqlerr.New(sqlerr.UndefinedObject, `constraint "%s" of relation "%s" does not exist`, name, def.Name)
}

func markValid(def *catalog.Table, name string) error {
	switch found, exists := findConstraint(def, name); {
	case !exists:
		return errNoConstraint(def, name)
	case found.notValid == nil:
		return sqlerr.New(sqlerr.WrongObjectType, `constraint "%s" of relation "%s" is not a foreign key or check constraint`, name, def.Name)
	default:
		*found.notValid = false
		return nil
	}
}

func (c *Context) dropConstraint(def *catalog.Table, cmd *parse.AlterTableCmd) error {
	found, exists := findConstraint(def, cmd.Name)
	switch {
	case !exists:
		return c.excuse(errNoConstraint(def, cmd.Name), cmd.MissingOk, sqlerr.UndefinedObject)
	case def.Kind != catalog.Plain && def.PrimaryKey().Name == cmd.Name:
		return sqlerr.New(sqlerr.InvalidTableDefinition, `cannot drop the primary key of %s "%s"`, kindName(def.Kind), def.Name)
	}
	return c.dropParts([]part{found.part}, cmd.Behavior == parse.DROP_CASCADE)
}

func (c *Context) dropColumn(def *catalog.Table, cmd *parse.AlterTableCmd) error {
	place, err := placeOf(def, cmd.Name)
	switch {
	case err != nil:
		return c.excuse(err, cmd.MissingOk, sqlerr.UndefinedColumn)
	case slices.Contains(def.Key, place):
		return errKeyColumn(def, place, "drop")
	}
	return c.dropParts([]part{{def.OID, columnPart, place}}, cmd.Behavior == parse.DROP_CASCADE)
}
