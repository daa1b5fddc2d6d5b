package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// armsOf returns a relation as arms with no direction yet, if it is a table or a UNION ALL of tables.
func armsOf(node plan.Node) (arms []plan.Arm) {
	switch n := node.(type) {
	case *plan.Scan:
		return []plan.Arm{{Scan: n, Values: expr.Refs(n.Cols)}}
	case *plan.Append:
		for _, branch := range n.Branches {
			project := branch.(*plan.Project)
			scan, ok := project.Input.(*plan.Scan)
			if !ok || hasVolatileExpr(project) || len(arms) > 0 && scan.Table.Kind != arms[0].Scan.Table.Kind {
				return nil
			}
			arms = append(arms, plan.Arm{Scan: scan, Values: project.Values})
		}
	}
	return arms
}

// access is a way to reach a relation's rows from known values, without scanning it.
type access struct {
	keys []*expr.Expr
	arms []plan.Arm
	// used holds the conditions that the way itself ensures.
	used []*expr.Expr
	// share is the part of the relation that it leads to.
	share float64
	// seek is the cost of one use, before any row is listed.
	seek float64
}

// isBetweenVertices reports whether a way finds the edges between two vertices, by an equality for each.
func (a *access) isBetweenVertices() bool {
	return len(a.arms) > 0 && a.arms[0].Index == nil && len(a.used) == 2
}

// binding is a condition that compares a column of a relation with a value from elsewhere.
type binding struct {
	condition *expr.Expr
	column    int
	op        expr.Op
	value     *expr.Expr
}

func bindingsOf(columns []*expr.Column, conditions []*expr.Expr) (bindings []binding) {
	for _, c := range conditions {
		if !c.Op.IsComparison() || c.Op == expr.NotEqual {
			continue
		}
		for side, op := range [2]expr.Op{c.Op, c.Op.Mirrored()} {
			own, value := c.Args[side], c.Args[1-side]
			if own.Op == expr.VertexOf && op == expr.Equal && value.Op == expr.ColumnRef { // a plain column that holds VIDs
				own = own.Args[0]
				value = expr.New(expr.VID, own.Type, value)
			}
			bare := own.Unlabelled()
			// A cast to or from char(n) keeps the bytes and changes the order.
			sameOrder := own.Type == bare.Type || own.Type.SortKey == nil && bare.Type.SortKey == nil
			if at := slices.Index(columns, bare.Column); at >= 0 && sameOrder && !value.Reads(columns) {
				bindings = append(bindings, binding{c, at, op, value})
			}
		}
	}
	return bindings
}

// accesses lists the ways into a relation that some conditions open.
func (o *optimizer) accesses(r *relation, conditions []*expr.Expr) (ways []access) {
	if !r.isSeekable() {
		return nil
	}
	bindings := bindingsOf(r.columns, conditions)
	if paths, ok := r.node.(*plan.Paths); ok {
		ways = o.pathAccesses(paths, bindings)
	} else if o.GraphRewrites {
		ways = vertexAccesses(r.arms, bindings)
	}
	if len(r.arms) == 1 {
		def := r.arms[0].Scan.Table
		for i := range def.Indexes {
			if index := &def.Indexes[i]; !def.IsRowOrder(index) {
				ways = append(ways, indexAccess(r.arms[0], index, bindings)...)
			}
		}
	}
	for i := range ways {
		ways[i].share = o.selectivityOfAll(ways[i].used)
	}
	if o.GraphRewrites {
		for _, condition := range conditions {
			ways = append(ways, o.eitherDirection(r, condition)...)
		}
	}
	return ways
}

// eitherDirection finds the way that a condition such as src = x OR dst = x opens:
// out of x and into it, with a self-loop taken only going out.
func (o *optimizer) eitherDirection(r *relation, condition *expr.Expr) (ways []access) {
	if condition.Op != expr.Or || len(condition.Args) != 2 || len(r.arms) != 1 || r.arms[0].Scan.Table.Kind != catalog.Edge {
		return nil
	}
	first, second := condition.Args[0].Conjuncts(), condition.Args[1].Conjuncts()
	for _, way := range vertexAccesses(r.arms, bindingsOf(r.columns, first)) {
		for _, other := range vertexAccesses(r.arms, bindingsOf(r.columns, second)) {
			if way.arms[0].Direction == other.arms[0].Direction || !slices.EqualFunc(way.keys, other.keys, (*expr.Expr).Same) {
				continue
			}
			both := access{keys: way.keys, arms: []plan.Arm{way.arms[0], other.arms[0]}, share: 2 * o.selectivityOfAll(way.used), seek: 2 * seekCost}
			scan := *other.arms[0].Scan
			ends := scan.Table.Ends()
			notLoop := expr.NewTest(expr.NotEqual, scan.At(ends[0]).Ref(), scan.At(ends[1]).Ref())
			scan.Filter, both.arms[1].Scan = expr.Conjunction(append(scan.Filter.Conjuncts(), notLoop)), &scan
			if len(way.used) == len(first) && len(other.used) == len(second) {
				both.used = []*expr.Expr{condition}
			}
			ways = append(ways, both)
		}
	}
	return ways
}

func vertexAccesses(arms []plan.Arm, bindings []binding) (ways []access) {
	for _, from := range bindings {
		if from.op != expr.Equal || slices.ContainsFunc(arms, func(arm plan.Arm) bool { return arm.End(from.column) < 0 }) {
			continue
		}
		way := access{keys: []*expr.Expr{from.value}, arms: slices.Clone(arms), used: []*expr.Expr{from.condition}, seek: seekCost * float64(len(arms))}
		for i, arm := range arms {
			way.arms[i].Direction = csr.Direction(arm.End(from.column))
		}
		if at := slices.IndexFunc(bindings, func(to binding) bool { return to.op == expr.Equal && plan.IsFarEnd(way.arms, to.column) }); at >= 0 {
			way.keys, way.used = append(way.keys, bindings[at].value), append(way.used, bindings[at].condition)
		}
		ways = append(ways, way)
	}
	return ways
}

// indexAccess uses equalities on an index's leading columns, and then bounds on the next.
func indexAccess(arm plan.Arm, index *catalog.Index, bindings []binding) []access {
	way := access{seek: indexCost}
	arm.Index = index
	for _, place := range index.Columns {
		own, _ := partition(bindings, func(b binding) bool {
			stored, ok := arm.Scan.Place(arm.Values[b.column].Column)
			return ok && stored == place
		})
		if at := slices.IndexFunc(own, func(b binding) bool { return b.op == expr.Equal }); at >= 0 {
			way.keys, way.used = append(way.keys, own[at].value), append(way.used, own[at].condition)
			continue
		}
		for _, b := range own {
			arm.Bounds, way.used = append(arm.Bounds, plan.Bound{Place: place, Op: b.op, Value: b.value}), append(way.used, b.condition)
		}
		break
	}
	if len(way.used) == 0 {
		return nil
	}
	way.arms = []plan.Arm{arm}
	return []access{way}
}

func isEqualsAny(e *expr.Expr) bool { return e.Op == expr.Apply && e.Function.Name == "= ANY" }

// listedValues returns the distinct values of a condition such as x IN (1, 2)
// or x = ANY ($1) as a plan, and the equality of x with them. A walk can start there.
func (o *optimizer) listedValues(condition *expr.Expr, columns []*expr.Column) (plan.Node, *expr.Expr) {
	var source plan.Node
	var subject, value *expr.Expr
	switch {
	case condition.Op == expr.In:
		subject = condition.Args[0]
		list := &plan.Values{Cols: []*expr.Column{expr.NewColumn("list", condition.Args[1])}}
		for i := range condition.Args[1:] {
			list.Rows = append(list.Rows, []*expr.Expr{condition.Args[1+i]})
		}
		source, value = list, list.Cols[0].Ref()
	case isEqualsAny(condition) && !condition.Args[1].Reads(columns):
		subject = condition.Args[0]
		array := condition.Args[1]
		unnest, err := builtin.ResolveFunction("unnest", []*types.Type{array.Type})
		if err != nil || subject.Type != unnest.Result && (!subject.Type.IsInteger() || !unnest.Result.IsInteger()) {
			return nil, nil
		}
		call := unnest.Call(array)
		scan := &plan.FunctionScan{Estimate: plan.Estimate{Rows: arrayLength}, Call: call, Cols: []*expr.Column{expr.NewColumn("list", call)}}
		if source, value = scan, scan.Cols[0].Ref(); vertexIn(subject) != nil && o.GraphRewrites {
			subject, value = vertexIn(subject), asVertex(value)
		}
	default:
		return nil, nil
	}
	key := plan.Name(value)
	return &plan.Aggregate{Input: source, Keys: []plan.Named{key}}, expr.NewTest(expr.Equal, subject, key.Column.Ref())
}
