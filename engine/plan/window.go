package plan

import (
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/expr"
)

// Window sorts its input by Partition and Order, and adds a column for each call.
type Window struct {
	Estimate
	Input     Node
	Partition []*expr.Expr
	Order     []SortKey
	Calls     []*WindowCall
	// Clusters is as in Aggregate. If it is not nil, the partitions come in no order.
	Clusters Node
}

// WindowCall is a window function, or an aggregate over each row's frame. It has neither Distinct nor Order.
type WindowCall struct {
	AggregateCall
	Frame Frame
}

// Frame says which rows of its partition a row's function sees.
type Frame struct {
	Unit       FrameUnit
	Start, End FrameBound
	Exclude    Exclusion
}

// FrameUnit is what the offsets of a frame measure.
type FrameUnit uint8

// The units.
const (
	RangeUnit  FrameUnit = iota // the difference in the one sort key
	RowsUnit                    // rows
	GroupsUnit                  // sets of peers
)

// FrameBound is one end of a frame. The zero value is the current row.
type FrameBound struct {
	// Unbounded puts it at that end of the partition.
	Unbounded bool
	// Offset reads no input column.
	Offset    *expr.Expr
	Preceding bool
}

// Exclusion says which rows around the current one a frame leaves out.
type Exclusion uint8

// The exclusions.
const (
	ExcludeNone Exclusion = iota
	ExcludeRow
	ExcludeGroup // the row and its peers
	ExcludeTies  // its peers alone
)

// Same reports whether two frames are written alike.
func (f Frame) Same(other Frame) bool {
	sameOffsets := f.Start.Offset.Same(other.Start.Offset) && f.End.Offset.Same(other.End.Offset)
	f.Start.Offset, f.End.Offset = other.Start.Offset, other.End.Offset
	return sameOffsets && f == other
}

// Columns implements Node.
func (n *Window) Columns() []*expr.Column {
	columns := slices.Clip(n.Input.Columns())
	for _, call := range n.Calls {
		columns = append(columns, call.Column)
	}
	return columns
}

// Inputs implements Node.
func (n *Window) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Window) Exprs() []**expr.Expr {
	exprs := append(pointersTo(n.Partition), sortExprs(n.Order)...)
	for _, call := range n.Calls {
		exprs = append(append(exprs, pointersTo(call.Args)...), &call.Filter, &call.Frame.Start.Offset, &call.Frame.End.Offset)
	}
	return exprs
}

func (n *Window) describe(d *description) {
	calls := make([]string, len(n.Calls))
	for i, call := range n.Calls {
		calls[i] = call.String()
	}
	d.title = "Window " + strings.Join(calls, ", ")
	d.qualifyClustered(n.Clusters)
	d.list("Partition Key", n.Partition)
	if len(n.Order) > 0 {
		d.details = append(d.details, "Order: "+describeOrder(n.Order))
	}
}
