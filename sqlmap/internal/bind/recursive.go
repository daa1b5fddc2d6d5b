package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// recursion is the state of a recursive CTE whose UNION is being bound.
type recursion struct {
	// previous is nil during the first branch.
	previous *rowSource
	used     bool
	location int32
}

func (b *binder) recursiveUnion(c *cte, n *parse.SelectStmt) (*rowSource, error) {
	s, err := b.with(n.WithClause, c.scope)
	if err != nil {
		return nil, err
	}
	c.recursion = &recursion{}
	seed, err := b.query(n.Larg, s)
	if err == nil {
		err = b.resolveUnknowns(seed)
	}
	if err == nil {
		err = c.rename(seed)
	}
	if err != nil {
		return nil, err
	}
	if c.hasTrails() && (n.Larg.Op != parse.SETOP_NONE || n.Rarg.Op != parse.SETOP_NONE) {
		return nil, sqlerr.New(sqlerr.SyntaxError, "with a SEARCH or CYCLE clause, both sides of the UNION must be a SELECT")
	}
	written := seed.values()
	trails, err := b.trails(c, seed)
	if err == nil {
		err = trails.extend(seed, nil)
	}
	if err != nil {
		return nil, err
	}
	feed := &plan.Feed{Name: "Previous Round " + c.Ctename, Cols: seed.newColumns()}
	c.recursion.previous = seed.over(feed)
	for i := range c.recursion.previous.columns {
		c.recursion.previous.columns[i].hidden = i >= len(written)
	}
	step, err := b.query(n.Rarg, s)
	switch {
	case err != nil:
		return nil, err
	case !c.recursion.used:
		c.recursion = nil
		return b.subquery(c.Ctequery, c.scope)
	case len(n.SortClause) > 0:
		return nil, errInRecursion("ORDER BY", n.SortClause[0].GetSortBy().Node)
	case n.LimitOffset != nil:
		return nil, errInRecursion("OFFSET", n.LimitOffset)
	case n.LimitCount != nil:
		return nil, errInRecursion("LIMIT", n.LimitCount)
	}
	if err := c.checkStep(step.node, feed); err != nil {
		return nil, err
	}
	added := seed.columns[len(written):]
	seed.columns = seed.columns[:len(written)]
	columns, err := b.align(n, seed, step)
	if err != nil {
		return nil, err
	}
	for i, column := range columns {
		if first := feed.Cols[i]; first.Type != column.Type || first.Mod != column.Mod && first.Mod != types.NoMod {
			return nil, sqlerr.New(sqlerr.DatatypeMismatch, `recursive query "%s" column %d has type %s in non-recursive term but type %s overall`,
				c.Ctename, i+1, first.Type.Describe(first.Mod), column.Type.Describe(column.Mod)).
				WithHint("Cast the output of the non-recursive term to the correct type.").At(b.at(written[i]))
		}
	}
	if err := trails.extendStep(c, step, feed); err != nil {
		return nil, err
	}
	for _, column := range added {
		seed.columns, columns = append(seed.columns, column), append(columns, expr.NewColumn(column.name, column.value))
	}
	return seed.over(&plan.Recursive{Seed: seed.project(), Step: step.project(), Previous: feed, Cols: columns, Distinct: !n.All}), nil
}

func errInRecursion(clause string, node *parse.Node) error {
	return sqlerr.New(sqlerr.FeatureNotSupported, "%s in a recursive query is not implemented", clause).At(parse.Location(node))
}

func (c *cte) errRecursion(where string, location int32) error {
	return sqlerr.New(sqlerr.InvalidRecursion, `recursive reference to query "%s" must not appear %s`, c.Ctename, where).At(location)
}

func (c *cte) recursiveReference(s *scope, location int32) (*rowSource, error) {
	switch {
	case c.recursion == nil:
		return nil, sqlerr.New(sqlerr.InvalidRecursion, `recursive query "%s" does not have the form non-recursive-term UNION [ALL] recursive-term`, c.Ctename).At(c.Location)
	case c.recursion.previous == nil:
		return nil, c.errRecursion("within its non-recursive term", location)
	case c.recursion.used:
		return nil, c.errRecursion("more than once", location)
	}
	for ; s != c.scope && s != nil; s = s.parent {
		if s.inExpression {
			return nil, c.errRecursion("within a subquery", location)
		}
	}
	c.recursion.used, c.recursion.location = true, location
	return c.recursion.previous, nil
}

// checkStep refuses the places where more rows in the feed could mean fewer in the result.
func (c *cte) checkStep(step plan.Node, feed *plan.Feed) (err error) {
	reads := func(root plan.Node) bool {
		return plan.Contains(root, func(node plan.Node) bool { return node == feed })
	}
	location := c.recursion.location
	plan.Walk(step, func(node plan.Node) {
		switch n := node.(type) {
		case *plan.Join:
			if n.Kind != plan.Inner && reads(n.Right) || n.Kind == plan.Full && reads(n.Left) {
				err = c.errRecursion("within an outer join", location)
			}
		case *plan.SetOp:
			if n.Except && reads(n.Right) || n.All && reads(n) {
				err = c.errRecursion("within EXCEPT or INTERSECT", location)
			}
		}
	})
	return err
}

// readsOuterFeed reports whether a plan reads the previous round of a recursion that lies outside it.
func readsOuterFeed(root plan.Node) bool {
	var own []*plan.Feed
	return plan.Contains(root, func(node plan.Node) bool {
		if recursive, ok := node.(*plan.Recursive); ok {
			own = append(own, recursive.Previous)
		}
		feed, ok := node.(*plan.Feed)
		return ok && !feed.Leads && !slices.Contains(own, feed)
	})
}

// readsRecursion reports whether the previous round of a recursion is an item of the level's own FROM.
func (s *scope) readsRecursion() bool {
	var reads func(node plan.Node) bool
	reads = func(node plan.Node) bool {
		if join, ok := node.(*plan.Join); ok {
			return reads(join.Left) || reads(join.Right)
		}
		_, isFeed := node.(*plan.Feed)
		return isFeed
	}
	return reads(s.from.node)
}
