package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// The searches in this file are for a pattern of one edge, and go a level at a time.

// spread gives each vertex that the origin reaches, and its distance. It keeps a bit for each vertex and no steps.
func (s *searcher) spread() (err error) {
	segment := s.tables[0].Segment
	step := segment.Steps[s.side].(*plan.Project)
	if s.seen == nil {
		s.seen = csr.NewSet(s.query.snapshot.Vertices().Limit() + 1)
	}
	levels := [][]int64{{s.origin}}
	defer func() {
		for _, vertex := range slices.Concat(levels...) {
			if s.seen.Has(uint32(vertex)) {
				s.seen.Remove(uint32(vertex))
			}
		}
	}()
	if segment.Min == 0 {
		s.seen = vector.Extend(s.seen, int(s.origin/64)+1)
		s.seen.Add(uint32(s.origin))
		err = s.writer.writeLength(s.origin, 0)
	}
	for length := 1; err == nil && length <= segment.Max && len(levels[length-1]) > 0; length++ {
		frontier := &buffer{columns: []*vector.Vector{{Ints: levels[length-1]}}, rows: len(levels[length-1])}
		next, err := s.query.feeding(segment.Feeds[s.side], frontier).collectVertices(step.Input, step.Values[1-s.side])
		if err != nil {
			return err
		}
		next.keepNew(s.seen)
		levels = append(levels, next.sorted().Ints)
		for _, vertex := range levels[length] {
			// The shortest way back to the origin may be one that the mode forbids.
			if vertex == s.origin && slices.ContainsFunc(s.node.Restrictions, func(r plan.Restriction) bool {
				return r.Mode == plan.AcyclicMode || r.Mode == plan.TrailMode && segment.IsUndirected
			}) {
				err = s.selectAfresh(vertex)
			} else {
				err = s.writer.writeLength(vertex, int64(length))
			}
			if err != nil {
				return err
			}
		}
	}
	return err
}

// meetInMiddle finds one shortest path between two vertices by searching from
// both, a level at a time, always on the side that has fewer vertices to go on from.
func (s *searcher) meetInMiddle() error {
	table := s.tables[0]
	// reached holds the step by which each vertex was reached.
	reached := [2]map[int64]int32{{s.origin: nextStage}, {s.target: nextStage}}
	frontiers := [2][]int64{{s.origin}, {s.target}}
	for length := 1; length <= table.Max; length++ {
		side := plan.Forward
		if len(frontiers[plan.Backward]) < len(frontiers[plan.Forward]) {
			side = plan.Backward
		}
		if len(frontiers[side]) == 0 {
			return nil
		}
		var next []int64
		table.requested[side] = slices.Clone(frontiers[side])
		for _, vertex := range frontiers[side] {
			steps, err := table.from(side, vertex)
			if err == nil {
				err = s.tick()
			}
			if err != nil {
				return err
			}
			for row := steps.start; row < steps.end; row++ {
				far := table.end(row, 1-side)
				if _, seen := reached[side][far]; seen {
					continue
				}
				reached[side][far], next = row, append(next, far)
				if _, met := reached[1-side][far]; met {
					return s.writer.write(table.joinHalves(reached, far), s.target)
				}
			}
		}
		frontiers[side] = next
	}
	return nil
}

func (t *stepTable) joinHalves(reached [2]map[int64]int32, middle int64) (moves []move) {
	for side := range reached {
		for row := reached[side][middle]; row != nextStage; row = reached[side][t.end(row, side)] {
			moves = append(moves, move{row: row})
		}
		if side == plan.Forward {
			slices.Reverse(moves)
		}
	}
	return moves
}
