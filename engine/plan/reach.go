package plan

import "github.com/edgewire-db/edgewire/engine/expr"

// Vertices gives every dense id that may be in use, whether or not a vertex has it.
type Vertices struct {
	Estimate
	leaf
	Vertex *expr.Column
}

// Columns implements Node.
func (n *Vertices) Columns() []*expr.Column { return []*expr.Column{n.Vertex} }

// Exprs implements Node.
func (n *Vertices) Exprs() []**expr.Expr { return nil }

func (n *Vertices) describe(d *description) { d.title = "All Vertices" }

// Reach is a Recursive UNION of one vertex column, run as a search with a bitmap of the vertices seen.
type Reach struct {
	Estimate
	// Seed is a *Project of VIDs. Step is one of vertices, and reads vertices from Frontier.
	Seed, Step Node
	Frontier   *Feed
	// Each row has a Vertex or, for a VID of the seed that the space does not know, a Stray.
	Vertex, Stray *expr.Column
}

// Columns implements Node.
func (n *Reach) Columns() []*expr.Column { return []*expr.Column{n.Vertex, n.Stray} }

// Inputs implements Node.
func (n *Reach) Inputs() []*Node { return []*Node{&n.Seed, &n.Step} }

// Exprs implements Node.
func (n *Reach) Exprs() []**expr.Expr { return nil }

func (n *Reach) describe(d *description) { d.title = "Reach " + n.Vertex.Name }
