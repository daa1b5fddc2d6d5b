package ddl

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func checkColumnName(relation catalog.Member, name string) error {
	def, isTable := relation.(*catalog.Table)
	if isTable && def.Kind != catalog.Plain && slices.Contains(hiddenNames, name) {
		return sqlerr.New(sqlerr.DuplicateColumn, `column name "%s" conflicts with a system column name`, name)
	}
	if columnIn(relation, name) >= 0 {
		_, relationName := relation.Path()
		return sqlerr.New(sqlerr.DuplicateColumn, `column "%s" of relation "%s" already exists`, name, relationName)
	}
	return nil
}

// columnIn returns the place of a table's or a view's column, or -1.
func columnIn(relation catalog.Object, name string) int {
	return slices.IndexFunc(bind.ColumnsOf(relation), func(column catalog.Column) bool { return column.Name == name && !column.Dropped })
}

// addColumnToRows adds a column to a table that may have rows. They get its
// value as Column.Missing, and are rewritten only if it can differ among them.
func (c *Context) addColumnToRows(def *catalog.Table, n *parse.ColumnDef, mayExist bool) error {
	if err := checkColumnName(def, n.Colname); err != nil {
		return c.excuse(err, mayExist, sqlerr.DuplicateColumn)
	}
	constraints, err := c.readColumn(def, n)
	if err != nil {
		return err
	}
	unconstrained, place := def.Clone(), len(def.Columns)-1
	if err := c.addConstraints(def, withoutRepeatedKeys(constraints)); err != nil {
		return err
	}
	column := &def.Columns[place]
	var using *parse.Node
	if text := cmp.Or(column.Generated, column.Default); text != "" && c.hasRows(def) {
		if using, err = parse.Expression(text); err != nil {
			return err
		}
	}
	if using != nil && column.Generated == "" {
		value, err := c.CheckExpr(bind.Site{Table: def, Role: bind.DefaultRole, Place: place}, using)
		if err == nil && !value.IsVolatile() {
			column.Missing, err = c.evaluate(value)
			unconstrained.Columns[place].Missing, using = column.Missing, nil
		}
		if err != nil {
			return err
		}
	}
	if err := c.alter(catalog.Put(unconstrained)); err != nil {
		return err
	}
	if using != nil {
		if err := c.rewrite(unconstrained, []bind.NewValue{{Place: place, Column: column, Using: using}}); err != nil {
			return err
		}
	}
	return c.replaceTable(def)
}

func errColumnState(def *catalog.Table, place int, code sqlerr.Code, state string) *sqlerr.Error {
	return sqlerr.New(code, `column "%s" of relation "%s" %s`, def.Columns[place].Name, def.Name, state)
}

func (c *Context) alterColumn(def *catalog.Table, cmd *parse.AlterTableCmd) error {
	place, err := placeOf(def, cmd.Name)
	if err != nil {
		return err
	}
	column := &def.Columns[place]
	switch isIdentity := column.Identity != catalog.NoIdentity; {
	case isIdentity && (cmd.Subtype == parse.AT_ColumnDefault || cmd.Subtype == parse.AT_DropNotNull):
		return errColumnState(def, place, sqlerr.SyntaxError, "is an identity column")
	case !isIdentity && (cmd.Subtype == parse.AT_SetIdentity || cmd.Subtype == parse.AT_DropIdentity):
		err := errColumnState(def, place, sqlerr.ObjectNotInPrerequisiteState, "is not an identity column")
		return c.excuse(err, cmd.MissingOk, err.Code)
	}
	switch cmd.Subtype {
	case parse.AT_ColumnDefault:
		return c.changeDefault(def, place, cmd.Def)
	case parse.AT_SetNotNull:
		column.NotNull = true
	case parse.AT_DropNotNull:
		if key := def.PrimaryKey(); key != nil && slices.Contains(key.Columns, place) {
			return sqlerr.New(sqlerr.InvalidTableDefinition, `column "%s" is in a primary key`, column.Name)
		}
		column.NotNull = false
	case parse.AT_AddIdentity:
		return c.addIdentity(def, place, cmd.Def.GetConstraint())
	case parse.AT_SetIdentity:
		return c.changeIdentity(def, place, cmd.Def.GetList().Items)
	case parse.AT_DropIdentity:
		if err := c.dropIdentity(def, place); err != nil {
			return err
		}
	case parse.AT_DropExpression:
		if column.Generated == "" {
			err := errColumnState(def, place, sqlerr.ObjectNotInPrerequisiteState, "is not a stored generated column")
			return c.excuse(err, cmd.MissingOk, err.Code)
		}
		column.Generated, column.Uses = "", nil
	}
	return nil // what is left tunes PostgreSQL's storage or statistics
}

func (c *Context) changeDefault(def *catalog.Table, place int, value *parse.Node) error {
	switch {
	case def.Columns[place].Generated != "":
		return errColumnState(def, place, sqlerr.SyntaxError, "is a generated column")
	case value == nil:
		return c.setDefault(def, place, nil, "")
	}
	return c.setDefault(def, place, value, c.Statement.DefaultText(value))
}

func (c *Context) addIdentity(def *catalog.Table, place int, given *parse.Constraint) error {
	var state string
	switch column := &def.Columns[place]; {
	case !column.Type.IsInteger():
		return checkIdentityType(column.Type)
	case !column.NotNull:
		state = "must be declared NOT NULL before identity can be added"
	case column.Identity != catalog.NoIdentity:
		state = "is already an identity column"
	case column.Default != "" || column.Generated != "":
		state = "already has a default value"
	default:
		return c.addSequence(def, place, given)
	}
	return errColumnState(def, place, sqlerr.ObjectNotInPrerequisiteState, state)
}

func (c *Context) changeIdentity(def *catalog.Table, place int, options []*parse.Node) error {
	options = slices.DeleteFunc(slices.Clone(options), func(node *parse.Node) bool {
		option := node.GetDefElem()
		if option.Defname == "generated" {
			def.Columns[place].Identity = identityKinds[string(option.Arg.GetInteger().GetIval())]
		}
		return option.Defname == "generated"
	})
	return c.changeSequence(c.identitySequence(def, place), options)
}

func (c *Context) dropIdentity(def *catalog.Table, place int) error {
	sequence, column := c.identitySequence(def, place), &def.Columns[place]
	column.Identity, column.Default, column.Uses = catalog.NoIdentity, "", nil
	return c.dropParts([]part{{oid: sequence.OID}}, false)
}
