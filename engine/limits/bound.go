package limits

import "sync/atomic"

// Bound is a limit that an operator may lower, but not raise past what the code can bear.
type Bound struct {
	most    int
	lowered atomic.Int64
}

// The greatest value of each Bound, which is also its default.
const (
	// MostValueSize is PostgreSQL's: a gigabyte, less a header.
	MostValueSize = 1<<30 - 5
	// MostJSONDepth lets whatever walks a JSON value recurse.
	MostJSONDepth = 2000
	// MostStatementDepth protects the grammar's library, which recurses in C without checking
	// its stack. A level takes up to 350 bytes, and a thread has at least 2 MB by default.
	MostStatementDepth = 4000
)

var (
	// ValueSize is the most bytes in a value of any type.
	ValueSize = &Bound{most: MostValueSize}
	// JSONDepth is how deep JSON arrays and objects may nest.
	JSONDepth = &Bound{most: MostJSONDepth}
	// StatementDepth bounds the estimated depth of a parse tree.
	StatementDepth = &Bound{most: MostStatementDepth}
)

// Get returns the limit in force.
func (b *Bound) Get() int { return b.most - int(b.lowered.Load()) }

// Set changes the limit to n, or to its greatest value if that is less.
func (b *Bound) Set(n int) { b.lowered.Store(int64(max(b.most-n, 0))) }
