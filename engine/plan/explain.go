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

// Step is what EXPLAIN shows of a node and those below it.
type Step struct {
	Node  Node
	Title string
	// Role, if not empty, is what the node is to its parent. It ends in a colon and a space.
	Role string
	// Details are lines of the form "label: text".
	Details []string
	Inputs  []*Step
}

// Outline returns the steps of a plan that are worth showing.
func Outline(root Node) *Step { return outline(root, "", map[Node]bool{}) }

func outline(node Node, role string, shown map[Node]bool) *Step {
	if project, ok := node.(*Project); ok && onlyRenames(project) {
		return outline(project.Input, role, shown)
	}
	var d description
	node.describe(&d)
	step := &Step{Node: node, Title: d.title, Role: role, Details: d.details}
	for i, input := range node.Inputs() {
		switch {
		case IsOneRow(*input) && len(node.Inputs()) == 1:
		case i < len(d.inputLabels):
			step.Inputs = append(step.Inputs, outline(*input, d.inputLabels[i], shown))
		default:
			step.Inputs = append(step.Inputs, outline(*input, "", shown))
		}
	}
	for _, subplan := range Subplans(node) {
		if !shown[subplan] {
			shown[subplan] = true
			step.Inputs = append(step.Inputs, outline(subplan, "Subquery: ", shown))
		}
	}
	return step
}

// Explain renders a plan as a tree in PostgreSQL's layout. figures gives what follows each node's title.
func Explain(root Node, figures func(Node) string) (lines []string) {
	var write func(step *Step, indent, arrow string)
	write = func(step *Step, indent, arrow string) {
		lines = append(lines, indent+arrow+step.Role+step.Title+figures(step.Node))
		if indent += "  "; arrow != "" {
			indent += "    "
		}
		for _, detail := range step.Details {
			lines = append(lines, indent+detail)
		}
		for _, input := range step.Inputs {
			write(input, indent, "->  ")
		}
	}
	write(Outline(root), "", "")
	return lines
}

// onlyRenames reports whether a projection does nothing that is worth a line.
func onlyRenames(n *Project) bool {
	return !IsOneRow(n.Input) && !slices.ContainsFunc(n.Values, func(value *expr.Expr) bool {
		return value.Contains(func(e *expr.Expr) bool { return e.Op != expr.ColumnRef && e.Op != expr.VID && e.Op != expr.Relabel })
	})
}
