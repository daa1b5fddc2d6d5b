package cluster

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/hashicorp/raft"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/snapshot"
	"github.com/edgewire-db/edgewire/snapshot/internal/record"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// script stands in for Raft, so that a test decides what becomes of each entry.
type script struct {
	t        *testing.T
	machines []*machine

	mu   sync.Mutex
	last uint64
	// allowed is how many more entries are committed, if it is not negative. The others are held, and their leader is told that it has lost.
	allowed int
	held    [][]byte
	// log has what was committed.
	log []*raft.Log
}

type answered struct{ err error }

func (a answered) Error() error { return a.err }

type leaderless struct{ engine.Cluster }

func (leaderless) Leader(string) string { return "" }

func newScript(t *testing.T) *script {
	s := &script{t: t, last: 1, allowed: -1}
	for range 2 {
		m := s.add()
		state := record.Encode(m.engine.FirstState(catalog.New(catalog.Options{})))
		s.check(seed(t.Context(), m.folder, must(decodeState(&record.Decoder{}, state)), nil, nil))
		s.check(m.Restore(nil))
	}
	return s
}

func (s *script) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *script) add() *machine {
	m := &machine{engine: engine.NewReplicated(leaderless{}), folder: must(snapshot.OpenReplica(s.t.TempDir(), 1, "g")), fail: func(err error) { s.t.Error(err) }}
	s.t.Cleanup(func() { m.stop(errStopping); m.folder.Close() })
	s.machines = append(s.machines, m)
	return m
}

func (s *script) submit(entry []byte) raft.Future {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.allowed == 0 {
		s.held = append(s.held, entry)
		return answered{raft.ErrLeadershipLost}
	}
	s.allowed--
	s.last++
	log, machines := &raft.Log{Index: s.last, Data: entry}, slices.Clone(s.machines)
	s.log = append(s.log, log)
	// The leader comes last, so that all have a commit once it is acknowledged.
	slices.SortFunc(machines, func(a, b *machine) int { return int(types.BoolInt(a.leads()) - types.BoolInt(b.leads())) })
	for _, m := range machines {
		m.Apply(log)
	}
	return answered{}
}

// release commits the entries that were held, after calling first.
func (s *script) release(first func()) {
	s.allowed = -1
	first()
	for _, entry := range s.held {
		s.submit(entry)
	}
}

func (s *script) elect(i int) { s.check(s.machines[i].claim(s.submit)) }

// create starts a transaction that makes a schema whose record has about that many bytes.
func (s *script) create(i int, name string, size int) *engine.Txn {
	txn := s.machines[i].space().Begin()
	s.t.Cleanup(txn.Rollback)
	txn.StartStatement()
	s.check(txn.Alter(s.t.Context(), catalog.Put(&catalog.Schema{OID: txn.NewOID(), Name: name, Comment: strings.Repeat("x", size)})))
	return txn
}

func (s *script) expect(schema string, exists bool) {
	s.t.Helper()
	for i, m := range s.machines {
		if found := m.space().Catalog().Schema(schema) != nil; found != exists {
			s.t.Errorf("machine %d has schema %s: %v, want %v", i, schema, found, exists)
		}
	}
}

func expectCode(t *testing.T, err error, code sqlerr.Code) {
	t.Helper()
	if !sqlerr.Is(err, code) {
		t.Errorf("got %v, want SQLSTATE %s", err, code)
	}
}

func TestTheLogDecidesAnUnknownCommit(t *testing.T) {
	for _, size := range []int{1, 3 * pieceSize} {
		for _, isOvertaken := range []bool{false, true} {
			s := newScript(t)
			s.elect(0)
			txn := s.create(0, "a", size)
			s.allowed = size / pieceSize // all but the last piece
			expectCode(t, txn.Commit(), sqlerr.CompletionUnknown)
			s.expect("a", false)
			s.release(func() {
				if isOvertaken {
					s.elect(1)
				}
			})
			s.expect("a", !isOvertaken)
			s.elect(0)
			s.check(s.create(0, "b", size).Commit())
			s.expect("b", true)
		}
	}
}

func TestALoadCutShortLeavesNothing(t *testing.T) {
	s := newScript(t)
	s.elect(0)
	txn := s.create(0, "a", 2*piecesInFlight*pieceSize)
	s.allowed = 2
	expectCode(t, txn.Commit(), sqlerr.SerializationFailure)
	if _, err := s.machines[1].Snapshot(); err == nil {
		t.Error("a checkpoint fell within a proposal")
	}
	s.held = s.held[1:] // later pieces reach the log, as if the leader had been elected again
	s.release(func() {})
	s.elect(1)
	s.check(s.create(1, "b", 2*pieceSize).Commit())
	s.expect("a", false)
	s.expect("b", true)
	must(s.machines[0].Snapshot()).Release()
}

func TestNoTransactionSpansLeaders(t *testing.T) {
	s := newScript(t)
	s.elect(0)
	old, early := s.create(0, "a", 1), s.machines[1].space().Begin()
	defer early.Rollback()
	s.elect(1)
	early.StartStatement()
	expectCode(t, early.Alter(t.Context(), catalog.Put(&catalog.Schema{OID: early.NewOID(), Name: "b"})), sqlerr.ReadOnlyTransaction)
	s.elect(0)
	s.check(s.create(0, "a", 1).Commit()) // the old one's lock on the name is gone
	expectCode(t, old.Commit(), sqlerr.ReadOnlyTransaction)
}

func TestAWriteOfNothingNeedsAMajority(t *testing.T) {
	s := newScript(t)
	s.elect(0)
	txn := s.machines[0].space().Begin()
	s.check(txn.Share(t.Context(), txn.StartStatement().Catalog().TaglessVertices()))
	s.allowed = 0
	expectCode(t, txn.Commit(), sqlerr.CompletionUnknown)
}

// export saves a machine's state, and returns the bytes that another node would be sent.
func (s *script) export(m *machine) []byte {
	captured := must(m.Snapshot())
	defer captured.Release()
	store := &checkpoints{ctx: s.t.Context(), folder: m.folder}
	s.check(captured.Persist(must(store.Create(1, s.last, 1, raft.Configuration{}, 1, nil))))
	export := m.folder.Export()
	defer export.Close()
	return must(io.ReadAll(export))
}

func TestNumbersDoNotRepeatAcrossLeaders(t *testing.T) {
	s := newScript(t)
	s.elect(0)
	txn := s.create(0, "a", 1)
	sequence := &catalog.Sequence{OID: txn.NewOID(), Counter: txn.NewOID(), Schema: catalog.PublicSchema, Name: "s", Type: types.Int8, Increment: 1, Min: 1, Max: 1 << 40, First: 1}
	s.check(txn.Alter(t.Context(), catalog.Put(sequence)))
	var last []int64
	draw := func(txn *engine.Txn) {
		snapshot := txn.StartStatement()
		oid := txn.NewOID()
		s.check(txn.Alter(t.Context(), catalog.Put(&catalog.Schema{OID: oid, Name: "drawn"}), catalog.Change{OID: oid}))
		next := []int64{must(snapshot.NextValue(snapshot.Sequence(sequence.OID))), must(snapshot.NewVID()).Int, int64(oid)}
		for i := range last {
			if next[i] <= last[i] {
				t.Errorf("drew %v after %v", next, last)
			}
		}
		last = next
	}
	draw(txn)
	// A node starts from a checkpoint that has the sequence's mark, but not yet the sequence.
	late := s.add()
	s.check(late.folder.Import(bytes.NewReader(s.export(s.machines[1])), func() error { return nil }))
	s.check(late.Restore(nil))
	s.check(txn.Commit())
	for _, i := range []int{2, 0, 1, 1, 2} {
		s.elect(i)
		txn := s.machines[i].space().Begin()
		draw(txn)
		txn.Rollback()
	}
}

func TestALogShowsWhatWasCommitted(t *testing.T) {
	s := newScript(t)
	first := s.export(s.machines[0])
	startAlone := func(log []*raft.Log) (schemas string) {
		m := s.add()
		s.machines = s.machines[:2]
		files := replicaFiles{m.folder, must(openLog(t.TempDir(), createLog))}
		defer files.log.Close()
		s.check(errors.Join(m.folder.Import(bytes.NewReader(first), func() error { return nil }), files.log.StoreLogs(log), files.recover(m)))
		for _, name := range []string{"a", "b", "c"} {
			if m.space().Catalog().Schema(name) != nil {
				schemas += name
			}
		}
		return schemas
	}
	s.elect(0)
	s.check(s.create(0, "a", 1).Commit())
	s.check(s.create(0, "b", 2*pieceSize).Commit())
	unwitnessed := s.log
	s.machines[0].witness()
	txn := s.create(0, "c", 1)
	s.allowed = 0
	expectCode(t, txn.Commit(), sqlerr.CompletionUnknown)
	if before, after := startAlone(unwitnessed), startAlone(append(s.log, &raft.Log{Index: s.last + 1, Data: s.held[0]})); before != "a" || after != "ab" {
		t.Errorf("recovered %q and then %q", before, after)
	}
}

func TestADamagedCheckpointIsNotTaken(t *testing.T) {
	s := newScript(t)
	sound, m := s.export(s.machines[0]), s.add()
	for at := 0; at < len(sound); at += 37 {
		flipped := slices.Clone(sound)
		flipped[at] ^= 1
		for _, data := range [][]byte{sound[:at], flipped} {
			if at > 0 && m.folder.Import(bytes.NewReader(data), func() error { return nil }) == nil {
				t.Fatalf("took a checkpoint that is cut or changed at byte %d", at)
			}
		}
	}
}

func TestACheckpointDropsALogThatLeadsElsewhere(t *testing.T) {
	for at, first := range map[[2]uint64]uint64{{3, 1}: 2, {3, 2}: 4, {9, 2}: 0} {
		last := note{Index: at[0], Term: at[1]}
		log := must(openLog(t.TempDir(), createLog))
		defer log.Close()
		if err := log.StoreLogs([]*raft.Log{{Index: 2, Term: 1, Type: raft.LogNoop}, {Index: 3, Term: 1, Type: raft.LogNoop}, {Index: 4, Term: 1, Type: raft.LogNoop}}); err != nil {
			t.Fatal(err)
		}
		if err := log.dropUnrelated(last); err != nil || must(log.FirstIndex()) != first {
			t.Errorf("after %+v the log starts at %d (%v), want %d", last, must(log.FirstIndex()), err, first)
		}
	}
}

func FuzzEntry(f *testing.F) {
	f.Add([]byte("a record"), []byte{})
	f.Fuzz(func(t *testing.T, a, b []byte) {
		_, _ = decodeEntry(a)
		_, _ = splitRecords(a)
		var payload []byte
		for piece := range pieces(commitsEntry, 7, joinRecords([]engine.Record{{a}, {b[:len(b)/2], b[len(b)/2:]}})) {
			payload = append(payload, must(decodeEntry(piece)).payload...)
		}
		if records := must(splitRecords(payload)); !slices.EqualFunc(records, [][]byte{a, b}, bytes.Equal) {
			t.Errorf("got back %q", records)
		}
	})
}
