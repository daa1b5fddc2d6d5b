package exec

import (
	"slices"
	"unsafe"

	"github.com/edgewire-db/edgewire/engine/plan"
)

// explorer finds best walks by Dijkstra's method, which with a cost of one for
// each edge is a breadth-first search. It knows nothing of modes.
type explorer struct {
	labels []label
	// newest holds the latest label of each state, with the count capped at its segment's least.
	newest map[state]int32
	queue  heap[queued]
	// ties holds the further ways into labels, if all shortest walks are wanted.
	ties    []way
	charged int
}

// label is one way of having reached a state. A state has several only if its
// segment is bounded, since a dearer way with fewer steps may then get further.
type label struct {
	state
	distance float64
	way
	sibling int32
	isDead  bool
}

// way is a move from another label. next continues a list in explorer.ties.
type way struct {
	parent int32
	move   move
	next   int32
}

const noLabel = -1

type queued struct {
	distance float64
	label    int32
}

// quest says what to explore.
type quest struct {
	from state
	// banned moves may not be the first, and with avoids, no move may break the modes of the searcher's route.
	banned []move
	avoids bool
	// keepsTies records all best ways.
	keepsTies bool
	// visit is called for each label as it becomes the best one left, and ends the search by returning false.
	visit func(index int32, l *label) (bool, error)
}

func (e *explorer) explore(s *searcher, q quest) error {
	e.labels, e.ties, e.newest = e.labels[:0], e.ties[:0], map[state]int32{}
	e.queue = heap[queued]{items: e.queue.items[:0], less: func(a, b queued) bool {
		return a.distance < b.distance || a.distance == b.distance && a.label < b.label
	}}
	// The first label is in no list: a walk may come back to its state and then take a banned move.
	e.labels = append(e.labels, label{state: q.from, way: way{parent: noLabel, next: noLabel}})
	for e.queue.push(queued{}); len(e.queue.items) > 0; {
		index := e.queue.pop().label
		if e.labels[index].isDead {
			continue
		}
		if more, err := q.visit(index, &e.labels[index]); !more || err != nil {
			return err
		}
		if err := e.expand(s, &q, index); err != nil {
			return err
		}
		if held := len(e.labels) + len(e.ties); held > e.charged {
			if err := s.memory.Grow(int64(held-e.charged) * int64(unsafe.Sizeof(label{}))); err != nil {
				return err
			}
			e.charged = held
		}
	}
	return nil
}

func (e *explorer) expand(s *searcher, q *quest, index int32) (err error) {
	at := e.labels[index].state
	if s.isFinal(at) {
		return nil
	}
	table, steps := s.table(at.stage), rowSpan{}
	if s.mayStep(at) {
		if steps, err = table.from(s.side, at.vertex); err != nil {
			return err
		}
	}
	try := func(m move) {
		if (index > 0 || !slices.Contains(q.banned, m)) && (!q.avoids || s.route.allows(m)) {
			e.offer(s, q, index, m)
		}
	}
	if s.mayGoOn(at) {
		try(move{at.stage, nextStage})
	}
	for row := steps.start; row < steps.end; row++ {
		if try(move{at.stage, row}); row%1024 == 0 {
			err = s.query.cancelled()
		}
		if err != nil {
			return err
		}
	}
	return s.tick()
}

// cost returns what a move adds to a walk.
func (s *searcher) cost(m move) float64 {
	switch table := s.table(m.stage); {
	case m.row == nextStage:
		return 0
	case s.node.Selector == plan.AnyCheapest:
		return table.rows.columns[table.Cost].Floats[m.row]
	default:
		return float64(table.Edges)
	}
}

func (e *explorer) offer(s *searcher, q *quest, parent int32, m move) {
	from := &e.labels[parent]
	l := label{state: s.after(from.state, m), distance: from.distance + s.cost(m), way: way{parent, m, noLabel}, sibling: noLabel}
	key := l.state
	if !s.isFinal(key) {
		key.count = min(key.count, int32(s.table(key.stage).Min))
	}
	if newest, found := e.newest[key]; found {
		l.sibling = newest
	}
	for index := l.sibling; index != noLabel; index = e.labels[index].sibling {
		switch other := &e.labels[index]; {
		case other.isDead:
		case q.keepsTies && other.distance == l.distance:
			if other.count == l.count {
				e.ties, other.next = append(e.ties, way{parent, m, other.next}), int32(len(e.ties))
				return
			}
		case other.distance <= l.distance && other.count <= l.count:
			return
		case other.distance > l.distance && other.count >= l.count:
			other.isDead = true
		}
	}
	index := int32(len(e.labels))
	e.labels, e.newest[key] = append(e.labels, l), index
	e.queue.push(queued{l.distance, index})
	if !s.isFinal(l.state) && s.mayStep(l.state) {
		s.table(l.stage).request(s.side, l.vertex)
	}
}

// walk appends the moves that lead to a label.
func (e *explorer) walk(moves []move, index int32) []move {
	first := len(moves)
	for ; index > 0; index = e.labels[index].parent {
		moves = append(moves, e.labels[index].move)
	}
	slices.Reverse(moves[first:])
	return moves
}

// eachWalk calls visit with the moves of every best walk to a label.
func (e *explorer) eachWalk(index int32, visit func(moves []move) error) error {
	var moves []move
	for ways := []way{e.labels[index].way}; len(ways) > 0; {
		for last := ways[len(ways)-1]; last.parent > 0; last = ways[len(ways)-1] {
			ways = append(ways, e.labels[last.parent].way)
		}
		moves = moves[:0]
		for _, w := range slices.Backward(ways) {
			moves = append(moves, w.move)
		}
		if err := visit(moves); err != nil {
			return err
		}
		for len(ways) > 0 && ways[len(ways)-1].next == noLabel {
			ways = ways[:len(ways)-1]
		}
		if last := len(ways) - 1; last >= 0 {
			ways[last] = e.ties[ways[last].next]
		}
	}
	return nil
}

// heap is container/heap without an allocation for each item.
type heap[T any] struct {
	items []T
	less  func(a, b T) bool
}

func (h *heap[T]) push(item T) {
	at := len(h.items)
	for h.items = append(h.items, item); at > 0 && h.less(item, h.items[(at-1)/2]); at = (at - 1) / 2 {
		h.items[at] = h.items[(at-1)/2]
	}
	h.items[at] = item
}

func (h *heap[T]) pop() T {
	least, size, at := h.items[0], len(h.items)-1, 0
	moved := h.items[size]
	for child := 1; child < size; child = 2*at + 1 {
		if child+1 < size && h.less(h.items[child+1], h.items[child]) {
			child++
		}
		if !h.less(h.items[child], moved) {
			break
		}
		h.items[at], at = h.items[child], child
	}
	h.items[at], h.items = moved, h.items[:size]
	return least
}
