package plan

import (
	"slices"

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
	Rules   *Rules
	// OnConflict is nil if a key that is taken is an error.
	OnConflict *OnConflict
}

// OnConflict says what to do instead of inserting a row whose key in one of Arbiters is taken.
type OnConflict struct {
	Arbiters []*catalog.Index
	// Values is nil for DO NOTHING. Otherwise it gives the next version of the
	// row that has the key, unless Condition fails. Both read that row by the
	// columns of Existing, and the proposed one by Excluded.
	Values    []*expr.Expr
	Condition *expr.Expr
	Existing  *Scan
	Excluded  []*expr.Column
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
func (n *Insert) Exprs() []**expr.Expr {
	if n.OnConflict == nil {
		return nil
	}
	return append(pointersTo(n.OnConflict.Values), &n.OnConflict.Condition)
}

func (n *Insert) introduces() []*expr.Column {
	if n.OnConflict == nil || n.OnConflict.Existing == nil {
		return n.Written.Cols
	}
	return slices.Concat(n.Written.Cols, n.OnConflict.Existing.Cols, n.OnConflict.Excluded)
}

func (n *Insert) describe(d *description) {
	if d.title = "Insert into " + n.Target().Name; n.OnConflict != nil {
		d.qualify([]string{"on conflict"})
		d.list("Update", n.OnConflict.Values)
		d.condition("Condition", n.OnConflict.Condition)
	}
}
