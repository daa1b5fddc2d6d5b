package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// cte is one query of a WITH clause.
type cte struct {
	*parse.CommonTableExpr
	// scope is what its body sees.
	scope     *scope
	recursive bool

	rows *rowSource
	// shared is nil if each reference gets a plan of its own.
	shared *plan.CTE
	uses   int

	// While the body is being bound, a reference can only be recursive.
	binding   bool
	recursion *recursion
}

func (b *binder) with(n *parse.WithClause, outer *scope) (*scope, error) {
	if n == nil {
		return outer, nil
	}
	all := &scope{parent: outer}
	for _, node := range n.Ctes {
		c := &cte{CommonTableExpr: node.GetCommonTableExpr(), scope: all, recursive: n.Recursive}
		if slices.ContainsFunc(all.ctes, func(other *cte) bool { return other.Ctename == c.Ctename }) {
			return nil, sqlerr.New(sqlerr.DuplicateAlias, `WITH query name "%s" specified more than once`, c.Ctename).At(c.Location)
		}
		if !n.Recursive {
			c.scope = &scope{parent: outer, ctes: all.ctes}
		}
		all.ctes = append(all.ctes, c)
	}
	for _, c := range all.ctes {
		if err := b.define(c); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (s *scope) findCTE(n *parse.RangeVar) *cte {
	for ; s != nil && n.Schemaname == ""; s = s.parent {
		if at := slices.IndexFunc(s.ctes, func(c *cte) bool { return c.Ctename == n.Relname }); at >= 0 {
			return s.ctes[at]
		}
	}
	return nil
}

// isInExpressionBelow reports whether a subquery within an expression lies between a scope and a CTE's WITH clause.
func (s *scope) isInExpressionBelow(c *cte) bool {
	for ; s != nil && !slices.Contains(s.ctes, c); s = s.parent {
		if s.inExpression {
			return true
		}
	}
	return false
}

// define binds a CTE for the first time, and decides whether its references will share the result.
func (b *binder) define(c *cte) (err error) {
	if c.rows != nil {
		return nil
	}
	if c.rows, err = b.cteBody(c); err != nil {
		return err
	}
	body := c.rows.project()
	isCorrelated := len(plan.FreeColumns(body)) > 0 || readsOuterFeed(body)
	mustShare := c.Ctematerialized == parse.CTEMaterializeAlways || plan.IsVolatile(body)
	if !isCorrelated && (mustShare || c.Ctematerialized != parse.CTEMaterializeNever && !onlyReadsTables(body)) {
		c.shared = &plan.CTE{Name: c.Ctename, Body: body, Materialized: mustShare}
	}
	return nil
}

// onlyReadsTables reports whether a plan is a few tables side by side. Such a
// CTE, like the two directions of an edge type, is better walked than stored.
func onlyReadsTables(root plan.Node) bool {
	const mostTables = 8
	tables := 0
	return !plan.Contains(root, func(node plan.Node) bool {
		switch n := node.(type) {
		case *plan.Aggregate: // a UNION of edges
			return len(n.Calls) > 0 || len(n.Keys) < 2 || !plan.OnlyScans(n.Input, catalog.Edge)
		case *plan.Scan:
			tables++
			return tables > mostTables
		case *plan.Filter, *plan.Compute, *plan.Project, *plan.Append:
			return len(plan.Subplans(node)) > 0
		}
		return true
	})
}

func (b *binder) cteBody(c *cte) (rows *rowSource, err error) {
	c.binding = true
	defer func() { c.binding, c.recursion = false, nil }()
	if n := c.Ctequery.GetSelectStmt(); c.recursive && n.GetOp() == parse.SETOP_UNION {
		rows, err = b.recursiveUnion(c, n)
	} else if c.writes() {
		rows, err = b.writingCTE(c)
	} else {
		rows, err = b.subquery(c.Ctequery, c.scope)
	}
	if err != nil {
		return nil, err
	}
	if c.hasTrails() && c.recursion == nil {
		return nil, sqlerr.New(sqlerr.SyntaxError, "WITH query is not recursive").At(c.Location)
	}
	return rows, c.rename(rows)
}

func (c *cte) rename(rows *rowSource) error {
	names := parse.Names(c.Aliascolnames)
	if len(names) > len(rows.columns) {
		return sqlerr.New(sqlerr.InvalidColumnReference, `WITH query "%s" has %d columns available but %d columns specified`,
			c.Ctename, len(rows.columns), len(names)).At(c.Location)
	}
	for i, name := range names {
		rows.columns[i].name = name
	}
	return nil
}

func (b *binder) cteReference(c *cte, s *scope, location int32) (*rowSource, error) {
	if err := c.checkReadable(location); err != nil {
		return nil, err
	}
	if c.binding {
		return c.recursiveReference(s, location)
	}
	if err := b.define(c); err != nil {
		return nil, err
	}
	switch c.uses++; {
	case c.shared == nil && (c.uses > 1 || s.isInExpressionBelow(c)) && readsOuterFeed(c.rows.node):
		return nil, sqlerr.Unsupported("a second reference, or one from a subquery, to a WITH query that reads a recursive one").At(location)
	case c.shared != nil:
		rows := c.rows.over(&plan.CTEScan{CTE: c.shared, Cols: c.rows.newColumns()})
		for i, column := range c.rows.columns {
			rows.columns[i].table, rows.columns[i].number = column.table, column.number
		}
		return rows, nil
	case c.uses == 1:
		return c.rows, nil
	case plan.IsVolatile(c.rows.node):
		return nil, sqlerr.Unsupported("a second reference to a WITH query that is both volatile and correlated").At(location)
	}
	return b.cteBody(c)
}
