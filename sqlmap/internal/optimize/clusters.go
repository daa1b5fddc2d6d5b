package optimize

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// A cluster is rows that come together and hold all that share their values of some key: what
// stems from one batch of a tag, say, or the edges from a range of vertices.

// findClusters spares an aggregate or a window from holding more than a few clusters
// of its input. It points at a node, so no rule may replace one afterwards.
func findClusters(node plan.Node) {
	switch n := node.(type) {
	case *plan.Aggregate:
		if !n.Ordered && n.EachRowOf == nil {
			n.Clusters = clustersOfAny(plan.NamedValues(n.Keys), n.Input)
		}
	case *plan.Window:
		n.Clusters = clustersOfAny(verticesAmong(n.Partition), n.Input)
	}
}

// verticesAmong returns the dense id of each key that is a vertex or its VID.
func verticesAmong(keys []*expr.Expr) (vertices []*expr.Expr) {
	for _, key := range keys {
		if vertex := cmp.Or(vertexIn(key), key); vertex.Type == types.Vertex {
			vertices = append(vertices, vertex)
		}
	}
	return vertices
}

// wantsClusters lists the vertex keys of a node that would otherwise hold, hash or sort about every row.
func wantsClusters(node plan.Node) []*expr.Expr {
	switch n := node.(type) {
	case *plan.Aggregate:
		if !n.Ordered && (n.NeedsOrder() || len(n.Calls) == 0 && len(n.Keys) > 1) {
			return verticesAmong(plan.NamedValues(n.Keys))
		}
	case *plan.Window:
		return verticesAmong(n.Partition)
	}
	return nil
}

// preferClusters returns a plan that starts at one of the keys which a join's consumer
// wants its rows clustered by, unless the best plan costs less by more than that saves.
func (p *joinPlanner) preferClusters(root plan.Node, starters []*plan.Join, best *step) *step {
	const heldRowCost = 50
	g, keys, limit := best.graph, p.clusterKeys[root], best.Cost+best.flowing*heldRowCost
	for _, r := range g.relations {
		if r.isDependent() || !slices.ContainsFunc(keys, func(key *expr.Expr) bool { return g.clustersBy(r, key.Column) }) {
			continue
		}
		if other := p.search(newJoinGraph(root, starters), p.needs[root], r.bit); other.Cost < limit {
			best, limit = other, other.Cost
		}
	}
	return best
}

// clustersBy reports whether a relation can give its rows in clusters by a column, or by one that equals it.
func (g *joinGraph) clustersBy(r *relation, column *expr.Column) bool {
	return slices.ContainsFunc(r.columns, func(own *expr.Column) bool {
		class := g.classOf(own)
		return (own == column || class != nil && class == g.classOf(column)) &&
			(clustersOf(own, r.node) != nil || isEdgeEnd(own, r.node, catalog.Dst))
	})
}

func clustersOfAny(keys []*expr.Expr, input plan.Node) (source plan.Node) {
	for _, key := range keys {
		if key.Op == expr.ColumnRef && source == nil {
			source = clustersOf(key.Column, input)
		}
	}
	return source
}

func clustersOf(column *expr.Column, node plan.Node) plan.Node {
	for place := &node; place != nil; place = streamedInput(*place) {
		if isUnique(column, *place) || isEdgeEnd(column, *place, catalog.Src) {
			return *place
		}
	}
	return nil
}

// streamedInput points at the input of a node that finishes with one batch of it before taking the next, or else is nil.
func streamedInput(node plan.Node) *plan.Node {
	switch n := node.(type) {
	case *plan.Filter, *plan.Compute, *plan.Expand, *plan.Intersect:
		return n.Inputs()[0]
	case *plan.Join:
		if n.Kind != plan.Full {
			return &n.Left
		}
	}
	return nil
}

// isEdgeEnd reports whether a node is a scan of edges, and a column one of their ends.
func isEdgeEnd(column *expr.Column, node plan.Node, end int) bool {
	scan, ok := node.(*plan.Scan)
	return ok && column != nil && scan.Table.Kind == catalog.Edge && scan.At(scan.Table.Key[end]) == column
}

// clusterByDestination replaces a scan of many edges by a hop into every vertex, for a node that wants them clustered so.
func (o *optimizer) clusterByDestination(node plan.Node) {
	keys := wantsClusters(node)
	if len(keys) == 0 || clustersOfAny(keys, *node.Inputs()[0]) != nil {
		return
	}
	place, vertices := node.Inputs()[0], float64(o.Snapshot.Vertices().Limit())
	for streamedInput(*place) != nil {
		place = streamedInput(*place)
	}
	at := slices.IndexFunc(keys, func(key *expr.Expr) bool { return isEdgeEnd(key.Column, *place, catalog.Dst) })
	if at < 0 || (*place).Estimated().Rows < vertices {
		return
	}
	scan, destination := (*place).(*plan.Scan), keys[at].Column
	hop := &plan.Expand{Estimate: scan.Estimate, Input: &plan.Vertices{Vertex: destination}, Keys: []*expr.Expr{destination.Ref()}}
	others := make([]bool, len(scan.Cols))
	for i, column := range scan.Cols {
		others[i] = column != destination
	}
	edges := &plan.Scan{Table: scan.Table, Alias: scan.Alias, Cols: kept(scan.Cols, others), Places: kept(scan.Places, others)}
	hop.Reached, hop.Condition = slices.Clone(edges.Cols), scan.Filter
	hop.Arms = []plan.Arm{{Scan: edges, Direction: csr.In, Values: expr.Refs(edges.Cols)}}
	*place = hop
}
