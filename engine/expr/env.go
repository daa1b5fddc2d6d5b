package expr

import (
	"context"
	"slices"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Env is what expressions can see besides their input rows. It does not change
// while a statement runs, so workers share it.
type Env struct {
	// Context ends when the statement is cancelled. A kernel that can run
	// long on one row must watch it.
	Context   context.Context
	Style     *types.Style
	Params    []types.Value
	Session   Session
	Sequences Sequences
	Vertices  Vertices
	Graph     Graph
	// Subquery makes the kernel of a Nested expression.
	Subquery func(env *Env, e *Expr) Kernel

	outer *outerRow
}

// Session is the connection that a statement runs on.
type Session interface {
	Control
	User() string
	Space() string
	ProcessID() int32
	// Random returns the sequence that setseed starts.
	Random() *Random
	// Schemas lists those of the search path that exist, and on request those searched without being named.
	Schemas(withImplicit bool) []string
	// Setting returns a run-time parameter as SHOW does.
	Setting(name string) (string, error)
	// Set changes a run-time parameter, for the transaction alone if local.
	Set(name, value string, local bool) error
	// Reset is Set to the value that the session started with.
	Reset(name string, local bool) error
}

// Sequences is the space's sequences, and what the session has had from them.
type Sequences interface {
	Next(sequence types.OID) (int64, error)
	Current(sequence types.OID) (int64, error)
	Last() (int64, error)
	Set(sequence types.OID, value int64, called bool) error
	// OwnedBy returns the qualified name of a column's sequence, or NULL.
	OwnedBy(table types.OID, column string) (types.Value, error)
}

// Vertices converts between VIDs and dense ids, for the selected rows of a
// vector, none of which is NULL.
type Vertices interface {
	VIDs(vertices []int64, sel []int32, out *vector.Vector)
	// Find gives types.NoVertex for a VID that is not known.
	Find(vids *vector.Vector, sel []int32, out []int64)
}

// Graph is the space that a statement runs in.
type Graph interface {
	// NewVID returns a VID that is not in use.
	NewVID() (types.Value, error)
}

// outerRow is the current row of an enclosing query.
type outerRow struct {
	columns []*Column
	values  []types.Value
	parent  *outerRow
}

// WithOuter returns an Env in which the columns have the given values.
func (env *Env) WithOuter(columns []*Column, values []types.Value) *Env {
	inner := *env
	inner.outer = &outerRow{columns, values, env.outer}
	return &inner
}

func (env *Env) outerValue(c *Column) types.Value {
	for row := env.outer; row != nil; row = row.parent {
		if i := slices.Index(row.columns, c); i >= 0 {
			return row.values[i]
		}
	}
	panic("expr: no plan node produces column " + c.Name)
}

// Value evaluates an expression that reads no input row.
func (env *Env) Value(e *Expr) (types.Value, error) {
	switch e.Op {
	case Constant:
		return e.Value, nil
	case Parameter:
		return env.Params[e.Index], nil
	case ColumnRef:
		return env.outerValue(e.Column), nil
	case Relabel:
		return env.Value(e.Args[0])
	}
	v, err := env.Evaluator(e, nil).Eval(oneRow, oneRow.Sel)
	if err != nil {
		return types.Value{}, err
	}
	return v.Get(0), nil
}

var oneRow = &vector.Batch{Len: 1, Sel: vector.All(1)}
