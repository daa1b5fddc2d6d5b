package exec

import (
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/engine/plan"
)

// selectPaths gives the selected paths from the origin to each target.
//
// The mode comes before the selector, so a best walk is the answer only if the
// mode allows it. Mostly it does; the other targets get a search of their own.
func (s *searcher) selectPaths() error {
	e, isAll := &s.explorers[0], s.node.Selector == plan.AllShortest
	// With a single best path to find and nothing to say of it but its length, it need not be read back.
	isBlind := s.node.Wanted == 1 && !s.writer.readsSteps() && (s.node.IsPlainSearch() || len(s.node.Restrictions) == 0)
	var finals []int32
	var moves []move
	best, isCycleLeft := math.Inf(1), false
	err := e.explore(s, quest{from: state{vertex: s.origin}, keepsTies: isAll, forgets: isBlind, visit: func(index int32, l *label) (bool, error) {
		if !s.isFinal(l.state) || s.target != anyVertex && s.target != l.vertex {
			return l.distance <= best, nil
		}
		var err error
		switch {
		case isAll: // later labels may still add ways of the same length
			if finals = append(finals, index); s.target != anyVertex {
				best = l.distance
			}
			return true, nil
		case isBlind && (l.vertex != s.origin || l.edges == 0 || len(s.node.Restrictions) == 0):
			err = s.writer.writeLength(l.vertex, int64(l.edges))
		case isBlind:
			isCycleLeft = true
		default:
			moves = e.walk(moves[:0], index)
			err = s.selectFrom(candidate{moves: moves, distance: l.distance}, l.vertex)
		}
		return s.target == anyVertex, err
	}})
	if err == nil && isCycleLeft {
		err = s.selectAfresh(s.origin)
	}
	for i := 0; err == nil && i < len(finals); i++ {
		err = s.selectAllShortest(e, finals[i])
	}
	return err
}

func (s *searcher) selectAllShortest(e *explorer, index int32) error {
	target, found := e.labels[index].vertex, false
	err := e.eachWalk(index, func(moves []move) error {
		if err := s.tick(); err != nil || !s.route.follow(moves, target) {
			return err
		}
		found = true
		return s.writer.write(moves, target)
	})
	if err != nil || found {
		return err
	}
	return s.selectAfresh(target)
}

// candidate is the best walk among those that start with its first fixed moves and then take none of banned.
type candidate struct {
	moves    []move
	distance float64
	fixed    int
	banned   []move
}

func (s *searcher) selectAfresh(target int64) error {
	s.route.reset(s, target)
	first, found, err := s.complete(state{vertex: s.origin}, 0, nil, target)
	if err != nil || !found {
		return err
	}
	return s.selectFrom(first, target)
}

// selectFrom goes through the walks to a target in order of length, starting
// with the best, and gives those that the modes allow until it has enough.
//
// This is Lawler's method. Taking a candidate splits the other walks of its set
// by the move at which they leave it, and each part's best walk is a new
// candidate. That search avoids what the fixed moves have used, which is why a
// target with no allowed path does not make it try them all.
func (s *searcher) selectFrom(first candidate, target int64) error {
	queue := heap[candidate]{less: func(a, b candidate) bool { return a.distance < b.distance }}
	given, shortest, held := 0, math.Inf(1), int64(0)
	defer func() { _ = s.memory.grow(-held) }()
	for queue.push(first); len(queue.items) > 0; {
		c := queue.pop()
		if c.distance > shortest {
			return nil
		}
		if s.route.follow(c.moves, target) {
			if err := s.writer.write(c.moves, target); err != nil {
				return err
			}
			if given++; given == s.node.Wanted {
				return nil
			} else if s.node.Selector == plan.AllShortest {
				shortest = c.distance
			}
		}
		s.route.reset(s, target)
		at, distance := state{vertex: s.origin}, 0.0
		for i, m := range c.moves {
			if i >= c.fixed {
				banned := []move{m}
				if i == c.fixed {
					banned = append(banned, c.banned...)
				}
				next, found, err := s.complete(at, distance, banned, target)
				if size := int64(8*(len(next.moves)+len(banned))) + keyOverhead; found && err == nil {
					queue.push(next)
					held, err = held+size, s.memory.grow(size)
				}
				if err != nil {
					return err
				}
			}
			if !s.route.push(m) {
				break
			}
			cost, _ := s.cost(m)
			at, distance = s.after(at, m), distance+cost
		}
		if s.node.Selector == plan.AnyPath { // any that is allowed will do, however long
			if at := slices.IndexFunc(queue.items, func(c candidate) bool { return c.fixed > 0 && s.route.follow(c.moves, target) }); at >= 0 {
				return s.writer.write(queue.items[at].moves, target)
			}
		}
	}
	return nil
}

// complete finds the best way from the end of the route to a target.
func (s *searcher) complete(from state, distance float64, banned []move, target int64) (c candidate, found bool, err error) {
	e := &s.explorers[1]
	err = e.explore(s, quest{from: from, banned: banned, avoids: true, visit: func(index int32, l *label) (bool, error) {
		if found = s.isFinal(l.state) && l.vertex == target; found {
			c = candidate{e.walk(slices.Clone(s.route.moves), index), distance + l.distance, len(s.route.moves), banned}
		}
		return !found, nil
	}})
	return c, found, err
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
