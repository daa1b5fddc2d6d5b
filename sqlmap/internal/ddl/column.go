package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

var serialTypes = map[string]*types.Type{
	"smallserial": types.Int2, "serial2": types.Int2, "serial": types.Int4, "serial4": types.Int4, "bigserial": types.Int8, "serial8": types.Int8,
}

func errDuplicateColumn(name string) *sqlerr.Error {
	return sqlerr.New(sqlerr.DuplicateColumn, `column "%s" specified more than once`, name)
}

func checkNewColumn(columns []catalog.Column, column catalog.Column) error {
	switch {
	case slices.ContainsFunc(columns, func(other catalog.Column) bool { return other.Name == column.Name && !other.Dropped }):
		return errDuplicateColumn(column.Name)
	case len(columns) >= maxColumns:
		return sqlerr.New(sqlerr.TooManyColumns, "tables can have at most %d columns", maxColumns)
	}
	return checkStorable(column)
}

func checkStorable(column catalog.Column) error {
	if !column.Type.IsStorable() {
		return sqlerr.New(sqlerr.InvalidTableDefinition, `column "%s" has pseudo-type %s`, column.Name, column.Type)
	}
	return nil
}

// typeUse returns a column's dependency on its type.
func typeUse(t *types.Type) catalog.Use {
	return catalog.Use{OID: cmp.Or(t.Elem, t).OID, Place: catalog.WholeObject}
}

func (c *Context) relyOnType(def *catalog.Table, t *types.Type) error {
	if t.OID < catalog.FirstUserOID {
		return nil
	}
	return cmp.Or(c.Actor.Check(catalog.Usage, c.Catalog.Object(typeUse(t).OID)), c.rely(def, typeUse(t)))
}

func (c *Context) addColumn(def *catalog.Table, column catalog.Column) error {
	if err := checkNewColumn(def.Columns, column); err != nil {
		return err
	}
	def.Columns = append(def.Columns, column)
	return c.relyOnType(def, column.Type)
}

// columnType resolves a column's type, and checks its collation.
func (c *Context) columnType(n *parse.ColumnDef) (*types.Type, int32, error) {
	if n.CollClause != nil {
		if err := bind.CheckCollation(n.CollClause); err != nil {
			return nil, 0, err
		}
	}
	return c.Type(n.TypeName)
}

// readColumn adds a column with only its name and type, and returns its constraints, default included.
func (c *Context) readColumn(def *catalog.Table, n *parse.ColumnDef) (constraints []constraint, err error) {
	column := catalog.Column{Name: n.Colname, Type: serialTypes[strings.Join(parse.Names(n.TypeName.Names), ".")], Mod: types.NoMod, Missing: types.Null}
	switch {
	case column.Type == nil:
		if column.Type, column.Mod, err = c.columnType(n); err != nil {
			return nil, err
		}
	case len(n.TypeName.ArrayBounds) > 0:
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "array of serial is not implemented").At(n.TypeName.Location)
	default:
		constraints = []constraint{{Constraint: &parse.Constraint{Contype: parse.CONSTR_NOTNULL, Location: -1}}, {Constraint: &parse.Constraint{Contype: parse.CONSTR_DEFAULT, Location: -1}}}
	}
	var declared []constraint
	for i, node := range n.Constraints {
		given := constraint{Constraint: node.GetConstraint()}
		if given.Contype == parse.CONSTR_DEFAULT {
			var next int32
			if i+1 < len(n.Constraints) {
				next = parse.Location(n.Constraints[i+1])
			}
			given.text = c.Statement.ExprText(given.Location, "default", next)
		}
		declared = append(declared, given)
	}
	constraints = append(declared, constraints...)
	for i := range constraints {
		constraints[i].column = n.Colname
		if conflict := conflictOf(constraints[:i], constraints[i].Contype); conflict != "" {
			return nil, sqlerr.New(sqlerr.SyntaxError, `%s for column "%s" of table "%s"`, conflict, n.Colname, def.Name).At(constraints[i].Location)
		}
	}
	return constraints, c.addColumn(def, column)
}

// conflicts lists the pairs of constraints that one column cannot have.
var conflicts = map[[2]parse.ConstrType]string{
	{parse.CONSTR_NULL, parse.CONSTR_NOTNULL}:        "conflicting NULL/NOT NULL declarations",
	{parse.CONSTR_NULL, parse.CONSTR_IDENTITY}:       "conflicting NULL/NOT NULL declarations",
	{parse.CONSTR_DEFAULT, parse.CONSTR_DEFAULT}:     "multiple default values specified",
	{parse.CONSTR_IDENTITY, parse.CONSTR_IDENTITY}:   "multiple identity specifications",
	{parse.CONSTR_GENERATED, parse.CONSTR_GENERATED}: "multiple generation clauses specified",
	{parse.CONSTR_DEFAULT, parse.CONSTR_IDENTITY}:    "both default and identity specified",
	{parse.CONSTR_DEFAULT, parse.CONSTR_GENERATED}:   "both default and generation expression specified",
	{parse.CONSTR_IDENTITY, parse.CONSTR_GENERATED}:  "both identity and generation expression specified",
}

func conflictOf(earlier []constraint, kind parse.ConstrType) string {
	for _, other := range earlier {
		if conflict := cmp.Or(conflicts[[2]parse.ConstrType{other.Contype, kind}], conflicts[[2]parse.ConstrType{kind, other.Contype}]); conflict != "" {
			return conflict
		}
	}
	return ""
}

// keep returns an expression of the statement as the catalog holds it.
func (c *Context) keep(site bind.Site, node *parse.Node, text string) (string, []catalog.Use, error) {
	if _, err := c.CheckExpr(site, node); err != nil {
		return "", nil, err
	}
	text, uses, err := c.Restate(site, text, c.Portable(c.Catalog))
	if err != nil {
		return "", nil, err
	}
	return text, uses, c.rely(site.Table, uses...)
}

func (c *Context) setDefault(def *catalog.Table, place int, node *parse.Node, text string) (err error) {
	column := &def.Columns[place]
	if column.Default, column.Uses = "", nil; node != nil && !node.GetAConst().GetIsnull() {
		column.Default, column.Uses, err = c.keep(bind.Site{Table: def, Role: bind.DefaultRole, Place: place}, node, text)
	}
	return err
}

func (c *Context) setGenerated(def *catalog.Table, place int, given constraint) (err error) {
	if slices.Contains(def.Key, place) {
		return errKeyColumn(def, place, "generate")
	}
	column := &def.Columns[place]
	for _, other := range def.Columns {
		if other.Generated != "" && slices.Contains(other.Uses, catalog.Use{OID: def.OID, Place: place}) {
			return bind.ErrGeneratedInGenerated(column.Name)
		}
	}
	site := bind.Site{Table: def, Role: bind.GeneratedRole, Place: place}
	column.Generated, column.Uses, err = c.keep(site, given.RawExpr, c.Statement.Bracketed(given.Location))
	return err
}

func errKeyColumn(def *catalog.Table, place int, verb string) error {
	return sqlerr.New(sqlerr.InvalidTableDefinition, `cannot %s column "%s" of %s "%s"`, verb, def.Columns[place].Name, kindName(def.Kind), def.Name).
		WithDetail("It is a part of the key that every %s has.", kindName(def.Kind))
}

var identityKinds = map[string]catalog.Identity{"a": catalog.IdentityAlways, "d": catalog.IdentityByDefault}

func checkIdentityType(t *types.Type) error {
	if !t.IsInteger() {
		return sqlerr.New(sqlerr.InvalidParameterValue, "identity column type must be smallint, integer, or bigint")
	}
	return nil
}

// addSequence makes a column serial or, given GENERATED AS IDENTITY, an identity column.
func (c *Context) addSequence(def *catalog.Table, place int, given *parse.Constraint) error {
	column := &def.Columns[place]
	if err := checkIdentityType(column.Type); err != nil {
		return err
	}
	column.Identity, column.NotNull = identityKinds[given.GeneratedWhen], true
	sequence := c.newSequence(def.Schema, "", column.Type)
	sequence.IsIdentity = column.Identity != catalog.NoIdentity
	options, err := readSequenceOptions(given.Options, "as", "owned_by")
	if err != nil {
		return err
	}
	if option := options["sequence_name"]; option != nil {
		name, err := nameIn(option.Arg)
		if err != nil {
			return err
		}
		if name.Schema != "" && c.Schema(name.Schema) != c.Catalog.Object(def.Schema) {
			return errSequenceSchema()
		}
		if sequence.Name = name.Name; c.isTaken(def, name.Name) {
			return errDuplicateRelation(name.Name)
		}
	}
	if err := options.apply(sequence, column.Type, nil); err != nil {
		return err
	}
	return c.attachSequence(def, place, sequence)
}

// attachSequence creates a sequence that a column owns and takes its default from.
func (c *Context) attachSequence(def *catalog.Table, place int, sequence *catalog.Sequence) error {
	sequence.Schema, sequence.Owner = def.Schema, catalog.Use{OID: def.OID, Place: place}
	if sequence.Name == "" {
		sequence.Name = c.freeName(def, []int{place}, "seq")
	}
	column := &def.Columns[place]
	column.Default = "nextval(" + builtin.QuoteLiteral(bind.Qualified(c.Catalog, sequence)) + "::regclass)"
	column.Uses = []catalog.Use{{OID: sequence.OID, Place: catalog.WholeObject}}
	return c.alter(catalog.Put(sequence))
}

func (c *Context) identitySequence(def *catalog.Table, place int) *catalog.Sequence {
	return c.Catalog.Object(def.Columns[place].Uses[0].OID).(*catalog.Sequence)
}
