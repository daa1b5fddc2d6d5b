package engine

import (
	"context"
	"sync/atomic"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Replica is a cluster's hold on one node's copy of a space. Calls of its methods must not overlap.
//
// Its life goes one way. It starts as a standby, which applies the leader's
// changes and refuses writes. It may come to lead, and is retired in the end.
// A leader never becomes a standby again: another replica takes its place, with
// none of its sessions, locks, temporary objects and numbers drawn ahead.
type Replica struct {
	space *Space
	// log is set before leads is.
	log    ReplicatedLog
	leads  atomic.Bool
	life   context.Context
	retire context.CancelCauseFunc
}

// ReplicatedLog takes the commits of a replica that leads.
type ReplicatedLog interface {
	// Replicate has a majority of the nodes sync some records, and then calls
	// publish as it would a method of the replica. Calls do not overlap. After an
	// error it never calls publish, but the records may yet take effect in the
	// replica's successor, in which case the error's code is CompletionUnknown.
	Replicate(records []Record, publish func()) error
}

// Follow makes a standby of the space. Should it come to lead, encode makes the records of its changes.
func (r *Recovery) Follow(encode func(*Change) (Record, error)) (*Replica, error) {
	if err := r.catchUp(); err != nil {
		return nil, err
	}
	s := r.space
	s.encode, s.replica = encode, &Replica{space: s}
	s.replica.life, s.replica.retire = context.WithCancelCause(context.Background())
	s.head.Store(&head{r.version, &commitRecord{}})
	s.followMarks(s.loggedMarksLocked())
	return s.replica, nil
}

// List gives the replica to those who open the space from now on. One that is retired only shows that the space exists.
func (r *Replica) List() { r.space.list() }

// Space returns the space that the replica is.
func (r *Replica) Space() *Space { return r.space }

// Apply publishes some of the leader's changes on a standby, all at once.
func (r *Replica) Apply(changes []*Change) (err error) {
	defer sqlerr.Recover(&err)
	s := r.space
	defer s.upkeep.sweepIfDue()
	defer s.upkeep.enter().leave() // like a transaction, it holds dense ids that no published row has yet
	for _, change := range changes {
		s.followMarks(change.Marks)
	}
	s.headMu.Lock()
	defer s.headMu.Unlock()
	old := s.head.Load()
	redo := &Recovery{s, old.version, map[types.OID]*store.Replay{}}
	for _, change := range changes {
		if err := redo.Apply(change); err != nil {
			return err
		}
	}
	if err := redo.catchUp(); err != nil {
		return err
	}
	mergeIsDue := false
	for def, rows := range redo.version.Tables {
		if rows != old.version.Table(def.OID) {
			rows.Prepare(def)
			mergeIsDue = mergeIsDue || rows.DueMerge() != nil
		}
	}
	// No history is kept: only transactions that write consult it, and those begin later.
	if s.head.Store(&head{redo.version, old.last}); mergeIsDue {
		s.upkeep.merger.request()
	}
	return nil
}

// followMarks moves a standby's counters. It keeps the marks of unknown sequences, which the leader may yet commit.
func (s *Space) followMarks(marks []Mark) {
	s.counters.mu.Lock()
	defer s.counters.mu.Unlock()
	for _, mark := range marks {
		switch mark.Counter {
		case rowIDCounter:
			s.lastRowID.Store(mark.Value)
		case vidCounter:
			s.lastVID.Store(mark.Value)
		case oidCounter:
			s.engine.SkipOIDs(types.OID(mark.Value))
		default:
			s.counters.setLocked(mark.Counter, counterState{Counter: Counter{mark.Value, !mark.IsNext}})
		}
	}
}

// ChangeLeader tells a standby that all it has applied is all that earlier
// leaders will ever commit. With a log, it is the new leader.
func (r *Replica) ChangeLeader(log ReplicatedLog) {
	s := r.space
	s.counters.mu.Lock()
	defer s.counters.mu.Unlock()
	clear(s.counters.states)
	s.resumeCounters()
	if log != nil {
		r.log = log
		r.leads.Store(true)
	}
}

// Capture returns the state after all that has been applied or published, which
// the caller must release. Unlike Space.Capture it does not wait for a commit
// that is under way, since that may be waiting for the caller.
func (r *Replica) Capture() *Image {
	s := r.space
	epoch, version := s.upkeep.enter(), s.latest()
	return &Image{version, s.vertices(version.Catalog), s.loggedMarksLocked(), epoch}
}

// Retire ends the replica's sessions, with a cause, and admits no more.
func (r *Replica) Retire(cause error) {
	r.leads.Store(false)
	r.retire(cause)
	go r.space.upkeep.stop() // a merge may take long
}

// replicateLocked is the end of commitGroup on a leader. A group with no
// records takes a turn in the log too, to prove that it read the latest state.
func (r *Replica) replicateLocked(group []*pendingCommit, old *head, next stage) (err error) {
	defer sqlerr.Recover(&err)
	records, marks, _ := gatherRecords(group)
	return r.log.Replicate(records, func() {
		r.space.noteMarksLocked(marks)
		r.space.publishLocked(old, next)
	})
}

// IsStandby reports whether the space is a replica that does not lead.
func (s *Space) IsStandby() bool { return s.replica != nil && !s.replica.leads.Load() }

// IsRetired reports whether the space is a replica whose sessions must end.
func (s *Space) IsRetired() bool { return s.replica != nil && s.replica.life.Err() != nil }

// OnRetirement has end called, in a goroutine of its own, once the space is retired, unless stop is called before.
func (s *Space) OnRetirement(end func(cause error)) (stop func() bool) {
	if s.replica == nil {
		return func() bool { return true }
	}
	return context.AfterFunc(s.replica.life, func() { end(context.Cause(s.replica.life)) })
}

// PointToLeader adds to the refusal of a write where the space takes it.
func (s *Space) PointToLeader(err *sqlerr.Error) *sqlerr.Error {
	if leader := s.engine.cluster.Leader(s.name); leader != "" {
		return err.WithHint(`Space "%s" takes writes at %s. Connect with target_session_attrs=read-write.`, s.name, leader)
	}
	return err.WithHint(`Space "%s" has no leader now. It needs a majority of its nodes.`, s.name)
}

func (s *Space) errStandby() error {
	return s.PointToLeader(sqlerr.New(sqlerr.ReadOnlyTransaction, `cannot write to space "%s" on a standby`, s.name))
}

// IsStandby reports whether the transaction began on a standby. It then never writes, even if the node comes to lead.
func (t *Txn) IsStandby() bool { return t.isStandby }
