package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// matcher is the half of a join that does not depend on how partners are found.
// For each left batch, an operator calls begin, offers candidate pairs to match
// or adds to counts itself, and calls end. The matcher tests the condition and
// gives the rows that the kind of join calls for.
type matcher struct {
	*plan.Matching
	query *query
	next  sink
	// onlyCounts says that the number of partners is all that matters, so that they need not be listed.
	onlyCounts bool

	left *vector.Batch
	// counts holds the matches of each left row. It is not kept for a plain inner join.
	counts []int64

	// pairs has the left columns and then the right ones. A left one is
	// gathered, into its vector in gathered, only if something reads it.
	pairs      vector.Batch
	leftWidth  int
	gathered   []vector.Vector
	condition  *expr.Evaluator
	tested     []int // the left columns that the condition reads
	rightTypes []*types.Type

	// sources has the position in pairs of each column of result, or -1 for the count.
	sources []int
	result  vector.Batch
	rows    []int32
	filler  []vector.Vector
}

func (q *query) newMatcher(m *plan.Matching, left, right, result []*expr.Column, next sink) *matcher {
	both := slices.Concat(left, right)
	j := &matcher{
		Matching: m, query: q, next: next, leftWidth: len(left), gathered: make([]vector.Vector, len(left)),
		sources: positionsOf(result, both), rightTypes: expr.ColumnTypes(right), onlyCounts: !m.ListsPairs() && m.Condition == nil,
	}
	vectors := make([]*vector.Vector, len(both)+len(result))
	j.pairs.Columns, j.result.Columns = vectors[:len(both):len(both)], vectors[len(both):]
	for i, column := range left {
		j.gathered[i].Rep = column.Type.Rep
	}
	if m.Condition != nil {
		j.condition = q.env.Evaluator(m.Condition, both)
		j.tested = slices.DeleteFunc(positionsOf(m.Condition.Columns(), left), func(position int) bool { return position < 0 })
	}
	return j
}

func (j *matcher) keepsCounts() bool { return j.Kind != plan.Inner || j.Count != nil }

func (j *matcher) begin(left *vector.Batch) {
	j.left = left
	if j.keepsCounts() {
		j.counts = vector.Extend(j.counts[:0], left.Len)
	}
}

// match takes the selected rows of right, each paired with the left row at the
// same index of leftRows, and returns those that satisfy the condition.
func (j *matcher) match(leftRows []int32, right *vector.Batch) (sel []int32, err error) {
	if err := j.query.cancelled(); err != nil {
		return nil, err
	}
	clear(j.pairs.Columns[:j.leftWidth])
	copy(j.pairs.Columns[j.leftWidth:], right.Columns)
	j.pairs.Len, sel = right.Len, right.Sel
	// When each left row has one partner, as in most lookups, nothing is copied.
	if vector.IsAll(leftRows, j.left.Len) {
		copy(j.pairs.Columns[:j.leftWidth], j.left.Columns)
	}
	if j.condition != nil {
		j.gather(j.tested, leftRows)
		if sel, err = j.condition.Select(&j.pairs, sel); err != nil {
			return nil, err
		}
	}
	if j.keepsCounts() {
		for _, pair := range sel {
			j.counts[leftRows[pair]]++
		}
	}
	if !j.ListsPairs() || len(sel) == 0 {
		return sel, nil
	}
	j.gather(j.sources, leftRows)
	return sel, j.send(j.pairs.Columns, right.Len, sel)
}

func (j *matcher) gather(positions []int, leftRows []int32) {
	for _, position := range positions {
		if j.pairs.Columns[position] == nil {
			j.gathered[position].Gather(j.left.Columns[position], leftRows)
			j.pairs.Columns[position] = &j.gathered[position]
		}
	}
}

func (j *matcher) send(columns []*vector.Vector, length int, sel []int32) error {
	for i, source := range j.sources {
		if source < 0 {
			j.result.Columns[i] = &vector.Vector{Ints: j.counts}
		} else {
			j.result.Columns[i] = columns[source]
		}
	}
	j.result.Len, j.result.Sel = length, sel
	return j.next(&j.result)
}

// end gives the rows that depend on the counts.
func (j *matcher) end() error {
	if !j.keepsCounts() {
		return nil
	}
	sel := j.left.Sel
	if j.Kind != plan.Left || j.Count == nil {
		wantsMatch := j.Kind == plan.Inner || j.Kind == plan.Semi
		j.rows = vector.Resize(j.rows, len(sel))
		n := int64(0)
		for _, row := range sel {
			j.rows[n] = row
			n += types.BoolInt(j.counts[row] > 0 == wantsMatch)
		}
		if sel = j.rows[:n]; n == 0 {
			return nil
		}
	}
	copy(j.pairs.Columns, j.left.Columns)
	if j.ListsPairs() {
		j.filler = vector.Extend(j.filler, len(j.rightTypes))
		for i, t := range j.rightTypes {
			j.filler[i].Rep = t.Rep
			j.filler[i].Fill(types.Null, j.left.Len)
			j.pairs.Columns[j.leftWidth+i] = &j.filler[i]
		}
	}
	return j.send(j.pairs.Columns, j.left.Len, sel)
}

// keyReader evaluates the keys of a join.
type keyReader struct {
	evaluators []*expr.Evaluator
	values     []*vector.Vector
	rows       []int32
}

func (q *query) newKeyReader(keys []*expr.Expr, columns []*expr.Column) *keyReader {
	return &keyReader{evaluators: q.env.Evaluators(keys, columns), values: make([]*vector.Vector, len(keys))}
}

// read fills values, and returns the rows where none is NULL: no other can match.
func (k *keyReader) read(b *vector.Batch) ([]int32, error) {
	if err := expr.EvalAll(k.evaluators, b, b.Sel, k.values); err != nil {
		return nil, err
	}
	return withoutNulls(k.values, b.Sel, &k.rows), nil
}

func withoutNulls(columns []*vector.Vector, sel []int32, buffer *[]int32) []int32 {
	for _, column := range columns {
		sel = column.NotNull(sel, buffer)
	}
	return sel
}
