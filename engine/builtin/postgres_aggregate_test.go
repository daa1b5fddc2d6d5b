package builtin

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// compareAggregate compares groups of a few sizes, and the group of all the given rows.
func compareAggregate(t *testing.T, pg *oracle, call *expr.Expr, input []*expr.Column, given, drawn [][]sample) {
	random, pool := newRandom(t), slices.Concat(given, drawn)
	compareGroups(t, pg, call, input, [][][]sample{nil})
	compareGroups(t, pg, call, input, [][][]sample{given})
	for _, repeats := range [][]int{{1}, {1, 1}, {3, 1, 2}} {
		groups := make([][][]sample, *caseCount/3+1)
		for i := range groups {
			for _, count := range repeats {
				groups[i] = append(groups[i], slices.Repeat([][]sample{pool[random.IntN(len(pool))]}, count)...)
			}
		}
		compareGroups(t, pg, call, input, groups)
	}
}

// compareGroups folds groups of one size in each way that the aggregate's Folding allows.
func compareGroups(t *testing.T, pg *oracle, call *expr.Expr, input []*expr.Column, groups [][][]sample) {
	size := len(groups[0])
	pg.expect(t, aggregateQuery(call.Function.Name, input, size), slices.Repeat(expr.ColumnTypes(input), size), call.Type)
	lists := make([][]sample, len(groups))
	for i, rows := range groups {
		lists[i] = slices.Concat(rows...)
	}
	want := pg.run(t, lists, textFormat, textFormat)
	for _, way := range []fold{
		{name: "one group"},
		{name: "among groups", group: 2},
		// Only an exact aggregate is sure to give the same digits however its rows are split.
		{name: "merged whole", needs: expr.AnyOrder, merged: size},
		{name: "merged in part", needs: expr.Weighted, group: 1, merged: size / 2},
		{name: "weighted", needs: expr.Weighted, weighted: true},
	} {
		if call.Function.Folding >= way.needs && !t.Failed() {
			compare(t, way.name, lists, want, func(i int) (outcome, error) {
				v, err := way.run(call, input, groups[i])
				if err != nil {
					return "", err
				}
				return valueOutcome(call.Type, v), nil
			})
		}
	}
}

func aggregateQuery(name string, input []*expr.Column, size int) string {
	var columns, nulls, rows []string
	for i, column := range input {
		columns = append(columns, fmt.Sprintf("column%d", i+1))
		nulls = append(nulls, fmt.Sprintf("NULL::pg_catalog.%q", column.Type.Name))
	}
	// A last column tells the rows that count from one that only gives the columns their types.
	for row := range size {
		rows = append(rows, strings.Join(append(placeholders(row*len(input), len(input)), "true"), ", "))
	}
	rows = append(rows, strings.Join(append(nulls, "false"), ", "))
	return fmt.Sprintf("SELECT pg_catalog.%q(%s) FROM (VALUES (%s)) v WHERE column%d",
		name, cmp.Or(strings.Join(columns, ", "), "*"), strings.Join(rows, "), ("), len(input)+1)
}

// fold is one way to feed a group's rows to an accumulator.
type fold struct {
	name  string
	needs expr.Folding
	group int32
	// merged is how many of the last rows come by way of another accumulator.
	merged int
	// weighted gives each run of equal rows as one row.
	weighted bool
}

func (f fold) run(call *expr.Expr, input []*expr.Column, rows [][]sample) (types.Value, error) {
	own := len(rows) - f.merged
	state, err := f.accumulate(call, input, rows[:own], f.group)
	if err != nil {
		return types.Null, err
	}
	if f.merged > 0 {
		other, err := f.accumulate(call, input, rows[own:], 0)
		if err != nil {
			return types.Null, err
		}
		if err := state.Merge(other, []int32{f.group}); err != nil {
			return types.Null, err
		}
	}
	out := vector.New(call.Type)
	if err := state.Result(out, []int32{f.group}); err != nil {
		return types.Null, err
	}
	return out.Get(0), nil
}

func (f fold) accumulate(call *expr.Expr, input []*expr.Column, rows [][]sample, group int32) (expr.Accumulator, error) {
	var weights []int64
	if f.weighted {
		var distinct [][]sample
		for i, row := range rows {
			if i == 0 || fmt.Sprint(row) != fmt.Sprint(rows[i-1]) {
				distinct, weights = append(distinct, row), append(weights, 0)
			}
			weights[len(weights)-1]++
		}
		rows = distinct
	}
	args, sel, err := evalArguments(call, input, rows)
	if err != nil {
		return nil, err
	}
	state := call.Function.NewAccumulator(signatureOf(call))
	state.Grow(int(group) + 1)
	return state, state.Add(args, sel, slices.Repeat([]int32{group}, len(rows)), weights)
}
