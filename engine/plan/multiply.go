package plan

import (
	"fmt"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
)

// Unroll runs set functions in step for each input row, and gives the row once
// for each result of the longest. The others are padded with NULL. A function
// with several columns gives a record, and any other expression one result.
type Unroll struct {
	Estimate
	Pruning
	Input Node
	Calls []*expr.Expr
	// Cols has a column for each call, and then the number of the step, from 1, if Ordinality is set.
	Cols       []*expr.Column
	Ordinality bool
}

// Columns implements Node.
func (n *Unroll) Columns() []*expr.Column {
	if n.pruned {
		return n.kept
	}
	return slices.Concat(n.Input.Columns(), n.Cols)
}

func (n *Unroll) introduces() []*expr.Column { return n.Cols }

// Inputs implements Node.
func (n *Unroll) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Unroll) Exprs() []**expr.Expr { return pointersTo(n.Calls) }

func (n *Unroll) describe(d *description) { d.title = "Unroll " + expr.Join(n.Calls, ", ") }

// GroupingSets gives each input row once for each of Sets, with that set's
// values in Cols, so that one Aggregate can group it in several ways.
type GroupingSets struct {
	Estimate
	Input Node
	Cols  []*expr.Column
	Sets  [][]*expr.Expr
	// Placeholders are further rows of constants, with NULL in the input's
	// columns. They make the groups that exist even if the input is empty.
	Placeholders [][]*expr.Expr
}

// Columns implements Node.
func (n *GroupingSets) Columns() []*expr.Column { return slices.Concat(n.Input.Columns(), n.Cols) }

// Inputs implements Node.
func (n *GroupingSets) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *GroupingSets) Exprs() []**expr.Expr { return pointersTo(n.Sets...) }

func (n *GroupingSets) describe(d *description) {
	d.title = fmt.Sprintf("Grouping Sets [%d]", len(n.Sets))
}
