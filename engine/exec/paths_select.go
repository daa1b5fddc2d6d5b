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
	var finals []int32
	var moves []move
	best := math.Inf(1)
	err := e.explore(s, quest{from: state{vertex: s.origin}, keepsTies: isAll, visit: func(index int32, l *label) (bool, error) {
		if !s.isFinal(l.state) || s.target != anyVertex && s.target != l.vertex {
			return l.distance <= best, nil
		}
		if isAll { // later labels may still add ways of the same length
			if finals = append(finals, index); s.target != anyVertex {
				best = l.distance
			}
			return true, nil
		}
		moves = e.walk(moves[:0], index)
		return s.target == anyVertex, s.selectFrom(candidate{moves: moves, distance: l.distance}, l.vertex)
	}})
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
	defer func() { _ = s.memory.Grow(-held) }()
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
					held, err = held+size, s.memory.Grow(size)
				}
				if err != nil {
					return err
				}
			}
			if !s.route.push(m) {
				break
			}
			at, distance = s.after(at, m), distance+s.cost(m)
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
