package engine

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Mark says where a counter resumes after a restart.
//
// Counters are not transactional, and what they give must never repeat. So no
// number is shown before a durable mark covers it. Marks run ahead, to be rare,
// and a crash skips the difference. A clean stop writes exact ones.
type Mark struct {
	// Counter is the OID of a sequence, or one of the constants.
	Counter types.OID
	// Value is the last that may have been given.
	Value int64
	// IsNext says instead that Value is the next to give.
	IsNext bool
}

// The counters that every space has.
const (
	rowIDCounter types.OID = 1 + iota
	oidCounter
	vidCounter
)

// How far the marks of those counters run ahead. In a cluster the mark of one
// space moves the OIDs of all, so a long stride would use them up.
const rowIDStride, oidStride, replicaOIDStride = 1 << 16, 1 << 10, 1 << 4

// lease is the greatest number of a rising counter that the log covers.
type lease struct {
	mu    sync.Mutex
	limit atomic.Int64
}

func (s *Space) extend(l *lease, needed Mark, stride int64) error {
	if s.encode == nil || needed.Value <= l.limit.Load() {
		return nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if needed.Value <= l.limit.Load() {
		return nil
	}
	needed.Value += stride
	err := s.logMarks(needed)
	if err == nil {
		l.limit.Store(needed.Value)
	}
	return err
}

// coverRowIDs ensures that the row ids given so far are not given again after a crash.
func (s *Space) coverRowIDs() error {
	return s.extend(&s.rowIDLease, Mark{Counter: rowIDCounter, Value: s.lastRowID.Load()}, rowIDStride)
}

// coverOIDs does the same for OIDs.
func (s *Space) coverOIDs() error {
	stride := int64(oidStride)
	if s.replica != nil {
		stride = replicaOIDStride
	}
	return s.extend(&s.oidLease, Mark{Counter: oidCounter, Value: int64(s.engine.LastOID())}, stride)
}

// coverVID does the same for the nth generated VID. It skips few, since a space with short VIDs has few.
func (s *Space) coverVID(n int64) error {
	return s.extend(&s.vidLease, Mark{Counter: vidCounter, Value: n}, 32+n/8)
}

func (s *Space) logMarks(marks ...Mark) error {
	record, err := s.encode(&Change{Marks: marks})
	if err != nil {
		return err
	}
	return s.submit(&pendingCommit{record: record, marks: marks, sync: true})
}

func (s *Space) noteMarksLocked(marks []Mark) {
	for _, mark := range marks {
		s.marks[mark.Counter] = mark
	}
}

func (s *Space) loggedMarksLocked() []Mark {
	return slices.SortedFunc(maps.Values(s.marks), func(a, b Mark) int { return cmp.Compare(a.Counter, b.Counter) })
}

func (s *Space) exactMarks(c *catalog.Catalog) []Mark {
	return append([]Mark{
		{Counter: rowIDCounter, Value: s.lastRowID.Load()},
		{Counter: oidCounter, Value: int64(s.engine.LastOID())},
		{Counter: vidCounter, Value: s.lastVID.Load()},
	}, s.sequenceMarks(c)...)
}

// settleMarks takes back what the marks are ahead by. No counter may be used afterwards.
func (s *Space) settleMarks() error {
	marks := s.exactMarks(s.Catalog())
	s.headMu.Lock()
	stale := slices.DeleteFunc(marks, func(exact Mark) bool {
		logged, found := s.marks[exact.Counter]
		return !found || logged == exact
	})
	s.headMu.Unlock()
	if len(stale) == 0 {
		return nil
	}
	return s.logMarks(stale...)
}

// resumeCounters sets each counter to its mark.
func (s *Space) resumeCounters() {
	s.lastRowID.Store(s.marks[rowIDCounter].Value)
	s.rowIDLease.limit.Store(s.marks[rowIDCounter].Value)
	s.lastVID.Store(s.marks[vidCounter].Value)
	s.resumeSequences()
	s.engine.SkipOIDs(types.OID(s.marks[oidCounter].Value))
}
