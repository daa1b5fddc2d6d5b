package exec

import (
	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// stepTable holds the steps of one segment from the vertices that a search has
// reached. They come from an ordinary plan, run for many vertices at a time, so
// a search needs to know nothing of labels, filters or properties.
type stepTable struct {
	*plan.Segment
	query *query
	rows  *buffer
	// spans and requested are by the side from which the steps were sought.
	spans     [2]map[int64]rowSpan
	requested [2][]int64
}

type rowSpan struct{ start, end int32 }

func (q *query) newStepTable(segment *plan.Segment, memory *reservation) *stepTable {
	t := &stepTable{Segment: segment, query: q.nested(q.env), rows: &buffer{memory: memory}}
	t.forget()
	return t
}

func errLongPath() error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "a path can have at most %d steps", maxPathSteps)
}

func (t *stepTable) isLarge() bool {
	return t.rows.rows > 1<<20 || len(t.spans[0])+len(t.spans[1]) > 1<<18
}

// forget drops all steps. Their row numbers then mean nothing.
func (t *stepTable) forget() {
	t.rows.discard()
	t.rows, t.spans = newBuffer(expr.ColumnTypes(t.Cols), t.rows.memory), [2]map[int64]rowSpan{{}, {}}
}

// end returns the first vertex of a step, for plan.Forward, or its last.
func (t *stepTable) end(row int32, side int) int64 { return t.rows.columns[side].Ints[row] }

func (t *stepTable) edge(row int32, i int) int64 { return t.rows.columns[2+i].Ints[row] }

// between returns the vertex after a step's i-th edge, which is not its last.
func (t *stepTable) between(row int32, i int) int64 { return t.rows.columns[2+t.Edges+i].Ints[row] }

func (t *stepTable) has(side int, vertex int64) bool {
	_, found := t.spans[side][vertex]
	return found
}

// request says that the steps from a vertex will probably be needed.
func (t *stepTable) request(side int, vertex int64) {
	if !t.has(side, vertex) {
		t.requested[side] = append(t.requested[side], vertex)
	}
}

// from returns the steps from a vertex. If it must load them, it loads some of those requested too.
func (t *stepTable) from(side int, vertex int64) (rowSpan, error) {
	spans := t.spans[side]
	if span, found := spans[vertex]; found {
		return span, nil
	}
	wanted := []int64{vertex}
	spans[vertex] = rowSpan{}
	for queue := &t.requested[side]; len(*queue) > 0 && len(wanted) < vector.MaxBatch; *queue = (*queue)[1:] {
		if next := (*queue)[0]; !t.has(side, next) {
			wanted, spans[next] = append(wanted, next), rowSpan{}
		}
	}
	err := t.load(side, wanted)
	return spans[vertex], err
}

func (t *stepTable) load(side int, vertices []int64) error {
	fed := &buffer{columns: []*vector.Vector{{Ints: vertices}}, rows: len(vertices)}
	found, err := collect(expr.ColumnTypes(t.Cols), t.rows.memory, true, t.query.feeding(t.Feeds[side], fed).runner(t.Steps[side]))
	if err != nil {
		return err
	}
	defer found.discard()
	near, order := make([]uint32, found.rows), make([]int32, found.rows)
	for row, vertex := range found.columns[side].Ints {
		near[row] = uint32(vertex)
	}
	for i, origin := range csr.Sort(near, nil) {
		order[i] = int32(origin)
	}
	first := int32(t.rows.rows)
	for start, end := range csr.Stretches(near) {
		t.spans[side][int64(near[start])] = rowSpan{first + int32(start), first + int32(end)}
	}
	if err := t.rows.account(0, int64(len(vertices))*keyOverhead); err != nil {
		return err
	}
	return t.rows.add(found.columns, order)
}
