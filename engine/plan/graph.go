package plan

import (
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
)

// Expand joins each input row with the rows of a table that its Keys lead to,
// without scanning the table: the edges of a vertex through the CSR, its row in
// a tag, or the rows that an index finds.
type Expand struct {
	Estimate
	Matching
	Input Node
	// Keys is a vertex and, to find only the edges between two, a second. For
	// an index it is values for its leading columns.
	Keys []*expr.Expr
	// Arms has several tables, or one in both directions, if the right side is a UNION ALL.
	Arms []Arm
	// Reached lists the right side's columns.
	Reached []*expr.Column
	// Targets, if not nil, is a *Project, with no free columns, of the vertices at which an edge must end.
	Targets Node
}

// Arm is one way into one table.
type Arm struct {
	// Scan has the columns to read and a filter. It does not run by itself.
	Scan      *Scan
	Direction csr.Direction
	// Index is nil if the keys are vertices. Bounds then limit its next column.
	Index  *catalog.Index
	Bounds []Bound
	// Values gives Expand.Reached from the scan's columns.
	Values []*expr.Expr
}

// End returns the end of an arm's rows that one of its values is: 0 for vid or src, 1 for dst, or -1.
func (a Arm) End(column int) int {
	if place, ok := a.Scan.Place(a.Values[column].Column); ok {
		return slices.Index(a.Scan.Table.Ends(), place)
	}
	return -1
}

// IsFarEnd reports whether a column is, in all arms, the end that their edges lead to.
func IsFarEnd(arms []Arm, column int) bool {
	return !slices.ContainsFunc(arms, func(arm Arm) bool { return arm.End(column) != int(arm.Direction.Reversed()) })
}

// IsUnfiltered reports whether no arm has a filter.
func (n *Expand) IsUnfiltered() bool {
	return !slices.ContainsFunc(n.Arms, func(arm Arm) bool { return arm.Scan.Filter != nil })
}

// Columns implements Node.
func (n *Expand) Columns() []*expr.Column {
	return n.columns(n.Input, func() []*expr.Column { return n.Reached })
}

// Inputs implements Node.
func (n *Expand) Inputs() []*Node {
	if n.Targets != nil {
		return []*Node{&n.Input, &n.Targets}
	}
	return []*Node{&n.Input}
}

// Exprs implements Node.
func (n *Expand) Exprs() []**expr.Expr {
	exprs := append(pointersTo(n.Keys), &n.Condition)
	for _, arm := range n.Arms {
		exprs = slices.Concat(exprs, arm.Scan.Exprs(), boundExprs(arm.Bounds), pointersTo(arm.Values))
	}
	return exprs
}

func (n *Expand) introduces() []*expr.Column {
	columns := append(slices.Clip(n.Reached), n.Count)
	for _, arm := range n.Arms {
		columns = append(columns, arm.Scan.Cols...)
	}
	return columns
}

// WalksEdges reports whether the node follows the CSR.
func (n *Expand) WalksEdges() bool {
	return n.Arms[0].Index == nil && n.Arms[0].Scan.Table.Kind == catalog.Edge
}

func (n *Expand) describe(d *description) {
	switch index := n.Arms[0].Index; {
	case index != nil:
		d.title = "Index Lookup " + armNames(n.Arms) + " using " + index.Name
		d.list("Key", n.Keys)
	case n.WalksEdges():
		d.title = "Expand " + armNames(n.Arms) + " from " + expr.Join(n.Keys, " to ")
	default:
		d.title = "Lookup " + armNames(n.Arms) + " at " + n.Keys[0].String()
	}
	d.qualify(n.qualifiers())
	for _, arm := range n.Arms {
		d.condition("Range", expr.Conjunction(arm.Scan.boundConditions(arm.Bounds)))
		d.condition("Filter", arm.Scan.Filter)
	}
	d.condition("Condition", n.Condition)
	d.inputLabels = []string{"", "Targets: "}
}

func armNames(arms []Arm) string {
	names := make([]string, len(arms))
	for i, arm := range arms {
		names[i] = arm.Scan.name()
		if arm.Index == nil && arm.Scan.Table.Kind == catalog.Edge {
			names[i] += [...]string{csr.Out: " out", csr.In: " in"}[arm.Direction]
		}
	}
	return strings.Join(names, " + ")
}

// Intersect joins each input row with the vertices that all of its Legs lead
// to, once for each way of choosing an edge in every leg. It closes a cycle
// without listing the paths that fail to close.
type Intersect struct {
	Estimate
	Matching
	Input  Node
	Legs   []Leg
	Vertex *expr.Column
}

// Leg is the edges of one vertex. Its arms have no columns and no filter.
type Leg struct {
	From *expr.Expr
	Arms []Arm
	// Once makes all edges to one vertex count as one.
	Once bool
}

// Columns implements Node.
func (n *Intersect) Columns() []*expr.Column {
	return n.columns(n.Input, func() []*expr.Column { return []*expr.Column{n.Vertex} })
}

// Inputs implements Node.
func (n *Intersect) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Intersect) Exprs() []**expr.Expr {
	exprs := []**expr.Expr{&n.Condition}
	for i := range n.Legs {
		exprs = append(exprs, &n.Legs[i].From)
	}
	return exprs
}

func (n *Intersect) introduces() []*expr.Column { return []*expr.Column{n.Vertex, n.Count} }

func (n *Intersect) describe(d *description) {
	d.title = "Intersect at " + n.Vertex.Name
	d.qualify(n.qualifiers())
	for _, leg := range n.Legs {
		label := "Edges: "
		if leg.Once {
			label = "Any Edge: "
		}
		d.details = append(d.details, label+armNames(leg.Arms)+" from "+leg.From.String())
	}
	d.condition("Condition", n.Condition)
}

// Scans lists the scans of one node, those of its arms included.
func Scans(node Node) (scans []*Scan) {
	var arms []Arm
	switch n := node.(type) {
	case *Scan:
		return []*Scan{n}
	case *Algorithm:
		return n.Reads
	case *Expand:
		arms = n.Arms
	case *Intersect:
		for _, leg := range n.Legs {
			arms = append(arms, leg.Arms...)
		}
	}
	for _, arm := range arms {
		scans = append(scans, arm.Scan)
	}
	return scans
}
