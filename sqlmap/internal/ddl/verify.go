package ddl

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (c *Context) hasRows(def *catalog.Table) bool { return c.Txn.Snapshot().Table(def).Len() > 0 }

// replaceTable makes def the definition of a table that the transaction owns,
// if the rows meet the constraints that it adds. Its columns are those of the
// old one, under which the rows are checked: the optimiser believes a constraint.
func (c *Context) replaceTable(def *catalog.Table) error {
	if c.hasRows(def) {
		old := c.Catalog.Table(def.OID)
		for _, verify := range []func(old, def *catalog.Table) error{c.verifyKeys, c.verifyNotNull, c.verifyChecks, c.verifyForeignKeys} {
			if err := verify(old, def); err != nil {
				return err
			}
		}
		if err := c.buildIndexes(def); err != nil {
			return err
		}
	}
	return c.alter(catalog.Put(def))
}

// buildIndexes builds those that the runs lack, so that no reader has to.
func (c *Context) buildIndexes(def *catalog.Table) error {
	pace := bulk.NewPacer(func() error { return context.Cause(c.Context) })
	for _, stored := range c.Txn.Snapshot().Table(def).Parts {
		for i := range def.Indexes {
			if index := &def.Indexes[i]; !def.IsRowOrder(index) {
				if _, err := stored.Run.IndexIfRoom(def, index.Columns, pace); err != nil {
					return err
				}
			}
		}
	}
	return context.Cause(c.Context)
}

// columnList writes some columns' names, each into a format, with a separator between them.
func columnList(def *catalog.Table, places []int, format, separator string) string {
	names := def.ColumnNames(places)
	for i, name := range names {
		names[i] = fmt.Sprintf(format, builtin.QuoteIdent(name))
	}
	return strings.Join(names, separator)
}

// findRow returns some columns of a row that a query's later clauses pick, as "(a, b)=(1, 2)", or "" if there is none.
func (c *Context) findRow(def *catalog.Table, places []int, clauses string) (key string, err error) {
	return c.firstRow(fmt.Sprintf("SELECT %s FROM %s t %s", columnList(def, places, "t.%s", ", "), bind.Qualified(c.Catalog, def), clauses), def.ColumnNames(places))
}

// firstRow is findRow for a whole query, whose columns have some names.
func (c *Context) firstRow(text string, names []string) (key string, err error) {
	statement, err := parse.One(text + " LIMIT 1")
	if err != nil {
		return "", err
	}
	query, err := c.Portable(c.Catalog).Statement(statement.Tree, bind.Parameters{})
	if err != nil {
		return "", statement.Locate(err)
	}
	_, err = c.Query(query, func(rows *vector.Batch) error {
		for _, row := range rows.Sel {
			values := make([]string, len(names))
			for i, field := range query.Fields {
				values[i] = field.Type.Text(c.Style, rows.Columns[i].Get(row))
			}
			key = fmt.Sprintf("(%s)=(%s)", strings.Join(names, ", "), strings.Join(values, ", "))
		}
		return nil
	})
	return key, err
}

func (c *Context) evaluate(e *expr.Expr) (value types.Value, err error) {
	_, err = c.Query(&bind.Query{Root: plan.NewProject(plan.OneRow(), e)}, func(rows *vector.Batch) error {
		value = rows.Columns[0].Get(rows.Sel[0])
		value.Str = strings.Clone(value.Str)
		return nil
	})
	return value, err
}

// violation fills in the fields by which drivers tell which constraint an error is about.
func (c *Context) violation(def *catalog.Table, constraint string, err *sqlerr.Error) *sqlerr.Error {
	err.Schema, err.Table, err.Constraint = c.Catalog.SchemaName(def.Schema), def.Name, constraint
	return err
}

func (c *Context) verifyKeys(old, def *catalog.Table) error {
	for _, index := range def.Indexes {
		if !index.Unique || uniqueIndexOn(old, index.Columns) != nil {
			continue
		}
		key, err := c.findRow(def, index.Columns, fmt.Sprintf("WHERE %s GROUP BY %s HAVING count(*) > 1",
			columnList(def, index.Columns, "t.%s IS NOT NULL", " AND "), columnList(def, index.Columns, "t.%s", ", ")))
		if err != nil {
			return err
		} else if key != "" {
			return c.violation(def, index.Name, sqlerr.New(sqlerr.UniqueViolation, `could not create unique index "%s"`, index.Name)).WithDetail("Key %s is duplicated.", key)
		}
	}
	return nil
}

func (c *Context) verifyNotNull(old, def *catalog.Table) error {
	for place, column := range def.Columns {
		if !column.NotNull || old.Columns[place].NotNull {
			continue
		}
		if key, err := c.findRow(def, nil, columnList(def, []int{place}, "WHERE t.%s IS NULL", "")); err != nil {
			return err
		} else if key != "" {
			fault := c.violation(def, "", errColumnState(def, place, sqlerr.NotNullViolation, "contains null values"))
			fault.Column = column.Name
			return fault
		}
	}
	return nil
}

func (c *Context) verifyChecks(old, def *catalog.Table) error {
	for _, check := range def.Checks {
		if check.NotValid || slices.ContainsFunc(old.Checks, func(known catalog.Check) bool { return known.OID == check.OID && !known.NotValid }) {
			continue
		}
		if key, err := c.findRow(def, nil, "WHERE NOT ("+check.Expression+")"); err != nil {
			return err
		} else if key != "" {
			return c.violation(def, check.Name, sqlerr.New(sqlerr.CheckViolation, `check constraint "%s" of relation "%s" is violated by some row`, check.Name, def.Name))
		}
	}
	return nil
}

func (c *Context) verifyForeignKeys(old, def *catalog.Table) error {
	for _, key := range def.ForeignKeys {
		if key.NotValid || slices.ContainsFunc(old.ForeignKeys, func(known catalog.ForeignKey) bool { return known.OID == key.OID && !known.NotValid }) {
			continue
		}
		if err := c.verifyForeignKey(def, key); err != nil {
			return err
		}
	}
	return nil
}

func (c *Context) verifyForeignKey(def *catalog.Table, key catalog.ForeignKey) error {
	parent := c.Catalog.Table(key.Parent)
	if err := c.Txn.Own(c.Context, parent); err != nil {
		return err
	}
	fault := c.violation(def, key.Name, sqlerr.New(sqlerr.ForeignKeyViolation, `insert or update on table "%s" violates foreign key constraint "%s"`, def.Name, key.Name))
	if key.MatchFull && len(key.Columns) > 1 {
		row, err := c.findRow(def, nil, fmt.Sprintf("WHERE (%s) AND (%s)", columnList(def, key.Columns, "t.%s IS NULL", " OR "), columnList(def, key.Columns, "t.%s IS NOT NULL", " OR ")))
		if err != nil {
			return err
		} else if row != "" {
			return fault.WithDetail("MATCH FULL does not allow mixing of null and nonnull key values.")
		}
	}
	matches := make([]string, len(key.Columns))
	for i := range matches {
		matches[i] = columnList(parent, key.Referenced[i:i+1], "p.%s = ", "") + columnList(def, key.Columns[i:i+1], "t.%s", "")
	}
	row, err := c.findRow(def, key.Columns, fmt.Sprintf("WHERE %s AND NOT EXISTS (SELECT FROM %s p WHERE %s)",
		columnList(def, key.Columns, "t.%s IS NOT NULL", " AND "), bind.Qualified(c.Catalog, parent), strings.Join(matches, " AND ")))
	if err != nil || row == "" {
		return err
	}
	return fault.WithDetail(`Key %s is not present in table "%s".`, row, parent.Name)
}
