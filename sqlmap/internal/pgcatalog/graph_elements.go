package pgcatalog

import (
	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// The relations of vertices and edges are unions of the stored tables, so that
// a condition on vid, src or dst reaches each table and becomes a seek.

func init() {
	define(&plan.SystemRelation{OID: catalog.GraphVerticesOID, Name: "graph_vertices", Query: graphVertices})
	define(&plan.SystemRelation{OID: catalog.GraphEdgesOID, Name: "graph_edges", Query: graphEdges})
	define(&plan.SystemRelation{OID: catalog.GraphDanglingEdgesOID, Name: "graph_dangling_edges", Query: graphDanglingEdges})
}

func graphVertices(c *catalog.Catalog, readable plan.TableFilter) (plan.Node, []*expr.Column) {
	rows := tagRows(c, readable)
	label, vid := rows.Columns()[0].Ref(), plan.Name(rows.Columns()[1].Ref())
	collect, _ := builtin.ResolveFunction("array_agg", []*types.Type{types.Text}) // it is built in
	labels := &plan.AggregateCall{
		Column: &expr.Column{Name: "tags", Type: collect.Result, Mod: types.NoMod}, Function: collect.Function, Args: []*expr.Expr{label},
		Filter: expr.NewTest(expr.Not, expr.NewTest(expr.IsNull, label)), Order: []plan.SortKey{{Value: label}},
	}
	vertices := &plan.Aggregate{Input: rows, Keys: []plan.Named{vid}, Calls: []*plan.AggregateCall{labels}}
	none := expr.NewConstant(collect.Result, types.ArrayValue(types.Text))
	result := &plan.Compute{Input: vertices}
	return result, []*expr.Column{result.Add("vid", vid.Column.Ref()), result.Add("tags", expr.New(expr.Coalesce, collect.Result, labels.Column.Ref(), none))}
}

// tagRows gives a label and a VID for each tag of each vertex. The label is NULL in the table of tagless vertices.
func tagRows(c *catalog.Catalog, readable plan.TableFilter) plan.Node {
	var branches []plan.Node
	for _, def := range readable(c.VertexTables()) {
		branches = append(branches, keyRows(def))
	}
	return unionOf(branches, []*expr.Column{textColumn("label"), vidColumn(c, "vid")})
}

func graphEdges(c *catalog.Catalog, readable plan.TableFilter) (plan.Node, []*expr.Column) {
	var branches []plan.Node
	for _, def := range readable(c.Labelled(catalog.Edge)) {
		branches = append(branches, keyRows(def))
	}
	return edgeUnion(c, branches)
}

// graphDanglingEdges gives the edges that have no source, and then those that have one but no destination.
func graphDanglingEdges(c *catalog.Catalog, readable plan.TableFilter) (plan.Node, []*expr.Column) {
	const src, dst = 1 + catalog.Src, 1 + catalog.Dst
	withVertex := func(kind plan.JoinKind, edges plan.Node, end int) plan.Node {
		vertices := tagRows(c, everyTable) // an edge to a vertex that the role cannot see does not dangle
		return plan.NewJoin(kind, edges, vertices, expr.NewTest(expr.Equal, edges.Columns()[end].Ref(), vertices.Columns()[1].Ref()))
	}
	first, _ := graphEdges(c, readable)
	second, _ := graphEdges(c, readable)
	branches := []plan.Node{withVertex(plan.Anti, first, src), withVertex(plan.Semi, withVertex(plan.Anti, second, dst), src)}
	for i, branch := range branches {
		branches[i] = plan.NewProject(branch, expr.Refs(branch.Columns())...)
	}
	return edgeUnion(c, branches)
}

func edgeUnion(c *catalog.Catalog, branches []plan.Node) (plan.Node, []*expr.Column) {
	columns := []*expr.Column{textColumn("type"), vidColumn(c, "src"), vidColumn(c, "dst"), {Name: "rank", Type: types.Int8, Mod: types.NoMod}}
	return unionOf(branches, columns), columns
}

func unionOf(branches []plan.Node, columns []*expr.Column) plan.Node {
	if len(branches) == 0 {
		return &plan.Values{Cols: columns}
	}
	return &plan.Append{Branches: branches, Cols: columns}
}

func everyTable(tables []*catalog.Table) []*catalog.Table { return tables }

// keyRows gives the label and the key of each row of a table.
func keyRows(def *catalog.Table) plan.Node {
	label := types.StrValue(def.Label)
	if def.OID == catalog.GraphVerticesOID {
		label = types.Null
	}
	scan, values := &plan.Scan{Table: def, Alias: def.Name}, []*expr.Expr{expr.NewConstant(types.Text, label)}
	for _, place := range def.Key {
		values = append(values, scan.Read(place))
	}
	return plan.NewProject(scan, values...)
}

func textColumn(name string) *expr.Column {
	return &expr.Column{Name: name, Type: types.Text, Mod: types.NoMod}
}

func vidColumn(c *catalog.Catalog, name string) *expr.Column {
	vid := c.TaglessVertices().Columns[catalog.VID]
	return &expr.Column{Name: name, Type: vid.Type, Mod: vid.Mod}
}
