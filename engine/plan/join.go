package plan

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
)

// JoinKind says what becomes of a left row, given the right rows that match it.
type JoinKind uint8

// The kinds of join. A right join is a left join with its sides exchanged.
const (
	Inner JoinKind = iota // a row for each match
	Left                  // the same, or one with NULLs if there is none
	Full                  // the same, and a row for each right row that matches nothing
	Semi                  // the row alone, if it has a match
	Anti                  // the row alone, if it has none
)

// Matching is what all nodes that pair the rows of an input with other rows have in common.
type Matching struct {
	Pruning
	Kind JoinKind
	// Condition is what a pair must satisfy, beyond the way that it was found.
	Condition *expr.Expr
	// Count, if not nil, makes an Inner or Left join give each left row once,
	// without the right side's columns, and with the number of its matches.
	Count *expr.Column
}

// Matches points at the Matching of the nodes that embed one.
func (m *Matching) Matches() *Matching { return m }

// ListsPairs reports whether the node gives the right side's columns.
func (m *Matching) ListsPairs() bool { return m.Kind <= Full && m.Count == nil }

func (m *Matching) columns(left Node, right func() []*expr.Column) []*expr.Column {
	switch {
	case m.pruned:
		return m.kept
	case m.ListsPairs():
		return slices.Concat(left.Columns(), right())
	case m.Count != nil:
		return append(slices.Clip(left.Columns()), m.Count)
	}
	return left.Columns()
}

func (m *Matching) qualifiers() (words []string) {
	if m.Kind != Inner {
		words = append(words, [...]string{Left: "left", Full: "full", Semi: "semi", Anti: "anti"}[m.Kind])
	}
	if m.Count != nil {
		words = append(words, "count")
	}
	return words
}

// Join pairs the rows of two plans. It runs in one of three ways.
//
// Normally Right runs once and is hashed by RightKeys, if there are any.
//
// If Lateral, Right has free columns that Left produces, and runs once for each left row.
//
// If Probes is not nil, it is a node of Right, and Right runs once for each
// batch of Left. The feed then has the number of each left row and its LeftKeys,
// and every row of Right carries the number of the left row that it matches.
type Join struct {
	Estimate
	Matching
	Left, Right         Node
	LeftKeys, RightKeys []*expr.Expr
	Lateral             bool
	Probes              *Feed
	// Reusable says that Right gives the same rows each time that the join runs within a statement.
	Reusable bool
}

// NewJoin returns a join on a condition, which may be nil.
func NewJoin(kind JoinKind, left, right Node, condition *expr.Expr) *Join {
	return &Join{Matching: Matching{Kind: kind, Condition: condition}, Left: left, Right: right}
}

// Columns implements Node.
func (n *Join) Columns() []*expr.Column { return n.columns(n.Left, n.Right.Columns) }

// Inputs implements Node.
func (n *Join) Inputs() []*Node { return []*Node{&n.Left, &n.Right} }

// Exprs implements Node.
func (n *Join) Exprs() []**expr.Expr {
	return append(pointersTo(n.LeftKeys, n.RightKeys), &n.Condition)
}

func (n *Join) describe(d *description) {
	switch {
	case n.Probes != nil:
		d.title = "Walk Join"
		d.list("Probes", n.LeftKeys)
	case len(n.RightKeys) == 0:
		d.title = "Nested Loop"
	default:
		d.title = "Hash Join"
		equalities := make([]*expr.Expr, len(n.LeftKeys))
		for i, key := range n.LeftKeys {
			equalities[i] = expr.NewTest(expr.Equal, key, n.RightKeys[i])
		}
		d.condition("Keys", expr.Conjunction(equalities))
	}
	d.qualify(n.qualifiers())
	d.condition("Condition", n.Condition)
}
