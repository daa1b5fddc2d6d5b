package plan

import (
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
)

// Writer is a node that changes the rows of a table.
type Writer interface {
	Node
	Target() *catalog.Table
	// Command is the SQL keyword for what it does.
	Command() string
}

// Insert adds rows to a table, and gives them as Written reads them, in the order of its input.
type Insert struct {
	Estimate
	// Input is a *Project with a column, of the declared type, for each live column of the table.
	Input   Node
	Written *Scan
}

// Target implements Writer.
func (n *Insert) Target() *catalog.Table { return n.Written.Table }

// Command implements Writer.
func (*Insert) Command() string { return "INSERT" }

// Columns implements Node.
func (n *Insert) Columns() []*expr.Column { return n.Written.Cols }

// Inputs implements Node.
func (n *Insert) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Insert) Exprs() []**expr.Expr { return nil }

func (n *Insert) describe(d *description) { d.title = "Insert into " + n.Target().Name }
