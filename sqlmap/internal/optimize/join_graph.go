package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// joinGraph is a tree of joins and filters taken apart into what may be reordered.
type joinGraph struct {
	relations  []*relation
	predicates []predicate
	classes    []*class
	owners     map[*expr.Column]relationSet
}

// relationSet has a bit for each relation of a graph.
type relationSet uint64

const maxRelations = 64

func (s relationSet) covers(other relationSet) bool { return other&^s == 0 }

// relation is one input of a graph. The right side of a left, semi, anti or
// lateral join can go anywhere after the relations that it reads, with its own conditions.
type relation struct {
	bit     relationSet
	node    plan.Node
	columns []*expr.Column
	arms    []plan.Arm

	kind       plan.JoinKind
	lateral    bool
	conditions []*expr.Expr
	needs      relationSet
	// outer lists the columns of other relations that it reads.
	outer []*expr.Column
}

func (r *relation) isDependent() bool { return r.kind != plan.Inner || r.lateral }

func (r *relation) isSeekable() bool {
	_, isSearch := r.node.(*plan.Paths)
	return r.arms != nil || isSearch && !r.lateral
}

// predicate is a condition that applies as soon as the relations that it reads are joined.
type predicate struct {
	*expr.Expr
	reads   relationSet
	columns []*expr.Column
}

// class is vertex columns that must all be equal: one vertex of a pattern.
// Whichever is joined first leads to the others, however the equalities were written.
type class struct {
	members []*expr.Column
	in      relationSet
	// constant, if not nil, is a value from outside the graph that they equal.
	constant *expr.Expr
}

// isJoinGraph reports whether a node is the top of something that newJoinGraph takes apart.
func isJoinGraph(node plan.Node) bool {
	switch n := node.(type) {
	case *plan.Scan:
		return true
	case *plan.Filter:
		return !n.Condition.IsVolatile()
	case *plan.Join:
		return n.Kind != plan.Full && !n.Condition.IsVolatile()
	}
	return false
}

// newJoinGraph takes a tree apart without changing it. starters are semi joins
// to treat as inner joins with the distinct keys of their right side.
func newJoinGraph(root plan.Node, starters []*plan.Join) *joinGraph {
	g := &joinGraph{owners: map[*expr.Column]relationSet{}}
	var conditions []*expr.Expr
	// promised counts the relations that the nodes being descended will still add.
	var flatten func(node plan.Node, promised int)
	flatten = func(node plan.Node, promised int) {
		switch n := node.(type) {
		case *plan.Scan:
			bare := *n
			bare.Filter, conditions = nil, append(conditions, n.Filter.Conjuncts()...)
			g.add(&relation{node: &bare})
			return
		case *plan.Filter:
			if isJoinGraph(n) {
				flatten(n.Input, promised)
				conditions = append(conditions, n.Condition.Conjuncts()...)
				return
			}
		case *plan.Join:
			if !isJoinGraph(n) || len(g.relations)+promised+2 > maxRelations {
				break
			}
			switch flatten(n.Left, promised+1); {
			case slices.Contains(starters, n):
				distinct, equalities := distinctKeys(n)
				g.add(&relation{node: distinct})
				conditions = append(conditions, equalities...)
			case n.Kind == plan.Inner && !n.Lateral:
				flatten(n.Right, promised)
				conditions = append(conditions, n.Condition.Conjuncts()...)
			default:
				g.addDependent(n)
			}
			return
		}
		g.add(&relation{node: node})
	}
	flatten(root, 0)
	for _, condition := range conditions {
		if !g.absorb(condition) {
			columns := condition.Columns()
			g.predicates = append(g.predicates, predicate{condition, g.ownersOf(columns), columns})
		}
	}
	return g
}

func (g *joinGraph) add(r *relation) {
	r.bit, r.columns = 1<<len(g.relations), r.node.Columns()
	if !r.lateral {
		r.arms = armsOf(r.node)
	}
	for _, column := range r.columns {
		g.owners[column] = r.bit
	}
	g.relations = append(g.relations, r)
}

func (g *joinGraph) addDependent(n *plan.Join) {
	r := &relation{node: n.Right, kind: n.Kind, lateral: n.Lateral, conditions: n.Condition.Conjuncts(), outer: n.Condition.Columns()}
	if scan, ok := n.Right.(*plan.Scan); ok && !n.Lateral {
		bare := *scan
		bare.Filter, r.node, r.conditions = nil, &bare, append(scan.Filter.Conjuncts(), r.conditions...)
	}
	if n.Lateral {
		r.outer = append(r.outer, plan.FreeColumns(n.Right)...)
	}
	if r.needs = g.ownersOf(r.outer); n.Lateral && plan.IsVolatile(n.Right) {
		r.needs = 1<<len(g.relations) - 1 // it must run as often as it was written to
	}
	g.add(r)
}

func (g *joinGraph) ownersOf(columns []*expr.Column) (owners relationSet) {
	for _, column := range columns {
		owners |= g.owners[column]
	}
	return owners
}

func (g *joinGraph) classOf(column *expr.Column) *class {
	if at := slices.IndexFunc(g.classes, func(c *class) bool { return slices.Contains(c.members, column) }); at >= 0 {
		return g.classes[at]
	}
	return nil
}

// joinClass returns the class of e, if it is a vertex column of a relation that is always there.
func (g *joinGraph) joinClass(e *expr.Expr) *class {
	owner := slices.IndexFunc(g.relations, func(r *relation) bool { return r.bit == g.owners[e.Column] })
	if e.Op != expr.ColumnRef || e.Type != types.Vertex || owner < 0 || g.relations[owner].isDependent() {
		return nil
	}
	if g.classOf(e.Column) == nil {
		g.classes = append(g.classes, &class{members: []*expr.Column{e.Column}, in: g.owners[e.Column]})
	}
	return g.classOf(e.Column)
}

// absorb records an equality of vertices in the classes, and reports whether they now imply it.
func (g *joinGraph) absorb(condition *expr.Expr) bool {
	if condition.Op != expr.Equal || condition.Args[0].Same(condition.Args[1]) {
		return false
	}
	a, b, value := g.joinClass(condition.Args[0]), g.joinClass(condition.Args[1]), condition.Args[1]
	if a == nil {
		a, b, value = b, nil, condition.Args[0]
	}
	switch {
	case a == nil:
		return false
	case b == nil:
		if a.constant != nil || g.ownersOf(value.Columns()) != 0 || hasSubquery(value) && readsAnyColumn(value) {
			return false
		}
		a.constant = value
	case a != b && a.constant != nil && b.constant != nil:
		return false
	case a != b:
		a.members, a.in = append(a.members, b.members...), a.in|b.in
		if b.constant != nil {
			a.constant = b.constant
		}
		g.classes = slices.DeleteFunc(g.classes, func(c *class) bool { return c == b })
	}
	return true
}

// splitEquality returns the sides of an equality between some columns' values and others.
func splitEquality(condition *expr.Expr, left, right []*expr.Column) (l, r *expr.Expr, ok bool) {
	if condition.Op != expr.Equal || condition.IsVolatile() {
		return nil, nil, false
	}
	if l, r = condition.Args[0], condition.Args[1]; l.Reads(right) {
		l, r = r, l
	}
	return l, r, l.Reads(left) && !l.Reads(right) && r.Reads(right) && !r.Reads(left)
}

// distinctKeys returns the distinct keys of a semi join's right side and their
// equalities with the left, or nil if the join has any other condition.
func distinctKeys(n *plan.Join) (plan.Node, []*expr.Expr) {
	distinct := &plan.Aggregate{Input: n.Right}
	var equalities []*expr.Expr
	for _, condition := range n.Condition.Conjuncts() {
		l, r, ok := splitEquality(condition, n.Left.Columns(), n.Right.Columns())
		if !ok {
			return nil, nil
		}
		key := plan.Name(r)
		distinct.Keys, equalities = append(distinct.Keys, key), append(equalities, expr.NewTest(expr.Equal, l, key.Column.Ref()))
	}
	if n.Kind != plan.Semi || n.Lateral || len(equalities) == 0 {
		return nil, nil
	}
	return distinct, equalities
}
