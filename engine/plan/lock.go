package plan

import (
	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
)

// Lock locks the stored rows that its input's rows come from. Directly below a
// Limit, it locks no more of them than that takes.
type Lock struct {
	Estimate
	Input   Node
	Targets []LockTarget
}

// LockTarget is one table of a Lock.
type LockTarget struct {
	Table *catalog.Table
	// Ref gives the table's RowRef.
	Ref      *expr.Expr
	Strength engine.RowLock
	Policy   engine.WaitPolicy
}

// Columns implements Node.
func (n *Lock) Columns() []*expr.Column { return n.Input.Columns() }

// Inputs implements Node.
func (n *Lock) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Lock) Exprs() (exprs []**expr.Expr) {
	for i := range n.Targets {
		exprs = append(exprs, &n.Targets[i].Ref)
	}
	return exprs
}

func (n *Lock) describe(d *description) {
	d.title = "Lock Rows"
	for _, target := range n.Targets {
		policy := [...]string{engine.NoWait: " NOWAIT", engine.SkipLocked: " SKIP LOCKED"}[target.Policy]
		d.details = append(d.details, target.Table.Name+": "+target.Strength.String()+policy)
	}
}

// Effects tops a statement that both gives rows and writes or locks some. It
// holds the result back until the statement can no longer restart or break a rule.
type Effects struct {
	Estimate
	// Input is a *Project. Before and After are the CTEScans of the WITH
	// queries that write: those that something reads, and those that nothing does.
	Input         Node
	Before, After []Node
	// Locks says that there is a Lock somewhere below.
	Locks bool
}

// Columns implements Node.
func (n *Effects) Columns() []*expr.Column { return n.Input.Columns() }

// Inputs implements Node.
func (n *Effects) Inputs() []*Node {
	return append(append(pointersTo(n.Before), &n.Input), pointersTo(n.After)...)
}

// Exprs implements Node.
func (n *Effects) Exprs() []**expr.Expr { return nil }

func (n *Effects) describe(d *description) { d.title = "Hold Result" }
