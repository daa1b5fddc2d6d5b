package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// rowLocking is how the locking clauses that name a relation ask for its rows to be locked.
type rowLocking struct {
	isSet    bool
	strength engine.RowLock
	wait     parse.LockWaitPolicy
}

func lockingOf(n *parse.LockingClause) rowLocking {
	return rowLocking{true, engine.RowLock(n.Strength - parse.LCS_FORKEYSHARE), n.WaitPolicy}
}

// and combines two clauses: the stronger lock wins, and NOWAIT over SKIP LOCKED.
func (l rowLocking) and(other rowLocking) rowLocking {
	return rowLocking{l.isSet || other.isSet, max(l.strength, other.strength), max(l.wait, other.wait)}
}

func (l rowLocking) policy() engine.WaitPolicy {
	return map[parse.LockWaitPolicy]engine.WaitPolicy{parse.LockWaitSkip: engine.SkipLocked, parse.LockWaitError: engine.NoWait}[l.wait]
}

func errLocking(strength engine.RowLock, complaint string) *sqlerr.Error {
	return sqlerr.New(sqlerr.FeatureNotSupported, "%s %s", strength, complaint)
}

// lockRows adds FOR UPDATE and the like to a query that is otherwise complete, and whose FROM has the given relations.
func (b *binder) lockRows(n *parse.SelectStmt, rows *rowSource, relations []*relation) error {
	if len(n.LockingClause) == 0 {
		return nil
	}
	locking := map[plan.Node]rowLocking{}
	for _, node := range n.LockingClause {
		clause := node.GetLockingClause()
		if err := checkLockable(n, clause); err != nil {
			return err
		}
		locked, err := lockedRelations(clause, relations)
		if err != nil {
			return err
		}
		for _, r := range locked {
			locking[r.node] = locking[r.node].and(lockingOf(clause))
		}
	}
	delete(locking, nil)
	at := &rows.node
	if limit, ok := rows.node.(*plan.Limit); ok && len(limit.Ties) == 0 && (n.LimitCount != nil || n.LimitOffset != nil) {
		at = &limit.Input
	}
	targets, err := lockTargets(*at, rowLocking{}, locking)
	for _, target := range targets {
		b.need(catalog.Update, target.Table)
	}
	if len(targets) > 0 {
		*at, b.effects.locks = &plan.Lock{Input: *at, Targets: targets}, true
	}
	return err
}

func checkLockable(n *parse.SelectStmt, clause *parse.LockingClause) error {
	switch strength := lockingOf(clause).strength; {
	case n.Op != parse.SETOP_NONE:
		return errLocking(strength, "is not allowed with UNION/INTERSECT/EXCEPT")
	case len(n.ValuesLists) > 0:
		return errLocking(strength, "cannot be applied to VALUES")
	case len(n.DistinctClause) > 0:
		return errLocking(strength, "is not allowed with DISTINCT clause")
	case len(n.GroupClause) > 0:
		return errLocking(strength, "is not allowed with GROUP BY clause")
	case n.HavingClause != nil:
		return errLocking(strength, "is not allowed with HAVING clause")
	case n.LimitOption == parse.LIMIT_OPTION_WITH_TIES && clause.WaitPolicy == parse.LockWaitSkip:
		return sqlerr.New(sqlerr.SyntaxError, "SKIP LOCKED and WITH TIES options cannot be used together")
	}
	return nil
}

// lockedRelations returns those that OF names, or all without it.
func lockedRelations(clause *parse.LockingClause, all []*relation) (named []*relation, err error) {
	if len(clause.LockedRels) == 0 {
		return all, nil
	}
	strength := lockingOf(clause).strength
	for _, node := range clause.LockedRels {
		name := node.GetRangeVar()
		at := slices.IndexFunc(all, func(r *relation) bool { return r.name == name.Relname })
		switch {
		case name.Schemaname != "":
			return nil, sqlerr.New(sqlerr.SyntaxError, "%s must specify unqualified relation names", strength).At(name.Location)
		case at < 0:
			return nil, sqlerr.New(sqlerr.UndefinedTable, `relation "%s" in %s clause not found in FROM clause`, name.Relname, strength).At(name.Location)
		}
		switch all[at].node.(type) {
		case nil:
			return nil, errLocking(strength, "cannot be applied to a WITH query").At(name.Location)
		case *plan.FunctionScan, *plan.Algorithm:
			return nil, errLocking(strength, "cannot be applied to a function").At(name.Location)
		}
		named = append(named, all[at])
	}
	return named, nil
}

// lockTargets finds the tables to lock below a node, and ensures that each of its rows comes from one row of each.
func lockTargets(node plan.Node, inherited rowLocking, locking map[plan.Node]rowLocking) (targets []plan.LockTarget, err error) {
	own := inherited.and(locking[node])
	if scan, ok := node.(*plan.Scan); ok && own.isSet {
		return []plan.LockTarget{{Table: scan.Table, Ref: rowRef(scan), Strength: own.strength, Policy: own.policy()}}, nil
	}
	for side, input := range node.Inputs() {
		below, err := lockTargets(*input, own, locking)
		if err != nil {
			return nil, err
		}
		if len(below) == 0 {
			continue
		}
		if complaint := lockingObstacle(node, side, below[0]); complaint != "" {
			return nil, errLocking(below[0].Strength, complaint)
		}
		targets = append(targets, below...)
	}
	return targets, nil
}

func lockingObstacle(node plan.Node, side int, target plan.LockTarget) string {
	switch n := node.(type) {
	case *plan.Project: // a branch, for the node above it to judge
		return ""
	case *plan.Join:
		if n.Kind == plan.Full || n.Kind == plan.Left && side == 1 {
			return "cannot be applied to the nullable side of an outer join"
		}
	case *plan.Aggregate:
		return "is not allowed with aggregate functions"
	case *plan.Append, *plan.SetOp, *plan.Recursive:
		return "is not allowed with UNION/INTERSECT/EXCEPT"
	}
	if !target.Ref.Reads(node.Columns()) {
		return "cannot be applied to this query"
	}
	return ""
}
