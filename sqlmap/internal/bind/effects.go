package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// effects is what a statement does besides giving rows.
type effects struct {
	// topWith is the statement's own WITH clause, the only one whose queries may write.
	topWith       *parse.WithClause
	writingCTEs   []*cte
	writes, locks bool
	rules         map[*catalog.Table]*plan.Rules
}

// write binds an INSERT, UPDATE, DELETE or MERGE, and returns the start of its command tag.
func (b *binder) write(tree parse.Syntax, outer *scope) (command string, rows *rowSource, err error) {
	defer func(known int) { b.entries = b.entries[:known] }(len(b.entries))
	b.effects.writes = true
	switch n := tree.(type) {
	case *parse.InsertStmt:
		rows, err = b.insert(n, outer)
		return "INSERT 0", rows, err
	case *parse.UpdateStmt:
		rows, err = b.update(n, outer)
		return "UPDATE", rows, err
	case *parse.DeleteStmt:
		rows, err = b.delete(n, outer)
		return "DELETE", rows, err
	case *parse.MergeStmt:
		rows, err = b.merge(n, outer)
		return "MERGE", rows, err
	}
	return "", nil, sqlerr.Unsupported("this statement as a query")
}

func (c *cte) writes() bool { return c.Ctequery.GetSelectStmt() == nil }

// writingCTE binds the body of a WITH query that is not a SELECT.
func (b *binder) writingCTE(c *cte) (*rowSource, error) {
	switch {
	case c.Ctequery.GetMergeStmt() != nil:
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "MERGE not supported in WITH query").At(c.Location)
	case !slices.ContainsFunc(b.effects.topWith.GetCtes(), func(n *parse.Node) bool { return n.GetCommonTableExpr() == c.CommonTableExpr }):
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "WITH clause containing a data-modifying statement must be at the top level").At(c.Location)
	}
	_, rows, err := b.write(parse.Unwrap(c.Ctequery), c.scope)
	if err != nil {
		return nil, err
	}
	b.effects.writingCTEs = append(b.effects.writingCTEs, c)
	return rows, b.resolveUnknowns(rows)
}

// checkReadable refuses a reference to a WITH query that writes and has no rows to give.
func (c *cte) checkReadable(location int32) error {
	switch {
	case !c.writes():
		return nil
	case c.binding:
		return sqlerr.New(sqlerr.InvalidRecursion, `recursive query "%s" must not contain data-modifying statements`, c.Ctename).At(c.Location)
	case len(parse.Unwrap(c.Ctequery).(interface{ GetReturningList() []*parse.Node }).GetReturningList()) == 0:
		return sqlerr.New(sqlerr.FeatureNotSupported, `WITH query "%s" does not have a RETURNING clause`, c.Ctename).At(location)
	}
	return nil
}

// holdResult puts a statement's plan under an Effects, if it needs one.
func (e *effects) holdResult(root *plan.Project) *plan.Project {
	if !e.locks && len(e.writingCTEs) == 0 && (!e.writes || len(root.Cols) == 0) {
		return root
	}
	node := &plan.Effects{Input: root, Locks: e.locks}
	for _, c := range e.writingCTEs {
		if scan := plan.Node(&plan.CTEScan{CTE: c.shared, Cols: c.rows.newColumns()}); c.uses > 0 {
			node.Before = append(node.Before, scan)
		} else {
			node.After = slices.Insert(node.After, 0, scan)
		}
	}
	return plan.NewProject(node, expr.Refs(root.Cols)...)
}
