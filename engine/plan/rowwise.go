package plan

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
)

// Filter keeps the rows for which Condition is true.
type Filter struct {
	Estimate
	Input     Node
	Condition *expr.Expr
}

// Where returns input filtered by any number of conditions.
func Where(input Node, conditions ...*expr.Expr) Node {
	if len(conditions) == 0 {
		return input
	}
	return &Filter{Input: input, Condition: expr.Conjunction(conditions)}
}

// Columns implements Node.
func (n *Filter) Columns() []*expr.Column { return n.Input.Columns() }

// Inputs implements Node.
func (n *Filter) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Filter) Exprs() []**expr.Expr { return []**expr.Expr{&n.Condition} }

func (n *Filter) describe(d *description) { d.title = "Filter " + n.Condition.String() }

// Compute adds a column for each of Values to the columns of its input.
type Compute struct {
	Estimate
	Pruning
	Input  Node
	Cols   []*expr.Column
	Values []*expr.Expr
}

// Add adds one more column and returns it.
func (n *Compute) Add(name string, value *expr.Expr) *expr.Column {
	column := expr.NewColumn(name, value)
	n.Cols, n.Values = append(n.Cols, column), append(n.Values, value)
	return column
}

// Columns implements Node.
func (n *Compute) Columns() []*expr.Column {
	if n.pruned {
		return n.kept
	}
	return slices.Concat(n.Input.Columns(), n.Cols)
}

// Inputs implements Node.
func (n *Compute) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Compute) Exprs() []**expr.Expr { return pointersTo(n.Values) }

func (n *Compute) describe(d *description) { d.title = "Compute " + expr.Join(n.Values, ", ") }

// Project gives exactly Values, in order. It tops every plan whose columns are
// read by position: a statement, a subquery, a CTE, a branch of a UNION.
type Project struct {
	Estimate
	Input  Node
	Cols   []*expr.Column
	Values []*expr.Expr
}

// NewProject returns a projection of input under new columns.
func NewProject(input Node, values ...*expr.Expr) *Project {
	n := &Project{Input: input, Values: values}
	for _, value := range values {
		n.Cols = append(n.Cols, expr.NewColumn("", value))
	}
	return n
}

// Columns implements Node.
func (n *Project) Columns() []*expr.Column { return n.Cols }

// Inputs implements Node.
func (n *Project) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Project) Exprs() []**expr.Expr { return pointersTo(n.Values) }

func (n *Project) describe(d *description) {
	d.title = "Result"
	d.list("Output", n.Values)
}
