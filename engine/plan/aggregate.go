package plan

import (
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
)

// Aggregate gives a row for each group of input rows with equal Keys, or one
// row for all of them if it is Scalar. With no Calls it is DISTINCT.
type Aggregate struct {
	Estimate
	Input Node
	Keys  []Named
	// Carried values are taken from one row of each group: the first, if Ordered.
	Carried []Named
	Calls   []*AggregateCall
	Scalar  bool
	// Ordered keeps the groups in the order in which the input first shows them.
	Ordered bool
	// Singletons says that no two input rows have the same keys, so that each is a group.
	Singletons bool
	// Clusters, if not nil, is the node that all input rows stem from, batch by batch. It gives
	// each value of one of the keys once, or else is a scan of edges whose source that key is.
	Clusters Node
	// EachRowOf, if not nil, has a row for each group, even an empty one. The one key is the number of that row.
	EachRowOf *Feed
	// Weight, if not nil, is the number of rows that each input row stands for.
	Weight *expr.Expr
}

// Named is an expression and the column that holds its value.
type Named struct {
	Column *expr.Column
	Value  *expr.Expr
}

// Name gives an expression a new column.
func Name(value *expr.Expr) Named { return Named{expr.NewColumn(value.String(), value), value} }

// NamedValues returns the expression of each.
func NamedValues(lists ...[]Named) (values []*expr.Expr) {
	for _, list := range lists {
		for _, named := range list {
			values = append(values, named.Value)
		}
	}
	return values
}

// NeedsOrder reports whether a call has to see all rows of a group on one worker, and in order.
func (n *Aggregate) NeedsOrder() bool {
	return slices.ContainsFunc(n.Calls, func(call *AggregateCall) bool {
		return call.Function.Folding == expr.InOrder || call.Distinct || len(call.Order) > 0
	})
}

// OnlyCountsRows reports whether the node's one call is a plain count(*).
func (n *Aggregate) OnlyCountsRows() bool {
	return len(n.Calls) == 1 && n.Calls[0].Function == builtin.CountRows && n.Calls[0].Filter == nil
}

// AggregateCall is one aggregate function over each group.
type AggregateCall struct {
	Column   *expr.Column
	Function *expr.Function
	Args     []*expr.Expr
	Distinct bool
	Filter   *expr.Expr
	Order    []SortKey
}

func (c *AggregateCall) String() string {
	args := expr.Join(c.Args, ", ")
	switch {
	case c.Distinct:
		args = "DISTINCT " + args
	case args == "":
		args = "*"
	}
	if len(c.Order) > 0 {
		args += " ORDER BY " + describeOrder(c.Order)
	}
	if c.Filter != nil {
		return c.Function.Name + "(" + args + ") FILTER " + c.Filter.String()
	}
	return c.Function.Name + "(" + args + ")"
}

// Columns implements Node: the keys, the carried values, then the calls.
func (n *Aggregate) Columns() []*expr.Column {
	columns := make([]*expr.Column, 0, len(n.Keys)+len(n.Carried)+len(n.Calls))
	for _, named := range slices.Concat(n.Keys, n.Carried) {
		columns = append(columns, named.Column)
	}
	for _, call := range n.Calls {
		columns = append(columns, call.Column)
	}
	return columns
}

// Inputs implements Node.
func (n *Aggregate) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Aggregate) Exprs() []**expr.Expr {
	exprs := []**expr.Expr{&n.Weight}
	for _, named := range pointersTo(n.Keys, n.Carried) {
		exprs = append(exprs, &named.Value)
	}
	for _, call := range n.Calls {
		exprs = slices.Concat(exprs, pointersTo(call.Args), sortExprs(call.Order), []**expr.Expr{&call.Filter})
	}
	return exprs
}

func (d *description) qualifyClustered(source Node) {
	if source != nil {
		d.qualify([]string{"clustered"})
	}
}

func (n *Aggregate) describe(d *description) {
	calls := make([]string, len(n.Calls))
	for i, call := range n.Calls {
		calls[i] = call.String()
	}
	if len(calls) == 0 && !n.Scalar {
		d.title = "Distinct " + expr.Join(NamedValues(n.Keys), ", ")
		d.qualifyClustered(n.Clusters)
		return
	}
	d.title = strings.TrimSpace("Aggregate " + strings.Join(calls, ", "))
	if n.Singletons {
		d.qualify([]string{"each row"})
	} else {
		d.qualifyClustered(n.Clusters)
	}
	d.list("Group Key", NamedValues(n.Keys))
	d.condition("Weight", n.Weight)
}
