package ddl

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (c *Context) createView(n *parse.ViewStmt) error {
	view, err := c.readView(n)
	if err != nil {
		return err
	}
	temporary := isTemporary(n.View)
	if !temporary && slices.ContainsFunc(view.Uses, func(use catalog.Use) bool { return c.Catalog.IsTemporary(c.Catalog.Object(use.OID)) }) {
		c.inform(`view "%s" will be a temporary view`, view.Name)
		temporary = true
	}
	if view.Schema, err = c.creationSchema(bind.RelationOf(n.View), temporary); err != nil {
		return err
	}
	switch holder := c.holder(catalog.RelationNames, view.Schema, view.Name); {
	case holder == nil || !n.Replace:
		view.OID, err = c.Txn.NewOID(), c.checkRelationName(view.Schema, view.Name)
	case kindOf(holder) != parse.OBJECT_VIEW:
		err = relation{name: view.Name}.errIsNot(parse.OBJECT_VIEW)
	default:
		err = cmp.Or(c.checkAlters(holder), succeed(view, holder.(*catalog.View)))
		if !c.Actor.Owns(holder) { // a dba's query must not run with another's privileges
			view.Access = access.Transferred(view.Access, c.Actor.OID)
		}
	}
	if err != nil {
		return err
	}
	if err := c.rely(view, view.Uses...); err != nil {
		return err
	}
	return c.alter(catalog.Put(view))
}

// readView returns a view that has yet to get its schema and its OID.
func (c *Context) readView(n *parse.ViewStmt) (*catalog.View, error) {
	if len(n.Options) > 0 || n.WithCheckOption != parse.NO_CHECK_OPTION {
		return nil, sqlerr.Unsupported("a view with options")
	}
	// The view would keep the name by its OID, which is also that of pg_catalog.graph_vertices.
	if slices.ContainsFunc(parse.Relations(n.Query), func(name *parse.RangeVar) bool { return c.isStandIn(bind.RelationOf(name)) }) {
		return nil, errStandIn()
	}
	query, err := c.Env.Statement(parse.Unwrap(n.Query), bind.Parameters{})
	if err != nil {
		return nil, err
	}
	writes := false
	plan.WalkAll(query.Root, func(node plan.Node) {
		_, isWriter := node.(plan.Writer)
		writes = writes || isWriter
	})
	if writes {
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "views must not contain data-modifying statements in WITH")
	}
	if len(n.Aliases) > len(query.Fields) {
		return nil, sqlerr.New(sqlerr.SyntaxError, "CREATE VIEW specifies more column names than columns")
	}
	view := catalog.View{Name: n.View.Relname, Query: c.Statement.QueryText()}
	if with := n.Query.GetSelectStmt().WithClause; with != nil && with.Location < 0 { // CREATE RECURSIVE VIEW
		columns := c.Statement.Bracketed(n.View.Location)
		view.Query = fmt.Sprintf("WITH RECURSIVE %[1]s (%[2]s) AS (%[3]s) SELECT %[2]s FROM %[1]s", builtin.QuoteIdent(view.Name), columns, view.Query)
	}
	if view.Columns, err = columnsFor(query.Fields, n.Aliases); err != nil {
		return nil, err
	}
	return c.RestateView(view, c.Portable(c.Catalog))
}

// succeed makes a view take the place of another, if it keeps the columns of that.
func succeed(view, old *catalog.View) error {
	if len(view.Columns) < len(old.Columns) {
		return sqlerr.New(sqlerr.InvalidTableDefinition, "cannot drop columns from view")
	}
	for i, was := range old.Columns {
		switch is := &view.Columns[i]; {
		case is.Name != was.Name:
			return sqlerr.New(sqlerr.InvalidTableDefinition, `cannot change name of view column "%s" to "%s"`, was.Name, is.Name).
				WithHint("Use ALTER VIEW ... RENAME COLUMN ... to change name of view column instead.")
		case is.Type != was.Type || is.Mod != was.Mod:
			return sqlerr.New(sqlerr.InvalidTableDefinition, `cannot change data type of view column "%s" from %s to %s`, was.Name, was.Type.Describe(was.Mod), is.Type.Describe(is.Mod))
		default:
			is.Comment = was.Comment
		}
	}
	view.OID, view.Comment, view.Access = old.OID, old.Comment, old.Access
	return nil
}
