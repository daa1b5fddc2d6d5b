package plan

import "github.com/edgewire-db/edgewire/engine/expr"

// Lookup gives the input rows whose Keys equal Values. The input is the same
// throughout a statement while Values come from an enclosing query, so once the
// node has run a few times it hashes the input instead of running it again.
type Lookup struct {
	Estimate
	Input        Node
	Keys, Values []*expr.Expr
}

// Condition returns the equalities, or nil if there are none and all rows are given.
func (n *Lookup) Condition() *expr.Expr {
	equalities := make([]*expr.Expr, len(n.Keys))
	for i, key := range n.Keys {
		equalities[i] = expr.NewTest(expr.Equal, key, n.Values[i])
	}
	return expr.Conjunction(equalities)
}

// Columns implements Node.
func (n *Lookup) Columns() []*expr.Column { return n.Input.Columns() }

// Inputs implements Node.
func (n *Lookup) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Lookup) Exprs() []**expr.Expr { return pointersTo(n.Keys, n.Values) }

func (n *Lookup) describe(d *description) {
	d.title = "Materialize"
	if len(n.Keys) > 0 {
		d.title = "Hash Lookup " + n.Condition().String()
	}
}
