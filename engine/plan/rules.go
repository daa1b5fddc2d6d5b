package plan

import (
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
)

// Rules is what a table asks of those who write it, with the catalog's SQL text
// bound. Its expressions are no part of any node, and hold no subquery.
type Rules struct {
	Table *catalog.Table
	// Row has a column of the declared type for each live one. Generated and Checks read it.
	Row []*expr.Column
	// Generated lines up with Row, and is nil for a column that is not generated.
	Generated []*expr.Expr
	// Checks lines up with the table's.
	Checks []*expr.Expr
	// Referrers lists the foreign keys that refer to the table, oldest first.
	// It is left empty for a statement that only adds rows.
	Referrers []*Referrer
}

// Referrer is a foreign key as its parent sees it.
type Referrer struct {
	catalog.Reference
	// The rest is set only for a key with an action that writes the child.
	Rules *Rules
	// Old reads a child's row, and NewKey the referenced columns of its updated parent.
	Old, NewKey *Scan
	// OnDelete and OnUpdate give the child's next row from those, if the action updates it.
	OnDelete, OnUpdate []*expr.Expr
}
