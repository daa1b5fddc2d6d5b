// Package expr holds typed scalar expressions and evaluates them a batch at a time.
//
// An Expr is immutable and may be shared by any number of plans and goroutines.
// Whatever changes during evaluation lives in an Evaluator.
package expr

import (
	"github.com/edgewire-db/edgewire/engine/types"
)

// Column is a value that some plan node produces for each of its rows. Columns
// are compared by pointer, so moving an expression within a plan changes nothing in it.
type Column struct {
	// Name is for EXPLAIN alone.
	Name string
	Type *types.Type
	Mod  int32
}

// Op says what an Expr computes.
type Op uint8

// The operations. Those up to IsNotDistinct compare two arguments that have
// the same representation and order.
const (
	Equal Op = iota
	NotEqual
	Less
	LessEqual
	Greater
	GreaterEqual
	IsNotDistinct

	Constant  // Value
	Parameter // $Index+1
	ColumnRef // Column, of the input row or of an enclosing query's
	Apply     // Function of Args
	Relabel   // Args[0] as another type with the same representation
	And       // of any number of Args
	Or        // likewise
	Not       // of Args[0]
	IsNull    // of Args[0]
	Case      // Args are condition, result, condition, result, …, else
	Coalesce  // the first of Args that is not NULL
	In        // Args[0] IN (Args[1:]), where no item of the list reads a column
	VID       // the VID of the types.Vertex in Args[0]
	VertexOf  // the types.Vertex of the VID in Args[0]
	Nested    // the result of Subquery, given Args
	Let       // Args[1], within which Shared stands for Args[0]
	Shared    // the value of the nearest Let
)

// Expr is a node of an expression tree.
type Expr struct {
	Op   Op
	Type *types.Type
	Mod  int32
	Args []*Expr

	Value    types.Value
	Index    int
	Column   *Column
	Function *Function
	Subquery *Subquery
}

// SubqueryKind says how a subquery's rows become one value.
type SubqueryKind uint8

// The kinds of subquery. All but Exists read a single column.
const (
	ScalarSubquery SubqueryKind = iota // the only row's value, or NULL
	ExistsSubquery                     // whether there is a row
	AnySubquery                        // the OR of a boolean column
	InSubquery                         // whether the column holds the last of Args
	ArraySubquery                      // the column as an array
)

// Subquery is a plan inside an expression.
type Subquery struct {
	Kind SubqueryKind
	Plan Plan
	// Outer lists the columns that Plan reads but does not produce. They take
	// the values of the expression's leading Args.
	Outer []*Column
	// Batch, if not nil, is a plan.Feed in Plan that has a number and Outer for
	// many outer rows. Each row of Plan then has a value and the number that it is for.
	Batch Plan
	// Volatile says that some expression in Plan is.
	Volatile bool
}

// Plan is a plan.Node, which this package cannot name.
type Plan interface {
	Columns() []*Column
}

// The boolean constants.
var (
	True  = NewConstant(types.Bool, types.BoolValue(true))
	False = NewConstant(types.Bool, types.BoolValue(false))
)

// New returns an expression that needs nothing but its arguments.
func New(op Op, t *types.Type, args ...*Expr) *Expr {
	return &Expr{Op: op, Type: t, Mod: types.NoMod, Args: args}
}

// NewTest returns a boolean expression.
func NewTest(op Op, args ...*Expr) *Expr { return New(op, types.Bool, args...) }

// NewConstant returns a constant.
func NewConstant(t *types.Type, value types.Value) *Expr {
	return &Expr{Op: Constant, Type: t, Mod: types.NoMod, Value: value}
}

// NewCall applies f to arguments that already have the types that it takes.
func NewCall(f *Function, result *types.Type, args ...*Expr) *Expr {
	return &Expr{Op: Apply, Type: result, Mod: types.NoMod, Function: f, Args: args}
}

// NewColumn returns a column to hold the values of e.
func NewColumn(name string, e *Expr) *Column { return &Column{Name: name, Type: e.Type, Mod: e.Mod} }

// Ref returns the expression that reads c.
func (c *Column) Ref() *Expr { return &Expr{Op: ColumnRef, Type: c.Type, Mod: c.Mod, Column: c} }

// Refs returns an expression for each column.
func Refs(columns []*Column) []*Expr {
	refs := make([]*Expr, len(columns))
	for i, c := range columns {
		refs[i] = c.Ref()
	}
	return refs
}

// ColumnTypes returns the type of each column.
func ColumnTypes(columns []*Column) []*types.Type {
	list := make([]*types.Type, len(columns))
	for i, c := range columns {
		list[i] = c.Type
	}
	return list
}

// Types returns the type of each expression.
func Types(exprs []*Expr) []*types.Type {
	list := make([]*types.Type, len(exprs))
	for i, e := range exprs {
		list[i] = e.Type
	}
	return list
}

// IsComparison reports whether op is one of =, <>, <, <=, > and >=.
func (op Op) IsComparison() bool { return op <= GreaterEqual }

// Mirrored returns the comparison that gives op's result with the arguments swapped.
func (op Op) Mirrored() Op {
	return [...]Op{Equal, NotEqual, Greater, GreaterEqual, Less, LessEqual, IsNotDistinct}[op]
}

// Negated returns the comparison that is true where op is false.
func (op Op) Negated() Op {
	return [...]Op{NotEqual, Equal, GreaterEqual, Greater, LessEqual, Less}[op]
}

// Symbol returns a comparison's SQL operator.
func (op Op) Symbol() string {
	return [...]string{"=", "<>", "<", "<=", ">", ">=", "IS NOT DISTINCT FROM"}[op]
}
