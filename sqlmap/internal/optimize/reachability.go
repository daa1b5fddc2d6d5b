package optimize

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// rewriteReachability turns each recursive UNION of one column into a search, if
// its step gives the VID of a vertex and reads the round before only to find
// vertices. It reports whether it changed anything.
func rewriteReachability(root plan.Node) (changed bool) {
	rewrite(root, func(node plan.Node) plan.Node {
		n, ok := node.(*plan.Recursive)
		if !ok || !n.Distinct || len(n.Cols) != 1 || plan.IsVolatile(n) {
			return node
		}
		step, previous := n.Step.(*plan.Project), n.Previous.Cols[0]
		if vertexIn(step.Values[0]) == nil || !onlyFindsVertices(step, previous) {
			return node
		}
		newVertex := func() *expr.Column { return &expr.Column{Name: previous.Name, Type: types.Vertex, Mod: types.NoMod} }
		n.Previous.Cols = []*expr.Column{newVertex()}
		plan.Walk(step, func(inner plan.Node) {
			plan.MapExprs(inner, func(e *expr.Expr) *expr.Expr {
				return e.Rewrite(func(part *expr.Expr) *expr.Expr {
					if findsVertex(part, previous) {
						return n.Previous.Cols[0].Ref()
					}
					return part
				})
			})
		})
		reach := &plan.Reach{
			Seed: n.Seed, Step: plan.NewProject(step.Input, vertexIn(step.Values[0])), Frontier: n.Previous,
			Vertex: newVertex(), Stray: expr.NewColumn(previous.Name, previous.Ref()),
		}
		vid := expr.New(expr.VID, previous.Type, reach.Vertex.Ref())
		if vertexIn(n.Seed.(*plan.Project).Values[0]) == nil {
			vid = expr.New(expr.Coalesce, previous.Type, vid, reach.Stray.Ref())
		}
		changed = true
		return &plan.Compute{Input: reach, Cols: n.Cols, Values: []*expr.Expr{vid}}
	})
	return changed
}

func findsVertex(e *expr.Expr, vid *expr.Column) bool {
	return e.Op == expr.VertexOf && e.Args[0].Unlabelled().Column == vid
}

func onlyFindsVertices(root plan.Node, vid *expr.Column) bool {
	others := 0
	plan.Walk(root, func(node plan.Node) {
		plan.EachExpr(node, func(e *expr.Expr) {
			if e.Column == vid {
				others++
			} else if findsVertex(e, vid) {
				others--
			}
		})
	})
	return others == 0
}
