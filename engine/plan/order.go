package plan

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/expr"
)

// SortKey is one term of an ORDER BY.
type SortKey struct {
	Value                  *expr.Expr
	Descending, NullsFirst bool
}

func sortExprs(keys []SortKey) (exprs []**expr.Expr) {
	for i := range keys {
		exprs = append(exprs, &keys[i].Value)
	}
	return exprs
}

func describeOrder(keys []SortKey) string {
	terms := make([]string, len(keys))
	for i, key := range keys {
		terms[i] = key.Value.String()
		switch {
		case key.Descending && key.NullsFirst:
			terms[i] += " DESC"
		case key.Descending:
			terms[i] += " DESC NULLS LAST"
		case key.NullsFirst:
			terms[i] += " NULLS FIRST"
		}
	}
	return strings.Join(terms, ", ")
}

// Sort orders its input.
type Sort struct {
	Estimate
	Pruning
	Input Node
	Keys  []SortKey
}

// Columns implements Node.
func (n *Sort) Columns() []*expr.Column {
	if n.pruned {
		return n.kept
	}
	return n.Input.Columns()
}

// Inputs implements Node.
func (n *Sort) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Sort) Exprs() []**expr.Expr { return sortExprs(n.Keys) }

func (n *Sort) describe(d *description) { d.title = "Sort " + describeOrder(n.Keys) }

// Limit skips Offset rows and gives the next Count. Either may be nil or NULL.
// Directly above a Sort, it lets that keep only the rows that it will take.
type Limit struct {
	Estimate
	Input         Node
	Offset, Count *expr.Expr
	// Ties, if not empty, lets further rows pass while they have the keys of the last.
	Ties []SortKey
}

// Columns implements Node.
func (n *Limit) Columns() []*expr.Column { return n.Input.Columns() }

// Inputs implements Node.
func (n *Limit) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Limit) Exprs() []**expr.Expr { return append(sortExprs(n.Ties), &n.Offset, &n.Count) }

func (n *Limit) describe(d *description) {
	d.title = "Limit"
	if n.Count != nil {
		d.title += " " + n.Count.String()
	}
	if len(n.Ties) > 0 {
		d.qualify([]string{"with ties"})
	}
	d.condition("Offset", n.Offset)
}
