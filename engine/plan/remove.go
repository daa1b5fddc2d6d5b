package plan

import (
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
)

// Elements says what a Remove removes.
type Elements uint8

// The kinds of element.
const (
	// VerticesAlone are removed with all their tags. Their key is the VID.
	VerticesAlone Elements = iota
	// VerticesWithEdges also lose their edges of every type.
	VerticesWithEdges
	// Edges have the key (label, src, dst, rank).
	Edges
)

// Remove deletes vertices or edges from whichever tables hold them, and gives a row for each.
type Remove struct {
	Estimate
	Elements Elements
	// Input is a *Project of each element's key, and then of what Carried passes on.
	Input   Node
	Carried []*expr.Column
	// Rules has those of every tag and edge type.
	Rules map[*catalog.Table]*Rules
	// Refusals has the error for each table whose rows the statement may not delete.
	Refusals map[*catalog.Table]error
}

// Target implements Writer. There is no one table.
func (*Remove) Target() *catalog.Table { return nil }

// Command implements Writer.
func (*Remove) Command() string { return "DELETE" }

// Columns implements Node.
func (n *Remove) Columns() []*expr.Column { return n.Carried }

// Inputs implements Node.
func (n *Remove) Inputs() []*Node { return []*Node{&n.Input} }

// Exprs implements Node.
func (n *Remove) Exprs() []**expr.Expr { return nil }

func (n *Remove) describe(d *description) {
	d.title = [...]string{VerticesAlone: "Delete Vertices", VerticesWithEdges: "Delete Vertices with Edges", Edges: "Delete Edges"}[n.Elements]
}
