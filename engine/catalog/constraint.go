package catalog

import "github.com/edgewire-db/edgewire/engine/types"

// Index describes an index, and the constraint that it enforces if there is one.
type Index struct {
	OID  types.OID
	Name string
	// Columns is what the index is built on, for all rows: the columns of its
	// key up to the first expression. Only a non-unique index can have none.
	Columns []int
	Unique  bool
	Primary bool
	// Declared is how CREATE INDEX gave the index. It is nil for the index of
	// a PRIMARY KEY or UNIQUE constraint, which has the constraint's name.
	Declared *IndexDeclaration
	// Included lists the columns of INCLUDE, which are no part of the key.
	Included []int
	// Comment is on the index, and ConstraintComment on its constraint.
	Comment, ConstraintComment string
}

// IsConstraint reports whether the index belongs to a PRIMARY KEY or UNIQUE constraint.
func (x *Index) IsConstraint() bool { return x.Declared == nil }

// IndexDeclaration is the parts of CREATE INDEX that do not change what is built.
// A unique index has neither an expression nor a predicate.
type IndexDeclaration struct {
	Method string
	Keys   []IndexKey
	// Predicate is the SQL text of a partial index's condition, or empty.
	Predicate string
	// Uses lists what the expressions and the predicate refer to.
	Uses []Use
}

// IndexKey is the SQL text of an expression or, if that is empty, a column.
type IndexKey struct {
	Place                  int
	Expression             string
	Descending, NullsFirst bool
}

// ForeignKey requires a row's Columns to be NULL somewhere, or to match Referenced in a row of Parent.
type ForeignKey struct {
	OID        types.OID
	Name       string
	Columns    []int
	Parent     types.OID
	Referenced []int
	// MatchFull refuses a key that is NULL in only some of its columns.
	MatchFull          bool
	OnDelete, OnUpdate Action
	// SetOnDelete lists the columns that SetNull or SetDefault sets on a delete. If it is empty, all of Columns are set.
	SetOnDelete []int
	// NotValid says that rows older than the constraint have not been checked. New ones are.
	NotValid bool
	Comment  string
}

// Action says what happens to the rows that refer to a key when it is deleted or changed.
type Action uint8

// The actions.
const (
	NoAction Action = iota
	Restrict
	Cascade
	SetNull
	SetDefault
)

// ActionCodes holds each action's letter in the grammar and in pg_constraint.
const ActionCodes = "arcnd"

// Check requires an expression to be true or NULL in every row.
type Check struct {
	OID  types.OID
	Name string
	// Expression is SQL text that names the table's columns without a qualifier.
	Expression string
	Uses       []Use
	// NotValid says that rows older than the constraint have not been checked. New ones are.
	NotValid bool
	Comment  string
}

// Use is a dependency of some SQL text on an object, or on one of its columns.
type Use struct {
	OID types.OID
	// Place is that of the column, or WholeObject.
	Place int
}

// WholeObject is the Place of a Use that is of no one column.
const WholeObject = -100
