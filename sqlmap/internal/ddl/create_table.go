package ddl

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// maxColumns is PostgreSQL's limit.
const maxColumns = 1600

// constraint is a constraint of a table, or of one of its columns if column is not empty.
type constraint struct {
	*parse.Constraint
	column string
}

func (c *Context) createTable(n *parse.CreateStmt) error {
	if err := refuseTableFeatures(n); err != nil {
		return err
	}
	name := bind.RelationOf(n.Relation)
	schema, err := c.CreationSchema(name)
	if err != nil {
		return err
	}
	def := &catalog.Table{OID: c.Txn.NewOID(), Schema: schema, Name: name.Name}
	if err := readTableOptions(def, n); err != nil {
		return err
	}
	if err := c.checkNameIsFree(def, def.Name); err != nil && n.IfNotExists {
		c.skip(sqlerr.DuplicateTable, `relation "%s" already exists`, def.Name)
		return nil
	} else if err != nil {
		return err
	}
	constraints, err := c.readElements(def, n.TableElts)
	if err != nil {
		return err
	}
	if def.Kind != catalog.Plain {
		if err := c.addGraphKey(def); err != nil {
			return err
		}
	}
	if err := c.addConstraints(def, constraints); err != nil {
		return err
	}
	return c.alter(catalog.Put(def))
}

func refuseTableFeatures(n *parse.CreateStmt) error {
	switch {
	case n.Relation.Relpersistence == "t":
		return sqlerr.Unsupported("a temporary table")
	case n.Partspec != nil || n.Partbound != nil:
		return sqlerr.Unsupported("declarative partitioning")
	case len(n.InhRelations) > 0:
		return sqlerr.Unsupported("table inheritance")
	case n.OfTypename != nil:
		return sqlerr.Unsupported("a typed table")
	case n.Oncommit != parse.ONCOMMIT_NOOP:
		return sqlerr.New(sqlerr.InvalidTableDefinition, "ON COMMIT can only be used on temporary tables")
	case n.Tablespacename != "" && n.Tablespacename != "pg_default":
		return sqlerr.New(sqlerr.UndefinedObject, `tablespace "%s" does not exist`, n.Tablespacename)
	}
	return nil
}

// storageOptions tune PostgreSQL's heap, and can change no result.
var storageOptions = []string{"fillfactor", "autovacuum_enabled", "parallel_workers", "toast_tuple_target", "vacuum_truncate"}

func readTableOptions(def *catalog.Table, n *parse.CreateStmt) error {
	kind, known := map[string]catalog.Kind{"": catalog.Plain, "heap": catalog.Plain, "tag": catalog.Tag, "edge": catalog.Edge}[n.AccessMethod]
	if !known {
		return sqlerr.New(sqlerr.UndefinedObject, `access method "%s" does not exist`, n.AccessMethod)
	}
	if def.Kind = kind; kind != catalog.Plain {
		def.Label = def.Name
	}
	for _, node := range n.Options {
		option := node.GetDefElem()
		switch value, _ := parse.ValueText(option.Arg); {
		case option.Defname == "label" && kind != catalog.Plain:
			if def.Label = value; value == "" {
				return sqlerr.New(sqlerr.InvalidParameterValue, "a label cannot be empty").At(option.Location)
			}
		case !slices.Contains(storageOptions, option.Defname):
			return sqlerr.New(sqlerr.InvalidParameterValue, `unrecognized parameter "%s"`, option.Defname)
		}
	}
	return nil
}

// checkNameIsFree checks a name for a table, or for one of its indexes.
func (c *Context) checkNameIsFree(def *catalog.Table, name string) error {
	holder := c.Catalog.Lookup(catalog.Name{Namespace: catalog.RelationNames, Schema: def.Schema, Name: name})
	if holder == nil {
		return nil
	}
	err := sqlerr.New(sqlerr.DuplicateTable, `relation "%s" already exists`, name)
	if other, ok := holder.(*catalog.Table); ok && def.Kind != catalog.Plain && other.Kind != def.Kind && name == def.Name {
		return err.WithHint("Give the table another name, and keep this one as its label: WITH (label = '%s').", name)
	}
	return err
}

// readElements adds the declared columns to def, and returns the constraints that are not part of a column.
func (c *Context) readElements(def *catalog.Table, elements []*parse.Node) (constraints []constraint, err error) {
	for _, element := range elements {
		switch n := parse.Unwrap(element).(type) {
		case *parse.Constraint:
			constraints = append(constraints, constraint{n, ""})
		case *parse.ColumnDef:
			column, own, err := c.readColumn(def, n)
			if err != nil {
				return nil, err
			}
			def.Columns, constraints = append(def.Columns, column), append(constraints, own...)
		default:
			return nil, sqlerr.Unsupported("LIKE in CREATE TABLE")
		}
		if len(def.Columns) > maxColumns {
			return nil, sqlerr.New(sqlerr.TooManyColumns, "tables can have at most %d columns", maxColumns)
		}
	}
	return constraints, nil
}

func errDuplicateColumn(name string) *sqlerr.Error {
	return sqlerr.New(sqlerr.DuplicateColumn, `column "%s" specified more than once`, name)
}

func (c *Context) readColumn(def *catalog.Table, n *parse.ColumnDef) (column catalog.Column, constraints []constraint, err error) {
	column.Name = n.Colname
	if column.Type, column.Mod, err = c.Type(n.TypeName); err != nil {
		return column, nil, err
	}
	switch {
	case def.Column(n.Colname) >= 0:
		return column, nil, errDuplicateColumn(n.Colname)
	case !column.Type.IsStorable():
		return column, nil, sqlerr.New(sqlerr.InvalidTableDefinition, `column "%s" has pseudo-type %s`, n.Colname, column.Type)
	case n.CollClause != nil:
		if err := bind.CheckCollation(n.CollClause); err != nil {
			return column, nil, err
		}
	}
	mayBeNull := false
	for i, node := range n.Constraints {
		switch given := node.GetConstraint(); given.Contype {
		case parse.CONSTR_NULL, parse.CONSTR_NOTNULL:
			mayBeNull, column.NotNull = mayBeNull || given.Contype == parse.CONSTR_NULL, column.NotNull || given.Contype == parse.CONSTR_NOTNULL
			if mayBeNull && column.NotNull {
				return column, nil, sqlerr.New(sqlerr.SyntaxError, `conflicting NULL/NOT NULL declarations for column "%s" of table "%s"`, n.Colname, def.Name).At(given.Location)
			}
		case parse.CONSTR_DEFAULT:
			if column.Default != "" {
				return column, nil, sqlerr.New(sqlerr.SyntaxError, `multiple default values specified for column "%s" of table "%s"`, n.Colname, def.Name).At(given.Location)
			}
			if _, err := c.Default(given.RawExpr, &column); err != nil {
				return column, nil, err
			}
			var next int32
			if i+1 < len(n.Constraints) {
				next = parse.Location(n.Constraints[i+1])
			}
			column.Default = c.Statement.ExprText(given.Location, "default", next)
		default:
			constraints = append(constraints, constraint{given, n.Colname})
		}
	}
	return column, constraints, nil
}
