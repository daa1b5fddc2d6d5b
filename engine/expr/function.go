package expr

import (
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Volatility says when two calls with equal arguments are sure to agree.
type Volatility uint8

// The volatilities, as in pg_proc.
const (
	Immutable Volatility = iota // always
	Stable                      // within a statement
	Volatile                    // never
)

// Syntax says how a call is written.
type Syntax uint8

// The ways to write a call.
const (
	CallSyntax     Syntax = iota // name(a, b)
	OperatorSyntax               // a name b, or name a
	CastSyntax                   // a::type
)

// Function is one overload of a function, operator, cast or aggregate. Exactly
// one of Kernel, NewKernel, NewAccumulator, Rows, Window and Inline implements it.
type Function struct {
	Name   string
	Syntax Syntax
	Args   []*types.Type
	// ArgNames, if given, lets a call name its arguments.
	ArgNames []string
	// Defaults holds constants for trailing arguments that a call may omit.
	Defaults []*Expr
	// Variadic lets the last argument repeat. Each repeat is an argument of its own.
	Variadic   bool
	Result     *types.Type
	Volatility Volatility
	// TakesNulls shows the implementation the rows that have a NULL argument.
	// Otherwise they give NULL, or are skipped by an aggregate or set function.
	TakesNulls bool

	Kernel Kernel
	// NewKernel makes a kernel for one goroutine and one place in a query, so
	// that it can keep state such as a compiled pattern.
	NewKernel func() Kernel
	// Inline returns the expression that a call stands for.
	Inline func(args []*Expr) *Expr

	// NewAccumulator makes the state of an aggregate.
	NewAccumulator func(call Signature) Accumulator
	Folding        Folding
	// WithinGroup marks an ordered-set aggregate, whose Kernel finishes a group's sorted values.
	WithinGroup bool
	// Window makes this a window function.
	Window func(at *WindowRow) (types.Value, error)

	// Rows makes this a set function, which passes each row for one call to
	// emit and stops at its first error. Out names the columns if there are
	// several, or one whose name is not the function's.
	Rows func(call Signature, args []types.Value, emit func(row ...types.Value) error) error
	Out  []Column
}

// Signature is the context of one place where a function is called, with its
// polymorphic types resolved.
type Signature struct {
	Env      *Env
	ArgTypes []*types.Type
	Result   *types.Type
}

// Kernel computes a function for the selected rows of a batch.
type Kernel func(c *Call) error

// Call is what a kernel works on. For each row in Sel, the kernel stores its
// result at that row of Out, which has the right length and no NULL there.
type Call struct {
	Signature
	Args []*vector.Vector
	Sel  []int32
	Out  *vector.Vector

	// Scratch is a buffer to build a string in, and Keep copies it out.
	Scratch []byte
	vector.Arena
}

// Folding says how an aggregate's result depends on repeated and reordered rows.
type Folding uint8

// The ways of folding, from the one that allows the optimiser least.
const (
	// InOrder needs every row, in order, on one accumulator: string_agg.
	InOrder Folding = iota
	// AnyOrder needs every row, but accumulators can merge: a sum of floats.
	AnyOrder
	// Weighted can also take a row with a count in place of its repeats: count.
	Weighted
	// Idempotent gives the same result however often a row is repeated: max.
	Idempotent
)

// Accumulator holds one aggregate's state for each of a number of groups.
type Accumulator interface {
	// Grow makes room for the groups numbered below count.
	Grow(count int)
	// Reset forgets all groups, and keeps their room.
	Reset()
	// Add folds each selected row into the group groups[row]. If weights is
	// not nil, which needs Weighted folding, the row stands for weights[row] rows.
	Add(args []*vector.Vector, sel, groups []int32, weights []int64) error
	// Merge folds each group g of another accumulator of the same aggregate
	// into the group into[g]. It is never called under InOrder folding.
	Merge(other Accumulator, into []int32) error
	// Result appends the result of each listed group to out. More rows may be
	// added afterwards, as a window's frame grows.
	Result(out *vector.Vector, groups []int32) error
}
