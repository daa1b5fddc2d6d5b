package expr

import (
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Share prepares a value, which may be nil, to be used several times in one
// expression. Write use wherever it is needed, and pass the result to finish.
// A value that is volatile, or too large to copy, is then evaluated only once.
func Share(value *Expr) (use *Expr, finish func(body *Expr) *Expr) {
	const fewNodes = 8
	if value == nil || value.Type == types.Unknown || !value.IsVolatile() && value.FitsIn(fewNodes) {
		return value, func(body *Expr) *Expr { return body }
	}
	use = New(Shared, value.Type)
	use.Mod = value.Mod
	return use, func(body *Expr) *Expr {
		let := New(Let, body.Type, value, body)
		let.Mod = body.Mod
		return let
	}
}

// FitsIn reports whether e has at most so many nodes, none of them a subquery.
func (e *Expr) FitsIn(nodes int) bool {
	return !e.Contains(func(inner *Expr) bool {
		nodes--
		return nodes < 0 || inner.Op == Nested
	})
}

// computeLet evaluates the body over the batch with one more column, which Shared reads.
func (ev *Evaluator) computeLet(b *vector.Batch, sel []int32) error {
	value, err := ev.args[0].Eval(b, sel)
	if err != nil {
		return err
	}
	extended := *b
	extended.Columns = append(b.Columns[:len(b.Columns):len(b.Columns)], value)
	return ev.copyFrom(ev.args[1], &extended, sel)
}
