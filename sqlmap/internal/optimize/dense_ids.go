package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// A VID and its dense id determine each other. So whatever needs only equality
// can work on the id, and leave finding the VID to the rows that are shown.

// vertexIn returns the dense id whose VID e is, or nil. A cast that changes
// what is equal, as to char(n), hides it.
func vertexIn(e *expr.Expr) *expr.Expr {
	if bare := e.Unlabelled(); bare.Op == expr.VID && e.Type.SortKey == nil {
		return bare.Args[0]
	}
	return nil
}

func asVertex(vid *expr.Expr) *expr.Expr {
	if vertex := vertexIn(vid); vertex != nil {
		return vertex
	}
	return expr.New(expr.VertexOf, types.Vertex, vid)
}

// compareDenseIDs rewrites a test of a VID for equality or NULL as one of its id.
func compareDenseIDs(e *expr.Expr) *expr.Expr {
	switch e.Op {
	case expr.Equal, expr.NotEqual, expr.IsNotDistinct:
		if vertexIn(e.Args[0]) == nil && vertexIn(e.Args[1]) != nil {
			e = e.WithArgs(e.Args[1], e.Args[0])
		}
		fallthrough
	case expr.In, expr.IsNull:
		if vertexIn(e.Args[0]) != nil {
			return e.MapArgs(asVertex)
		}
	}
	return e
}

// chooseDenseID rewrites a CASE or COALESCE whose results are all VIDs as the VID of the id that it chooses.
func chooseDenseID(e *expr.Expr) *expr.Expr {
	if e.Op != expr.Case && e.Op != expr.Coalesce {
		return e
	}
	args := slices.Clone(e.Args)
	for i, arg := range args {
		if isCondition := e.Op == expr.Case && i%2 == 0 && i < len(args)-1; isCondition {
			continue
		}
		if args[i] = vertexIn(arg); args[i] == nil {
			return e
		}
	}
	vid := expr.New(expr.VID, e.Type, expr.New(e.Op, types.Vertex, args...))
	vid.Mod = e.Mod
	return vid
}

// delayVIDs makes a node that groups or combines VIDs give their ids instead,
// and adds to replacements how the nodes above it are to get the VIDs.
func delayVIDs(node plan.Node, replacements map[*expr.Column]*expr.Expr) {
	delay := func(column **expr.Column) {
		id := &expr.Column{Name: (*column).Name, Type: types.Vertex, Mod: types.NoMod}
		vid := expr.New(expr.VID, (*column).Type, id.Ref())
		vid.Mod = (*column).Mod
		replacements[*column], *column = vid, id
	}
	switch n := node.(type) {
	case *plan.Aggregate:
		for _, list := range [][]plan.Named{n.Keys, n.Carried} {
			for i := range list {
				if vertex := vertexIn(list[i].Value); vertex != nil {
					list[i].Value = vertex
					delay(&list[i].Column)
				}
			}
		}
		for _, call := range n.Calls {
			if call.Function == builtin.CountValues && vertexIn(call.Args[0]) != nil {
				call.Args = []*expr.Expr{vertexIn(call.Args[0])}
			}
		}
	case *plan.Append, *plan.SetOp:
	columns:
		for i := range n.Columns() {
			for _, branch := range n.Inputs() {
				if vertexIn((*branch).(*plan.Project).Values[i]) == nil {
					continue columns
				}
			}
			for _, input := range n.Inputs() {
				branch := (*input).(*plan.Project)
				branch.Values[i] = vertexIn(branch.Values[i])
				branch.Cols[i] = expr.NewColumn("", branch.Values[i])
			}
			delay(&n.Columns()[i])
		}
	}
}
