package ddl

import (
	"strconv"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (c *Context) createTableAs(n *parse.CreateTableAsStmt) error {
	if n.Query.GetSelectStmt() == nil {
		return sqlerr.Unsupported("CREATE TABLE AS EXECUTE")
	}
	query, err := c.Env.Statement(parse.Unwrap(n.Query), c.Params)
	if err != nil {
		return err
	}
	into := n.Into
	def, err := c.newTable(&parse.CreateStmt{
		Relation: into.Rel, AccessMethod: into.AccessMethod, Options: into.Options, Oncommit: into.OnCommit,
		Tablespacename: into.TableSpaceName, IfNotExists: n.IfNotExists,
	})
	if def == nil {
		return err
	}
	if len(into.ColNames) > len(query.Fields) {
		return sqlerr.New(sqlerr.SyntaxError, "too many column names were specified")
	}
	columns, err := columnsFor(query.Fields, into.ColNames)
	for i := 0; err == nil && i < len(columns); i++ {
		err = c.addColumn(def, columns[i])
	}
	if err != nil {
		return err
	}
	if err := c.addImpliedKey(def); err != nil {
		return err
	}
	if err := c.alter(catalog.Put(def)); err != nil || into.SkipData {
		return err
	}
	insert, err := c.InsertInto(def, def.Live()[len(def.Columns)-len(columns):], n.Query, c.Params)
	if err != nil {
		return err
	}
	rows, err := c.Query(insert, func(*vector.Batch) error { return nil })
	c.tag = "SELECT " + strconv.FormatInt(rows, 10)
	return err
}

// columnsFor returns the columns that hold a query's result. The first ones may have other names.
func columnsFor(fields []bind.Field, names []*parse.Node) ([]catalog.Column, error) {
	columns, given := make([]catalog.Column, len(fields)), parse.Names(names)
	for i, field := range fields {
		if i < len(given) {
			field.Name = given[i]
		}
		columns[i] = catalog.Column{Name: field.Name, Type: field.Type, Mod: field.Mod, Missing: types.Null}
		if err := checkNewColumn(columns[:i], columns[i]); err != nil {
			return nil, err
		}
	}
	return columns, nil
}
