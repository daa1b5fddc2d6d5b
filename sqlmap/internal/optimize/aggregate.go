package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// simplifyAggregate counts rows in place of values that are never NULL. And if
// all calls are DISTINCT over the same argument, it removes the duplicates in a
// step of their own, which can run in parallel.
func simplifyAggregate(node plan.Node) plan.Node {
	n, ok := node.(*plan.Aggregate)
	if !ok || len(n.Calls) == 0 {
		return node
	}
	for _, call := range n.Calls {
		if call.Function == builtin.CountValues && !call.Distinct && isNeverNull(call.Args[0], n.Input) {
			call.Function, call.Args = builtin.CountRows, nil
		}
	}
	if hasVolatileExpr(n) || slices.ContainsFunc(n.Calls, func(call *plan.AggregateCall) bool {
		return !call.Distinct || call.Filter != nil || len(call.Order) > 0 || len(call.Args) != 1 || !call.Args[0].Same(n.Calls[0].Args[0])
	}) {
		return n
	}
	distinct := &plan.Aggregate{Input: n.Input}
	passOn := func(list *[]plan.Named, value *expr.Expr) *expr.Expr {
		named := plan.Name(value)
		*list = append(*list, named)
		return named.Column.Ref()
	}
	for i, key := range n.Keys {
		n.Keys[i].Value = passOn(&distinct.Keys, key.Value)
	}
	for i, carried := range n.Carried {
		n.Carried[i].Value = passOn(&distinct.Carried, carried.Value)
	}
	arg := passOn(&distinct.Keys, n.Calls[0].Args[0])
	for _, call := range n.Calls {
		call.Args, call.Distinct = []*expr.Expr{arg}, false
	}
	n.Input = distinct
	return n
}

// carryDependentKeys stops hashing the keys that are properties of a vertex which is a key itself.
func carryDependentKeys(node plan.Node) plan.Node {
	n, ok := node.(*plan.Aggregate)
	if !ok || len(n.Keys) < 2 {
		return node
	}
	var properties []*expr.Column
	for _, key := range n.Keys {
		if key.Value.Type == types.Vertex && key.Value.Op == expr.ColumnRef {
			properties = append(properties, propertiesOf(key.Value.Column, n.Input)...)
		}
	}
	dependent, keys := partition(n.Keys, func(key plan.Named) bool {
		return key.Value.Type != types.Vertex && slices.Contains(properties, key.Value.Unlabelled().Column)
	})
	n.Keys, n.Carried = keys, append(n.Carried, dependent...)
	return n
}

// propertiesOf lists the columns of a node that come from the one row that a vertex has in some tag.
func propertiesOf(vertex *expr.Column, node plan.Node) (columns []*expr.Column) {
	switch n := node.(type) {
	case *plan.Scan:
		if n.Table.Kind == catalog.Tag && n.At(n.Table.Key[catalog.VID]) == vertex {
			return n.Cols
		}
	case *plan.Expand:
		if isLookup(n) && n.Kind == plan.Inner && n.Keys[0].Column == vertex {
			columns = n.Reached
		}
		return slices.Concat(columns, propertiesOf(vertex, n.Input))
	case *plan.Filter, *plan.Compute, *plan.Intersect:
		return propertiesOf(vertex, *n.Inputs()[0])
	case *plan.Join:
		if n.Kind != plan.Full {
			return propertiesOf(vertex, n.Left)
		}
	}
	return nil
}

// skipGrouping spares an aggregate its hash table if one of its keys is different in every row.
func skipGrouping(node plan.Node) plan.Node {
	n, ok := node.(*plan.Aggregate)
	if !ok || slices.ContainsFunc(n.Calls, func(call *plan.AggregateCall) bool { return call.Distinct || len(call.Order) > 0 }) {
		return node
	}
	n.Singletons = slices.ContainsFunc(n.Keys, func(key plan.Named) bool {
		return key.Value.Op == expr.ColumnRef && isUnique(key.Value.Column, n.Input)
	})
	return n
}

// isUnique reports whether a column is known to differ in all rows of a node.
func isUnique(column *expr.Column, node plan.Node) bool {
	switch n := node.(type) {
	case *plan.Scan:
		place, found := n.Place(column)
		key := n.Table.PrimaryKey()
		return found && key != nil && slices.Equal(key.Columns, []int{place})
	case *plan.Vertices:
		return n.Vertex == column
	case *plan.Aggregate:
		return len(n.Keys) == 1 && n.Keys[0].Column == column
	case *plan.Filter, *plan.Compute, *plan.Sort, *plan.Limit:
		return isUnique(column, *n.Inputs()[0])
	case *plan.Expand:
		return (!n.ListsPairs() || isLookup(n)) && isUnique(column, n.Input)
	case *plan.Join:
		return !n.ListsPairs() && isUnique(column, n.Left)
	}
	return false
}

// isLookup reports whether an Expand finds the row of a vertex in one tag, of which there is at most one.
func isLookup(n *plan.Expand) bool {
	return len(n.Arms) == 1 && n.Arms[0].Index == nil && n.Arms[0].Scan.Table.Kind == catalog.Tag &&
		!slices.ContainsFunc(n.Arms[0].Values, func(value *expr.Expr) bool { return value.Op != expr.ColumnRef })
}
