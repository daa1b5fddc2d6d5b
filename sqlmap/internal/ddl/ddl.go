// Package ddl runs the statements that change a space's catalog, or the roles.
//
// A statement locks what it changes, builds changed copies, and hands them to
// the transaction. Whatever it must know about existing rows it asks by a query,
// through the same binder and executor as any other.
package ddl

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Context is one statement and the transaction that it runs in.
type Context struct {
	Context context.Context
	*bind.Env
	Txn       *engine.Txn
	Statement *parse.Statement
	Params    bind.Parameters
	Notice    func(*sqlerr.Error)
	Warn      func(code sqlerr.Code, format string, args ...any)
	// SessionRole is the session user.
	SessionRole types.OID
	// SeizeRole waits for those who are giving a role something, and keeps others from starting to.
	SeizeRole func(types.OID) error
	// ReadSetting checks a SET without running it.
	ReadSetting func(*parse.VariableSetStmt) (name, value string, err error)
	// Query runs a plan on what the transaction sees now, and returns the number of rows written.
	Query func(query *bind.Query, emit func(*vector.Batch) error) (int64, error)
	// TempName returns the name for the session's own schema.
	TempName func() string
	// AccessMethod is that of a table that names none.
	AccessMethod string

	// MadeCommitAction reports that the statement has made a table for which PrepareCommit must be called.
	MadeCommitAction bool
	// RoleChanges is what the statement does to the roles, for the caller to carry out.
	RoleChanges []catalog.Change
	// RolesUsed lists those that the caller must keep from being dropped.
	RolesUsed []types.OID
	// tag replaces the statement's command as its tag.
	tag string
}

// Command names a statement that Run takes, and is empty for any other.
func Command(tree parse.Syntax) string {
	command, _ := dispatch(tree)
	return command
}

// Run runs the statement, and returns its command tag.
func Run(c *Context) (string, error) {
	command, run := dispatch(c.Statement.Tree)
	err := run(c)
	return cmp.Or(c.tag, command), err
}

// nouns names the kinds of object that statements can be about.
var nouns = map[parse.ObjectType]string{
	parse.OBJECT_TABLE: "table", parse.OBJECT_INDEX: "index", parse.OBJECT_SEQUENCE: "sequence", parse.OBJECT_VIEW: "view",
	parse.OBJECT_SCHEMA: "schema", parse.OBJECT_TYPE: "type",
}

func dispatch(tree parse.Syntax) (command string, run func(*Context) error) {
	switch n := tree.(type) {
	case *parse.CreateStmt:
		return "CREATE TABLE", on(n, (*Context).createTable)
	case *parse.CreateTableAsStmt:
		if n.Objtype == parse.OBJECT_TABLE {
			return "CREATE TABLE AS", on(n, (*Context).createTableAs)
		}
	case *parse.IndexStmt:
		return "CREATE INDEX", on(n, (*Context).createIndex)
	case *parse.ViewStmt:
		return "CREATE VIEW", on(n, (*Context).createView)
	case *parse.CreateSeqStmt:
		return "CREATE SEQUENCE", on(n, (*Context).createSequence)
	case *parse.AlterSeqStmt:
		return "ALTER SEQUENCE", on(n, (*Context).alterSequence)
	case *parse.CreateSchemaStmt:
		return "CREATE SCHEMA", on(n, (*Context).createSchema)
	case *parse.CreateEnumStmt:
		return "CREATE TYPE", on(n, (*Context).createEnum)
	case *parse.AlterEnumStmt:
		return "ALTER TYPE", on(n, (*Context).alterEnum)
	case *parse.CommentStmt:
		return "COMMENT", on(n, (*Context).comment)
	case *parse.DropStmt:
		return commandOn("DROP", n.RemoveType), on(n, (*Context).drop)
	case *parse.AlterTableStmt:
		return commandOn("ALTER", n.Objtype), on(n, (*Context).alterRelation)
	case *parse.AlterObjectSchemaStmt:
		return commandOn("ALTER", n.ObjectType), on(n, (*Context).setSchema)
	case *parse.AlterOwnerStmt:
		if n.ObjectType == parse.OBJECT_DATABASE {
			return "ALTER DATABASE", on(n, (*Context).setOwner)
		}
		return commandOn("ALTER", n.ObjectType), on(n, (*Context).setOwner)
	case *parse.RenameStmt:
		if n.RenameType == parse.OBJECT_ROLE {
			return "ALTER ROLE", func(c *Context) error { return c.renameRole(n.Subname, n.Newname) }
		}
		return commandOn("ALTER", renamedKind(n)), on(n, (*Context).rename)
	}
	return dispatchAccess(tree)
}

// dispatchAccess is dispatch for the statements about roles and privileges.
func dispatchAccess(tree parse.Syntax) (command string, run func(*Context) error) {
	verbs := map[bool]string{true: "GRANT", false: "REVOKE"}
	switch n := tree.(type) {
	case *parse.CreateRoleStmt:
		return "CREATE ROLE", on(n, (*Context).createRole)
	case *parse.AlterRoleStmt:
		return "ALTER ROLE", on(n, (*Context).alterRole)
	case *parse.AlterRoleSetStmt:
		return "ALTER ROLE", on(n, (*Context).setForRole)
	case *parse.DropRoleStmt:
		return "DROP ROLE", on(n, (*Context).dropRoles)
	case *parse.GrantStmt:
		return verbs[n.IsGrant], on(n, (*Context).grant)
	case *parse.GrantRoleStmt:
		return verbs[n.IsGrant] + " ROLE", on(n, (*Context).grantRoles)
	case *parse.AlterDefaultPrivilegesStmt:
		return "ALTER DEFAULT PRIVILEGES", on(n, (*Context).alterDefaultPrivileges)
	case *parse.DropOwnedStmt:
		return "DROP OWNED", on(n, (*Context).dropOwned)
	case *parse.ReassignOwnedStmt:
		return "REASSIGN OWNED", on(n, (*Context).reassignOwned)
	}
	return "", nil
}

func on[N any](n N, run func(*Context, N) error) func(*Context) error {
	return func(c *Context) error { return run(c, n) }
}

func commandOn(verb string, kind parse.ObjectType) string {
	if nouns[kind] == "" {
		return ""
	}
	return verb + " " + strings.ToUpper(nouns[kind])
}

// alter makes changes, which the rest of the statement then sees.
func (c *Context) alter(changes ...catalog.Change) error {
	for _, change := range changes {
		if err := c.giveOwner(change.Object); err != nil {
			return err
		}
	}
	c.noteRoles(changes)
	if err := c.Txn.Alter(c.Context, changes...); err != nil {
		return err
	}
	c.Catalog = c.Txn.Snapshot().Catalog()
	return nil
}

// take locks a table, so that the snapshot has all of its rows and all that depends on it.
func (c *Context) take(def *catalog.Table) error {
	if err := c.Txn.Seize(c.Context, def); err != nil {
		return err
	}
	return c.Txn.Own(c.Context, def)
}

// rely keeps others from changing or dropping what an object uses.
func (c *Context) rely(user catalog.Object, uses ...catalog.Use) error {
	for _, use := range uses {
		used := c.Catalog.Object(use.OID)
		if used == nil || use.OID == user.ID() {
			continue
		}
		if c.Catalog.IsTemporary(used) && !c.Catalog.IsTemporary(user) {
			return sqlerr.Unsupported("a permanent object that uses a temporary one")
		}
		if err := c.Txn.Share(c.Context, used); err != nil {
			return err
		}
	}
	return nil
}

func (c *Context) inform(format string, args ...any) {
	c.Notice(sqlerr.New(sqlerr.SuccessfulCompletion, format, args...))
}

// excuse turns an error into a notice, if the statement says IF EXISTS or IF NOT EXISTS and it has one of some codes.
func (c *Context) excuse(err error, isExcused bool, codes ...sqlerr.Code) error {
	if !isExcused || !slices.ContainsFunc(codes, func(code sqlerr.Code) bool { return sqlerr.Is(err, code) }) {
		return err
	}
	fault := sqlerr.From(err)
	if strings.HasSuffix(fault.Message, "does not exist") {
		fault.Code = sqlerr.SuccessfulCompletion
	}
	c.Notice(sqlerr.New(fault.Code, "%s, skipping", fault.Message))
	return nil
}

// namedOptions holds the options of a statement under the grammar's names for them.
type namedOptions map[string]*parse.DefElem

func readOptions(nodes []*parse.Node, refused ...string) (namedOptions, error) {
	options := namedOptions{}
	for _, node := range nodes {
		option := node.GetDefElem()
		if options[option.Defname] != nil || slices.Contains(refused, option.Defname) {
			return nil, sqlerr.New(sqlerr.SyntaxError, "conflicting or redundant options").At(option.Location)
		}
		options[option.Defname] = option
	}
	return options, nil
}

func checkTablespace(name string) error {
	if name != "" && name != "pg_default" {
		return sqlerr.New(sqlerr.UndefinedObject, `tablespace "%s" does not exist`, name)
	}
	return nil
}
