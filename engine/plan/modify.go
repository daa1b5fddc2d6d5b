package plan

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
)

// Verb says what a Modify does to the rows that it is given.
type Verb uint8

// The verbs.
const (
	// Delete removes each row. Its input has no values.
	Delete Verb = iota
	// Update gives each row the first values that come for it.
	Update
	// Merge inserts the values where the reference is NULL, deletes the row
	// where a last, boolean value is true, and otherwise updates it. No row may come twice.
	Merge
)

// Modify changes rows of a table that its input has found. It gives them as
// Written reads them, in the order of its input: new rows, or else the deleted ones.
type Modify struct {
	Estimate
	Verb Verb
	// Input is a *Project of each row's RowRef, a value of the declared type
	// for each live column, and last of all what Carried passes on.
	Input   Node
	Written *Scan
	Carried []*expr.Column
	Rules   *Rules
}

// Target implements Writer.
func (n *Modify) Target() *catalog.Table { return n.Written.Table }

// Command implements Writer.
func (n *Modify) Command() string {
	return [...]string{Delete: "DELETE", Update: "UPDATE", Merge: "MERGE"}[n.Verb]
}

// Columns implements Node.
func (n *Modify) Columns() []*expr.Column { return slices.Concat(n.Written.Cols, n.Carried) }

// Inputs implements Node.
func (n *Modify) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Modify) Exprs() []**expr.Expr { return nil }

func (n *Modify) describe(d *description) {
	d.title = [...]string{Delete: "Delete from ", Update: "Update ", Merge: "Merge into "}[n.Verb] + n.Target().Name
}
