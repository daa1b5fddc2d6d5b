package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// batchSubquery makes a subquery that walks from an outer vertex do so for a
// batch of outer rows at once, as a join with them. It still runs only for the
// rows that need its value, so it raises no error that it would not have.
//
// The subquery must be a join, or one aggregate over all of a join.
func (o *optimizer) batchSubquery(sub *expr.Subquery) {
	root := sub.Plan.(*plan.Project)
	if o.done[root] || !o.GraphRewrites || sub.Volatile || sub.Kind != expr.ScalarSubquery && sub.Kind != expr.ExistsSubquery {
		return
	}
	if !plan.Contains(root, func(node plan.Node) bool { return startsAtVertex(node, sub.Outer) }) {
		return
	}
	rewrite(root, unnestSubqueries)
	o.inline(root)
	rows := &root.Input
	aggregate, _ := root.Input.(*plan.Aggregate)
	if aggregate != nil {
		if rows = &aggregate.Input; !aggregate.Scalar || sub.Kind != expr.ScalarSubquery || root.Values[0].Reads(sub.Outer) {
			return
		}
	}
	if !isPlainJoin(*rows) {
		return
	}
	number := &expr.Column{Name: "row", Type: types.Int4}
	feed := &plan.Feed{Name: "Outer Rows", Cols: append([]*expr.Column{number}, sub.Outer...), Leads: true}
	join := plan.NewJoin(plan.Inner, feed, *rows, nil)
	if join.Lateral, *rows = true, join; sub.Kind == expr.ExistsSubquery {
		join.Kind, root.Cols, root.Values = plan.Semi, []*expr.Column{expr.NewColumn("exists", expr.True)}, []*expr.Expr{expr.True}
	}
	if aggregate != nil {
		key := plan.Name(number.Ref())
		aggregate.Scalar, aggregate.Keys, aggregate.EachRowOf, number = false, []plan.Named{key}, feed, key.Column
	}
	root.Cols, root.Values = append(slices.Clip(root.Cols), expr.NewColumn("row", number.Ref())), append(slices.Clip(root.Values), number.Ref())
	sub.Batch = feed
}

// startsAtVertex reports whether one of a node's conditions equates a VID with a value from outside.
func startsAtVertex(node plan.Node, outer []*expr.Column) (found bool) {
	plan.EachExpr(node, func(e *expr.Expr) {
		for side := 0; e.Op == expr.Equal && side < 2; side++ {
			own := e.Args[side]
			found = found || (own.Type == types.Vertex || vertexIn(own) != nil) && readsAnyColumn(own) && !own.Reads(outer) && e.Args[1-side].Reads(outer)
		}
	})
	return found
}

func isPlainJoin(node plan.Node) bool {
	switch n := node.(type) {
	case *plan.Filter:
		return isPlainJoin(n.Input)
	case *plan.Join:
		return n.Kind != plan.Full && isPlainJoin(n.Left) && isPlainJoin(n.Right)
	}
	return armsOf(node) != nil
}
