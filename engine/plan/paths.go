package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/expr"
)

// Mode says what a path may not repeat.
type Mode uint8

// The modes.
const (
	WalkMode    Mode = iota // nothing
	TrailMode               // an edge
	AcyclicMode             // a vertex
	SimpleMode              // a vertex, except that the last may be the first
)

// Selector says which of the paths between each two vertices are wanted.
type Selector uint8

// The selectors.
const (
	AllPaths Selector = iota
	AnyPath
	Shortest // Paths.Wanted of them
	AllShortest
	AnyCheapest
)

// Unbounded is the Max of a segment that may repeat without limit.
const Unbounded = math.MaxInt32

// The ways to search a pattern, which index Segment.Steps.
const (
	Forward  = 0
	Backward = 1
)

// Paths joins each input row with the paths that a pattern of varying length has from one of its vertices.
type Paths struct {
	Estimate
	Matching
	Input Node
	// Ends holds the vertex to start at and the one to end at. Either may be nil, but not both.
	Ends [2]*expr.Expr

	Segments     []*Segment
	Restrictions []Restriction
	Selector     Selector
	Wanted       int

	// Start and End are the first and last vertex of each path.
	Start, End *expr.Column
	Measures   []Measure
}

// Segment is a pattern of fixed length that is repeated.
type Segment struct {
	Min, Max int
	// Edges is the length of one step.
	Edges int
	// IsUndirected says that a step can come back along an edge that the one before has taken.
	IsUndirected bool
	// Steps holds two *Projects that give all matches of the pattern: those that
	// start at the vertices in a feed, and those that end there. One that the
	// search does not use is nil. Their columns line up with Cols.
	Steps [2]Node
	Feeds [2]*Feed
	// Cols is the first and last vertex, the row ids of the edges, the vertices
	// between those, and then whatever else the pattern's users read.
	Cols []*expr.Column
	// Cost is the index in Cols of a step's cost, as a float, under AnyCheapest.
	Cost int
}

// Restriction applies a mode to the segments from First up to Last, which is excluded.
type Restriction struct {
	Mode        Mode
	First, Last int
}

// MeasureKind says what is wanted to know of a path.
type MeasureKind uint8

// The kinds of measure.
const (
	Length     MeasureKind = iota
	VertexList             // an array of VIDs
	EdgeList               // an array of row ids
	Fold                   // an aggregate over the steps of one segment
	Pick                   // a column of a segment's only step, or NULL
)

// Measure is a column that describes the segments of a path from First up to Last, which is excluded.
type Measure struct {
	Column      *expr.Column
	Kind        MeasureKind
	First, Last int
	Call        *AggregateCall // for a Fold; it reads the segment's Cols
	Index       int            // for a Pick, in the segment's Cols
}

// Found lists the columns of each path.
func (n *Paths) Found() []*expr.Column {
	columns := []*expr.Column{n.Start, n.End}
	for _, measure := range n.Measures {
		columns = append(columns, measure.Column)
	}
	return columns
}

// Columns implements Node.
func (n *Paths) Columns() []*expr.Column { return n.columns(n.Input, n.Found) }

// Inputs implements Node.
func (n *Paths) Inputs() []*Node {
	inputs := []*Node{&n.Input}
	for _, segment := range n.Segments {
		inputs = append(inputs, slices.DeleteFunc(pointersTo(segment.Steps[:]), func(step *Node) bool { return *step == nil })...)
	}
	return inputs
}

// Exprs implements Node.
func (n *Paths) Exprs() []**expr.Expr { return append(pointersTo(n.Ends[:]), &n.Condition) }

func (n *Paths) introduces() []*expr.Column { return append(n.Found(), n.Count) }

// IsPlainSearch reports whether the pattern is one edge, taken at least once or
// not at all. A best walk between two different vertices then repeats nothing.
func (n *Paths) IsPlainSearch() bool {
	return n.Selector != AllPaths && len(n.Segments) == 1 && n.Segments[0].Edges == 1 && n.Segments[0].Min <= 1
}

// MeetsInMiddle reports whether the search runs from both ends.
func (n *Paths) MeetsInMiddle() bool {
	return n.Ends[Forward] != nil && n.Ends[Backward] != nil && n.CanMeetInMiddle()
}

// CanMeetInMiddle reports whether the search would run from both ends if it were given both.
func (n *Paths) CanMeetInMiddle() bool {
	return n.IsPlainSearch() && (n.Selector == AllShortest || n.Wanted == 1 && n.Selector != AnyCheapest)
}

func (n *Paths) describe(d *description) {
	d.title = "Paths"
	for side, word := range [...]string{" from ", " to "} {
		if n.Ends[side] != nil {
			d.title += word + n.Ends[side].String()
		}
	}
	method := [...]string{"depth first", "any, breadth first", fmt.Sprint("shortest ", n.Wanted), "all shortest", "cheapest"}[n.Selector]
	if n.MeetsInMiddle() {
		if n.Selector != AllShortest {
			method = "shortest"
		}
		method += ", from both ends"
	}
	words := []string{method}
	for _, restriction := range n.Restrictions {
		words = append(words, [...]string{"walk", "trail", "acyclic", "simple"}[restriction.Mode])
	}
	d.qualify(append(words, n.qualifiers()...))
	d.condition("Condition", n.Condition)
	d.inputLabels = []string{""}
	for _, segment := range n.Segments {
		repeats := strings.Replace(fmt.Sprintf("{%d,%d}", segment.Min, segment.Max), fmt.Sprint(Unbounded), "", 1)
		for side, step := range segment.Steps {
			if step != nil {
				d.inputLabels = append(d.inputLabels, [...]string{"Step ", "Step back "}[side]+repeats+": ")
			}
		}
	}
}
