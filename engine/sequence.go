package engine

import (
	"maps"
	"sync"
	"time"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Counter is how far a sequence has come.
type Counter struct {
	Last int64
	// Called says that Last has been given out. Otherwise it comes next.
	Called bool
}

// counters holds the state of a space's sequences, by catalog.Sequence.Counter.
// It lies outside all transactions. A counter that has never moved is absent.
type counters struct {
	mu     sync.Mutex
	states map[types.OID]counterState
}

type counterState struct {
	Counter
	// covered is how many more numbers the log's mark allows for, as long as the sequence is def.
	covered int
	def     *catalog.Sequence
	// stride is how many it allowed for when it was written, at markTime.
	stride   int
	markTime time.Time
}

// nextStride returns how many numbers the next mark runs ahead: as many as in
// PostgreSQL, and more while a bulk load uses them up faster than marks are synced.
func (c *counterState) nextStride() int {
	const least, most, hasty = 32, 1 << 20, 10 * time.Millisecond
	if time.Since(c.markTime) < hasty {
		return min(2*c.stride, most)
	}
	return max(c.stride/2, least)
}

func (c *counters) getLocked(def *catalog.Sequence) counterState {
	if state, found := c.states[def.Counter]; found {
		return state
	}
	return counterState{Counter: Counter{Last: def.First}}
}

func (c *counters) setLocked(oid types.OID, state counterState) {
	if c.states == nil {
		c.states = map[types.OID]counterState{}
	}
	c.states[oid] = state
}

func (c Counter) mark(def *catalog.Sequence) Mark {
	return Mark{Counter: def.Counter, Value: c.Last, IsNext: !c.Called}
}

// logCounter makes a sequence resume from a state after a crash.
func (s *Snapshot) logCounter(def *catalog.Sequence, state Counter) error {
	if s.space.encode == nil || s.catalog.IsTemporary(def) {
		return nil
	}
	// The sequence may not be committed yet, and its mark must never become that of another.
	if err := s.space.coverOIDs(); err != nil {
		return err
	}
	return s.space.logMarks(state.mark(def))
}

// sequenceMarks returns the exact marks of the sequences that have moved.
func (s *Space) sequenceMarks(c *catalog.Catalog) (marks []Mark) {
	s.counters.mu.Lock()
	defer s.counters.mu.Unlock()
	for _, def := range catalog.All[*catalog.Sequence](c) {
		if state, found := s.counters.states[def.Counter]; found && !c.IsTemporary(def) {
			marks = append(marks, state.mark(def))
		}
	}
	return marks
}

// resumeSequences sets each sequence to its mark, and forgets the marks of those that are gone.
func (s *Space) resumeSequences() {
	for _, def := range catalog.All[*catalog.Sequence](s.Catalog()) {
		if mark, found := s.marks[def.Counter]; found {
			s.counters.setLocked(def.Counter, counterState{Counter: Counter{mark.Value, !mark.IsNext}})
		}
	}
	maps.DeleteFunc(s.marks, func(oid types.OID, _ Mark) bool {
		_, isLive := s.counters.states[oid]
		return oid >= catalog.FirstUserOID && !isLive
	})
}

// Sequence returns the sequence with an OID, or nil. Since numbers must not
// repeat, it is as last committed, unless the transaction has changed it.
func (s *Snapshot) Sequence(oid types.OID) *catalog.Sequence {
	object := s.catalog.Object(oid)
	if object == s.version.Catalog.Object(oid) {
		object = s.space.Catalog().Object(oid)
	}
	def, _ := object.(*catalog.Sequence)
	return def
}

// Counter returns the state of a sequence now.
func (s *Snapshot) Counter(def *catalog.Sequence) Counter {
	c := &s.space.counters
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.getLocked(def).Counter
}

// SetCounter sets the state of a sequence, for all and for good.
func (s *Snapshot) SetCounter(def *catalog.Sequence, state Counter) error {
	if state.Last < def.Min || state.Last > def.Max {
		return sqlerr.New(sqlerr.NumericValueOutOfRange, `setval: value %d is out of bounds for sequence "%s" (%d..%d)`, state.Last, def.Name, def.Min, def.Max)
	}
	c := &s.space.counters
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := s.logCounter(def, state); err != nil {
		return err
	}
	c.setLocked(def.Counter, counterState{Counter: state})
	return nil
}

// NextValue advances a sequence, for all and for good.
func (s *Snapshot) NextValue(def *catalog.Sequence) (int64, error) {
	c := &s.space.counters
	c.mu.Lock()
	defer c.mu.Unlock()
	state := c.getLocked(def)
	next, err := state.next(def)
	if err != nil {
		return 0, err
	}
	state.Counter, state.covered = Counter{next, true}, state.covered-1
	if state.covered < 0 || state.def != def {
		ahead := state.Counter
		state.stride = state.nextStride()
		for state.def, state.covered = def, 0; state.covered < state.stride; state.covered++ {
			further, err := ahead.next(def)
			if err != nil {
				break
			}
			ahead.Last = further
		}
		if err := s.logCounter(def, ahead); err != nil {
			return 0, err
		}
		state.markTime = time.Now()
	}
	c.setLocked(def.Counter, state)
	return next, nil
}

func (c Counter) next(def *catalog.Sequence) (int64, error) {
	if !c.Called {
		return c.Last, nil
	}
	next := c.Last + def.Increment
	switch rises := def.Increment > 0; {
	case next > c.Last == rises && def.Min <= next && next <= def.Max:
		return next, nil
	case rises && def.Cycle:
		return def.Min, nil
	case def.Cycle:
		return def.Max, nil
	case rises:
		return 0, sqlerr.New(sqlerr.SequenceLimitExceeded, `nextval: reached maximum value of sequence "%s" (%d)`, def.Name, def.Max)
	}
	return 0, sqlerr.New(sqlerr.SequenceLimitExceeded, `nextval: reached minimum value of sequence "%s" (%d)`, def.Name, def.Min)
}
