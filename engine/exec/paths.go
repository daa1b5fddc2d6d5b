package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) paths(n *plan.Paths, out *output) error {
	memory := new(reservation)
	defer memory.Release()
	left, result := n.Input.Columns(), n.Columns()
	side, ends := plan.Forward, slices.Clone(n.Ends[:])
	if ends[plan.Forward] == nil {
		side, ends = plan.Backward, ends[1:]
	} else if ends[plan.Backward] == nil {
		ends = ends[:1]
	}
	return q.run(n.Input, out.fanningOut(func(next sink) sink {
		s := &searcher{query: q, node: n, side: side, memory: memory}
		for _, segment := range n.Segments {
			s.tables = append(s.tables, q.newStepTable(segment, memory))
		}
		s.writer = newPathWriter(s, q.newMatcher(&n.Matching, left, n.Found(), result, next))
		keys := q.newKeyReader(ends, left)
		return func(b *vector.Batch) error {
			sel, err := keys.read(b)
			if err != nil {
				return err
			}
			s.writer.begin(b)
			for i, row := range sel {
				target := int64(anyVertex)
				if len(ends) == 2 {
					target = keys.values[1].Ints[row]
				}
				s.writer.leftRow, s.origins = row, originList{keys.values[0].Ints, sel[i:]}
				if origin := keys.values[0].Ints[row]; origin != types.NoVertex && target != types.NoVertex {
					if err := s.search(origin, target); err != nil {
						return err
					}
				}
			}
			if err := s.writer.flush(); err != nil {
				return err
			}
			return s.writer.end()
		}
	}))
}

// anyVertex is the target of a search that has none.
const anyVertex = types.NoVertex - 1

// searcher is one worker of a Paths.
//
// It moves through states: a vertex, a stage, which numbers the segments in the
// order in which they are searched, and how often that segment has been taken.
// A move is a step of the segment or, once it has been taken often enough, going on to the next stage.
type searcher struct {
	query  *query
	node   *plan.Paths
	side   int
	tables []*stepTable // by segment
	memory *reservation
	writer *pathWriter

	origin, target int64
	// origins holds this search's origin and the next ones, whose first steps are loaded together.
	origins originList
	route   route
	frames  []frame
	// explorers holds one for all targets of an origin, and one for detours to a single target.
	explorers [2]explorer
	levels    *levelSearch
	work      int
}

type originList struct {
	vertices []int64
	rows     []int32
}

type state struct {
	vertex       int64
	stage, count int32
}

// move is a row of a stage's table, or nextStage.
type move struct{ stage, row int32 }

const nextStage = -1

func (s *searcher) segmentAt(stage int32) int {
	if s.side == plan.Backward {
		return len(s.tables) - 1 - int(stage)
	}
	return int(stage)
}

func (s *searcher) table(stage int32) *stepTable { return s.tables[s.segmentAt(stage)] }

func (s *searcher) isFinal(at state) bool { return int(at.stage) == len(s.tables) }

func (s *searcher) mayStep(at state) bool { return int(at.count) < s.table(at.stage).Max }

func (s *searcher) mayGoOn(at state) bool { return int(at.count) >= s.table(at.stage).Min }

func (s *searcher) after(at state, m move) state {
	if m.row == nextStage {
		return state{at.vertex, at.stage + 1, 0}
	}
	table := s.table(at.stage)
	if table.Max != plan.Unbounded || int(at.count) < table.Min { // beyond that, the count makes no difference
		at.count++
	}
	at.vertex = table.end(m.row, 1-s.side)
	return at
}

// tick counts one unit of work. Now and then it checks for cancellation, and
// passes on the paths found so far, so that a LIMIT need not wait for a full batch.
func (s *searcher) tick() error {
	if s.work++; s.work%(1<<14) != 0 {
		return nil
	}
	return s.writer.flush()
}

func (s *searcher) search(origin, target int64) error {
	s.origin, s.target = origin, target
	for _, table := range s.tables {
		table.requested = [2][]int64{}
	}
	if slices.ContainsFunc(s.tables, (*stepTable).isLarge) {
		if err := s.writer.flush(); err != nil {
			return err
		}
		for _, table := range s.tables {
			table.forget()
		}
	}
	if first := s.table(0); !first.has(s.side, origin) && first.Max > 0 {
		const together = 256
		for _, row := range s.origins.rows[:min(len(s.origins.rows), together)] {
			first.request(s.side, s.origins.vertices[row])
		}
	}
	s.route.reset(s, target)
	switch {
	case s.node.Selector == plan.AllPaths:
		return s.listAll()
	case s.node.MeetsInMiddle() && origin != target:
		return s.meetInMiddle()
	case s.node.IsPlainSearch() && s.node.Wanted == 1 && s.node.Selector != plan.AnyCheapest && target == anyVertex && !s.writer.readsSteps():
		return s.spread()
	}
	return s.selectPaths()
}

// frame is a state on the stack of a depth-first search, and the moves from it that are left.
type frame struct {
	state
	steps   rowSpan
	mayGoOn bool
}

// listAll streams every path, depth first. It holds only the path that it is on.
func (s *searcher) listAll() error {
	s.frames = s.frames[:0]
	err := s.enter(state{vertex: s.origin})
	for err == nil && len(s.frames) > 0 {
		f := &s.frames[len(s.frames)-1]
		m := move{f.stage, nextStage}
		switch {
		case f.mayGoOn:
			f.mayGoOn = false
		case f.steps.start < f.steps.end:
			m.row = f.steps.start
			f.steps.start++
		default:
			if s.frames = s.frames[:len(s.frames)-1]; len(s.frames) > 0 {
				s.route.pop()
			}
			continue
		}
		if err = s.tick(); err == nil && s.route.push(m) {
			err = s.enter(s.after(f.state, m))
		}
	}
	return err
}

// maxPathSteps bounds the memory of one path.
const maxPathSteps = 10_000_000

func (s *searcher) enter(at state) (err error) {
	f := frame{state: at}
	switch {
	case len(s.frames) > maxPathSteps:
		return errLongPath()
	case s.isFinal(at):
		if s.target == anyVertex || s.target == at.vertex {
			err = s.writer.write(s.route.moves, at.vertex)
		}
	default:
		if f.mayGoOn = s.mayGoOn(at); !s.mayStep(at) {
			break
		}
		table := s.table(at.stage)
		if last := len(s.frames) - 1; last >= 0 && !table.has(s.side, at.vertex) { // its siblings will be needed next
			parent := s.frames[last]
			for row := parent.steps.start; row < min(parent.steps.end, parent.steps.start+vector.MaxBatch); row++ {
				table.request(s.side, s.table(parent.stage).end(row, 1-s.side))
			}
		}
		f.steps, err = table.from(s.side, at.vertex)
	}
	s.frames = append(s.frames, f)
	return err
}
