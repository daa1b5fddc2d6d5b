package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// In an edge type that has no self-loop, the ends of an edge always differ, and so
// do two edges of which one starts where the other ends. Those are the tests that
// an undirected edge and TRAIL add; without them, edges can be counted and
// intersected where they lie. A plan made so holds only while there is no self-loop.

func (o *optimizer) assumeNoLoops(def *catalog.Table) bool {
	if !o.GraphRewrites || def.Kind != catalog.Edge || o.Snapshot.Table(def).HasLoops() {
		return false
	}
	if !slices.Contains(o.assumed.loopless, def) {
		o.assumed.loopless = append(o.assumed.loopless, def)
	}
	return true
}

func (o *optimizer) dropLoopTests(node plan.Node) {
	scan, ok := node.(*plan.Scan)
	if !ok || scan.Filter == nil {
		return
	}
	isEnd := func(e *expr.Expr) bool {
		place, ok := scan.Place(e.Column)
		return ok && slices.Contains(scan.Table.Ends(), place)
	}
	scan.Filter = expr.Conjunction(slices.DeleteFunc(scan.Filter.Conjuncts(), func(c *expr.Expr) bool {
		return c.Op == expr.NotEqual && isEnd(c.Args[0]) && isEnd(c.Args[1]) && !c.Args[0].Same(c.Args[1]) && o.assumeNoLoops(scan.Table)
	}))
}

func (o *optimizer) dropTrailTests(g *joinGraph) {
	edgeOf := func(id *expr.Expr) *plan.Scan {
		for _, r := range g.relations {
			if scan, ok := r.node.(*plan.Scan); ok && !r.isDependent() && scan.Table.Kind == catalog.Edge && id.Op == expr.ColumnRef && scan.At(catalog.RowID) == id.Column {
				return scan
			}
		}
		return nil
	}
	leadsTo := func(a, b *plan.Scan) bool {
		meeting := g.classOf(a.At(a.Table.Key[catalog.Dst]))
		return meeting != nil && meeting == g.classOf(b.At(b.Table.Key[catalog.Src]))
	}
	g.predicates = slices.DeleteFunc(g.predicates, func(p predicate) bool {
		if p.Op != expr.NotEqual {
			return false
		}
		a, b := edgeOf(p.Args[0]), edgeOf(p.Args[1])
		return a != nil && b != nil && a != b && a.Table == b.Table && (leadsTo(a, b) || leadsTo(b, a)) && o.assumeNoLoops(a.Table)
	})
}
