package exec

import (
	"slices"
	"unsafe"

	"github.com/edgewire-db/edgewire/engine/plan"
)

// half is the search from one of the two ends of a path.
type half struct {
	// latest holds the last arrival at each vertex that has been reached.
	latest   map[int64]int32
	arrivals []arrival
	frontier []int64
}

// arrival is a step by which a vertex is reached soonest. previous is another such step, or noLabel.
type arrival struct{ row, previous int32 }

// meetInMiddle finds one shortest path between two vertices, or all, by searching from
// both, a level at a time, always on the side that has fewer vertices to go on from.
func (s *searcher) meetInMiddle() error {
	var halves [2]half
	for side, end := range [...]int64{s.origin, s.target} {
		halves[side] = half{map[int64]int32{end: 0}, []arrival{{nextStage, noLabel}}, []int64{end}}
	}
	held := int64(0)
	defer func() { _ = s.memory.Grow(-held) }()
	for length := 1; length <= s.tables[0].Max; length++ {
		side := plan.Forward
		if len(halves[plan.Backward].frontier) < len(halves[plan.Forward].frontier) {
			side = plan.Backward
		}
		before := len(halves[side].arrivals)
		met, err := s.advance(&halves, side)
		if err != nil {
			return err
		}
		for _, middle := range met {
			if err := s.joinHalves(&halves, middle); err != nil {
				return err
			}
		}
		if len(met) > 0 || len(halves[side].frontier) == 0 {
			return nil
		}
		more := int64(len(halves[side].arrivals)-before) * (keyOverhead + int64(unsafe.Sizeof(arrival{})))
		held += more
		if err := s.memory.Grow(more); err != nil {
			return err
		}
	}
	return nil
}

// advance takes one side a level further, and returns the vertices at which it meets the other.
func (s *searcher) advance(halves *[2]half, side int) (met []int64, _ error) {
	table, h, wantsAll := s.tables[0], &halves[side], s.node.Selector == plan.AllShortest
	frontier, levelStart := h.frontier, int32(len(h.arrivals))
	h.frontier, table.requested[side] = nil, slices.Clone(frontier)
	for _, vertex := range frontier {
		steps, err := table.from(side, vertex)
		if err == nil {
			err = s.tick()
		}
		if err != nil {
			return nil, err
		}
		for row := steps.start; row < steps.end; row++ {
			far := table.end(row, 1-side)
			previous, seen := h.latest[far]
			if !seen {
				previous = noLabel
			} else if !wantsAll || previous < levelStart {
				continue
			}
			h.latest[far], h.arrivals = int32(len(h.arrivals)), append(h.arrivals, arrival{row, previous})
			if seen {
				continue
			}
			h.frontier = append(h.frontier, far)
			if _, isMet := halves[1-side].latest[far]; isMet {
				if met = append(met, far); !wantsAll {
					return met, nil
				}
			}
		}
	}
	return met, nil
}

// joinHalves gives the paths through a vertex that both sides have reached.
func (s *searcher) joinHalves(halves *[2]half, middle int64) error {
	var moves []move
	return s.eachWayBack(&halves[plan.Forward], plan.Forward, middle, func(toOrigin []arrival) error {
		return s.eachWayBack(&halves[plan.Backward], plan.Backward, middle, func(toTarget []arrival) error {
			moves = moves[:0]
			for _, step := range slices.Backward(toOrigin) {
				moves = append(moves, move{row: step.row})
			}
			for _, step := range toTarget {
				moves = append(moves, move{row: step.row})
			}
			if err := s.tick(); err != nil {
				return err
			}
			return s.writer.write(moves, s.target)
		})
	})
}

// eachWayBack visits each chain of arrivals from a vertex to the end at which a half began.
func (s *searcher) eachWayBack(h *half, side int, vertex int64, visit func([]arrival) error) error {
	for chain := []arrival{h.arrivals[h.latest[vertex]]}; len(chain) > 0; {
		for last := chain[len(chain)-1]; last.row != nextStage; last = chain[len(chain)-1] {
			chain = append(chain, h.arrivals[h.latest[s.tables[0].end(last.row, side)]])
		}
		if err := visit(chain[:len(chain)-1]); err != nil {
			return err
		}
		for len(chain) > 0 && chain[len(chain)-1].previous == noLabel {
			chain = chain[:len(chain)-1]
		}
		if last := len(chain) - 1; last >= 0 {
			chain[last] = h.arrivals[chain[last].previous]
		}
	}
	return nil
}
