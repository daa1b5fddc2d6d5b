package plan

import (
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// AlgorithmName is the name of a graph algorithm's table function.
type AlgorithmName string

// The algorithms.
const (
	PageRank              AlgorithmName = "pagerank"
	ConnectedComponents   AlgorithmName = "connected_components"
	StrongComponents      AlgorithmName = "strong_components"
	LabelPropagation      AlgorithmName = "label_propagation"
	Louvain               AlgorithmName = "louvain"
	ClusteringCoefficient AlgorithmName = "clustering_coefficient"
	TriangleCount         AlgorithmName = "triangle_count"
	KCore                 AlgorithmName = "k_core"
	BFS                   AlgorithmName = "bfs"
	ShortestDistances     AlgorithmName = "shortest_distances"
)

// AlgorithmParameter is the place of an argument in Algorithm.Args.
type AlgorithmParameter uint8

// The parameters. The first three are names, which together choose a Subgraph.
const (
	EdgeParameter AlgorithmParameter = iota
	TagParameter
	WeightParameter
	SourceParameter
	DampingParameter
	IterationsParameter
	DirectedParameter
	algorithmParameters
)

// String returns the parameter's name in SQL.
func (p AlgorithmParameter) String() string {
	return [...]string{"edge", "tag", "weight", "source", "damping", "iterations", "directed"}[p]
}

// AlgorithmArgs holds something for each parameter.
type AlgorithmArgs[T any] [algorithmParameters]T

// Algorithm runs a graph algorithm, and gives a row for each vertex that it has a value for.
type Algorithm struct {
	Estimate
	leaf
	Name AlgorithmName
	// Args is nil at the parameters that the algorithm lacks.
	Args AlgorithmArgs[*expr.Expr]
	// Resolve looks up the values of the three names. The last two may be NULL.
	Resolve func(edge, tag, weight types.Value) (Subgraph, error)
	// Reads has a scan, which has no columns and does not run, for each table that the names may choose.
	Reads []*Scan
	// Cols is the vertex, its value and, if there is a third, the row's number from 1.
	Cols []*expr.Column
}

// Subgraph is what an algorithm works on.
type Subgraph struct {
	Edges *catalog.Table
	// Tag, if not nil, gives the vertices.
	Tag *catalog.Table
	// Weight, if not nil, is a double precision value of the one column of Weights.
	Weight  *expr.Expr
	Weights *Scan
}

// Columns implements Node.
func (n *Algorithm) Columns() []*expr.Column { return n.Cols }

// Exprs implements Node.
func (n *Algorithm) Exprs() []**expr.Expr { return pointersTo(n.Args[:]) }

func (n *Algorithm) describe(d *description) {
	d.title = "Algorithm " + string(n.Name) + " on " + n.Args[EdgeParameter].String()
	for parameter, arg := range n.Args {
		if p := AlgorithmParameter(parameter); p != EdgeParameter && arg != nil && (arg.Op != expr.Constant || !arg.Value.Null) {
			d.condition(p.String(), arg)
		}
	}
}
