package parse

import "github.com/edgewire-db/edgewire/engine/plan"

// GraphTable is GRAPH_TABLE ( … ). Its expressions are ordinary parse trees.
type GraphTable struct {
	Graph Ident
	Paths []*Path
	Where *Node
	// Iterators holds the variable of ONE ROW PER VERTEX, or the three of ONE ROW PER STEP.
	Iterators []Ident
	// Columns is a select list.
	Columns []*Node
}

// Ident is a name as SQL folds it, which is empty if none was written.
type Ident struct {
	Name     string
	Location int32
}

// Path is a path pattern, or one in brackets within another.
type Path struct {
	Variable Ident
	Selector plan.Selector
	Count    int // the k of SHORTEST k
	// Mode is plan.WalkMode for a subpath that names none, and plan.TrailMode for a whole path.
	Mode     plan.Mode
	Terms    []*Term
	Where    *Node
	Location int32
}

// TermKind says what a term of a path is.
type TermKind uint8

// The kinds of term.
const (
	VertexTerm TermKind = iota
	EdgeTerm
	SubpathTerm
)

// Term is a vertex, an edge or a subpath.
type Term struct {
	Kind     TermKind
	Location int32

	Variable    Ident
	Label       *Label // nil if any element will do
	Properties  []Property
	Where, Cost *Node
	// Rightwards and Leftwards are the ways in which an edge may point.
	Rightwards, Leftwards bool

	Subpath *Path
	// Repeat is nil if the term has no quantifier.
	Repeat *Quantifier
}

// Quantifier is {Min,Max}. Max is plan.Unbounded if there is none.
type Quantifier struct {
	Min, Max int
	Location int32
}

// Property is name: value.
type Property struct {
	Ident
	Value *Node
}

// Label is a label expression.
type Label struct {
	// Op is '%', '!', '&' or '|', or 0 for a name.
	Op byte
	Ident
	Args []*Label
}
