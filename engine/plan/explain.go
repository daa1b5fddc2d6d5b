package plan

import (
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/expr"
)

// description is what EXPLAIN says of one node.
type description struct {
	title       string
	details     []string
	inputLabels []string
}

func (d *description) qualify(words []string) {
	if len(words) > 0 {
		d.title += " [" + strings.Join(words, ", ") + "]"
	}
}

func (d *description) condition(label string, e *expr.Expr) {
	if e != nil {
		d.details = append(d.details, label+": "+e.String())
	}
}

func (d *description) list(label string, exprs []*expr.Expr) {
	if len(exprs) > 0 {
		d.details = append(d.details, label+": "+expr.Join(exprs, ", "))
	}
}

// Explain renders a plan as a tree in PostgreSQL's layout. figures gives what follows each node's title.
func Explain(root Node, figures func(Node) string) []string {
	e := explainer{figures: figures, shown: map[Node]bool{}}
	e.node(root, "", "")
	return e.lines
}

type explainer struct {
	figures func(Node) string
	shown   map[Node]bool
	lines   []string
}

func (e *explainer) node(node Node, indent, arrow string) {
	if project, ok := node.(*Project); ok && onlyRenames(project) {
		e.node(project.Input, indent, arrow)
		return
	}
	var d description
	node.describe(&d)
	e.lines = append(e.lines, indent+arrow+d.title+e.figures(node))
	if indent += "  "; arrow != "" {
		indent += "    "
	}
	for _, detail := range d.details {
		e.lines = append(e.lines, indent+detail)
	}
	for i, input := range node.Inputs() {
		switch {
		case IsOneRow(*input) && len(node.Inputs()) == 1:
		case i < len(d.inputLabels):
			e.node(*input, indent, "->  "+d.inputLabels[i])
		default:
			e.node(*input, indent, "->  ")
		}
	}
	for _, subplan := range Subplans(node) {
		if !e.shown[subplan] {
			e.shown[subplan] = true
			e.node(subplan, indent, "->  Subquery: ")
		}
	}
}

// onlyRenames reports whether a projection does nothing that is worth a line.
func onlyRenames(n *Project) bool {
	return !IsOneRow(n.Input) && !slices.ContainsFunc(n.Values, func(value *expr.Expr) bool {
		return value.Contains(func(e *expr.Expr) bool { return e.Op != expr.ColumnRef && e.Op != expr.VID && e.Op != expr.Relabel })
	})
}
