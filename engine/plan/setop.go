package plan

import "github.com/edgewire-db/edgewire/engine/expr"

// Append is UNION ALL. Each branch is a *Project whose columns line up with Cols.
type Append struct {
	Estimate
	Branches []Node
	Cols     []*expr.Column
}

// Columns implements Node.
func (n *Append) Columns() []*expr.Column { return n.Cols }

// Inputs implements Node.
func (n *Append) Inputs() []*Node { return pointersTo(n.Branches) }

// Exprs implements Node.
func (n *Append) Exprs() []**expr.Expr { return nil }

func (n *Append) describe(d *description) { d.title = "Append" }

// SetOp is INTERSECT or EXCEPT of two *Projects whose columns line up with Cols.
type SetOp struct {
	Estimate
	Left, Right Node
	Cols        []*expr.Column
	Except, All bool
}

// Columns implements Node.
func (n *SetOp) Columns() []*expr.Column { return n.Cols }

// Inputs implements Node.
func (n *SetOp) Inputs() []*Node { return []*Node{&n.Left, &n.Right} }

// Exprs implements Node.
func (n *SetOp) Exprs() []**expr.Expr { return nil }

func (n *SetOp) describe(d *description) {
	d.title = "Common Rows"
	if n.Except {
		d.title = "Except"
	}
	if n.All {
		d.qualify([]string{"all"})
	}
}

// Recursive gives the rows of Seed, and then those of Step for as long as it
// gives any, with the rows of the round before in Previous. Seed and Step are
// *Projects whose columns line up with Cols and the feed's.
type Recursive struct {
	Estimate
	Seed, Step Node
	Previous   *Feed
	Cols       []*expr.Column
	// Distinct drops the rows that have been given already.
	Distinct bool
}

// Columns implements Node.
func (n *Recursive) Columns() []*expr.Column { return n.Cols }

// Inputs implements Node.
func (n *Recursive) Inputs() []*Node { return []*Node{&n.Seed, &n.Step} }

// Exprs implements Node.
func (n *Recursive) Exprs() []**expr.Expr { return nil }

func (n *Recursive) describe(d *description) {
	d.title = "Recursive Union"
	if !n.Distinct {
		d.qualify([]string{"all"})
	}
}
