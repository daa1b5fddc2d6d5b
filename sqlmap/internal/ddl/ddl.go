// Package ddl runs the statements that change a space's catalog.
package ddl

import (
	"context"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Context is one statement and the transaction that it runs in.
type Context struct {
	Context context.Context
	*bind.Env
	Txn       *engine.Txn
	Statement *parse.Statement
	Notice    func(*sqlerr.Error)
}

// Command returns the command tag of a statement that Run takes, and otherwise "".
func Command(tree parse.Syntax) string {
	switch n := tree.(type) {
	case *parse.CreateStmt:
		return "CREATE TABLE"
	case *parse.DropStmt:
		if n.RemoveType == parse.OBJECT_TABLE {
			return "DROP TABLE"
		}
	}
	return ""
}

// Run runs the statement.
func Run(c *Context) error {
	switch n := c.Statement.Tree.(type) {
	case *parse.CreateStmt:
		return c.createTable(n)
	case *parse.DropStmt:
		return c.dropTables(n)
	}
	return sqlerr.Unsupported("%s", c.Statement.Keywords())
}

// alter makes changes, which the rest of the statement then sees.
func (c *Context) alter(changes ...catalog.Change) error {
	if err := c.Txn.Alter(c.Context, changes...); err != nil {
		return err
	}
	c.Catalog = c.Txn.Snapshot().Catalog()
	return nil
}

func (c *Context) skip(code sqlerr.Code, format string, args ...any) {
	c.Notice(sqlerr.New(code, format+", skipping", args...))
}
