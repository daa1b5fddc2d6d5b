package engine

import (
	"sync"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
)

// commitQueue gathers the commits that arrive while the log is being synced.
//
// The first of them leads the next group: it applies them in order to a
// version that nobody else sees, has their records synced together, and only
// then publishes that version. The others sleep, and keep their locks.
type commitQueue struct {
	mu        sync.Mutex
	waiting   []*pendingCommit
	hasLeader bool
}

// pendingCommit is a transaction that is ready to commit, or marks alone.
type pendingCommit struct {
	txn      *Txn
	snapshot *Snapshot
	summary  *commitRecord
	marks    []Mark
	record   Record // nil if there is nothing to log
	sync     bool

	// wake receives true if the commit is to lead, and false once err is its outcome.
	wake chan bool
	err  error
}

// submit commits p, along with those that are waiting at the same time.
func (s *Space) submit(p *pendingCommit) error {
	if s.encode == nil {
		s.commitGroup([]*pendingCommit{p})
		return p.err
	}
	if s.IsStandby() {
		return s.errStandby()
	}
	if s.queue.join(p) {
		group := s.queue.take()
		s.commitGroup(group)
		s.queue.handOver()
		for _, member := range group[1:] {
			member.wake <- false
		}
	}
	return p.err
}

// join queues a commit, and waits until it either is done or is to lead.
func (q *commitQueue) join(p *pendingCommit) (leads bool) {
	q.mu.Lock()
	q.waiting = append(q.waiting, p)
	if leads, q.hasLeader = !q.hasLeader, true; !leads {
		p.wake = make(chan bool, 1)
	}
	q.mu.Unlock()
	return leads || <-p.wake
}

// take returns all waiting commits, the leader's first.
func (q *commitQueue) take() (group []*pendingCommit) {
	q.mu.Lock()
	defer q.mu.Unlock()
	group, q.waiting = q.waiting, nil
	return group
}

func (q *commitQueue) handOver() {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.hasLeader = len(q.waiting) > 0; q.hasLeader {
		q.waiting[0].wake <- true
	}
}

// commitGroup sets the outcome of each commit.
func (s *Space) commitGroup(group []*pendingCommit) {
	s.headMu.Lock()
	defer s.headMu.Unlock()
	old := s.head.Load()
	next := stage{version: old.version}
	for _, p := range group {
		if p.txn != nil {
			p.err = next.apply(p)
		}
	}
	var err error
	if s.replica != nil {
		err = s.replica.replicateLocked(group, old, next)
	} else if err = s.logGroupLocked(group); err == nil {
		s.publishLocked(old, next)
	}
	if err != nil {
		for _, p := range group {
			if p.err == nil {
				p.err = sqlerr.From(err) // a copy, since each session adds to its own
			}
		}
	}
}

func (s *Space) publishLocked(old *head, next stage) {
	if next.first != nil {
		old.last.next.Store(next.first)
		s.head.Store(&head{next.version, next.last})
	}
	if next.mergeIsDue {
		s.upkeep.merger.request()
	}
}

func gatherRecords(group []*pendingCommit) (records []Record, marks []Mark, sync bool) {
	for _, p := range group {
		if p.err == nil && p.record != nil {
			records, marks, sync = append(records, p.record), append(marks, p.marks...), sync || p.sync
		}
	}
	return records, marks, sync
}

func (s *Space) logGroupLocked(group []*pendingCommit) (err error) {
	defer sqlerr.Recover(&err)
	records, marks, sync := gatherRecords(group)
	if len(records) == 0 {
		return nil
	}
	if err := s.log.Append(records, sync); err != nil {
		return err
	}
	s.noteMarksLocked(marks)
	return nil
}

// stage is a version that has not been published, and the commits that made it.
type stage struct {
	version     *store.Version
	first, last *commitRecord
	mergeIsDue  bool
}

// apply adds a transaction, or fails and changes nothing.
func (g *stage) apply(p *pendingCommit) (err error) {
	defer sqlerr.Recover(&err)
	if err := p.txn.validateReads(g.first); err != nil {
		return err
	}
	snapshot := p.snapshot.rebase(g.version)
	version := g.version.WithCatalog(snapshot.catalog)
	for _, draft := range snapshot.drafts {
		rows := draft.Commit(snapshot.catalog.Table(draft.oid))
		version = version.WithTable(draft.oid, rows)
		g.mergeIsDue = g.mergeIsDue || rows.DueMerge() != nil
	}
	if g.first == nil {
		g.first = p.summary
	} else {
		g.last.next.Store(p.summary)
	}
	g.version, g.last = version, p.summary
	return nil
}
