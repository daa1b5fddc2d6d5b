package snapshot

import (
	"math/rand/v2"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap"
)

// crash is the ways in which a disk can be found if all stops before one of its operations.
type crash struct {
	step  int
	disks []*disk
}

func crashLocked(d *disk, step int, random *rand.Rand) crash {
	some := func() bool { return random.IntN(2) == 0 }
	return crash{step, []*disk{newDisk(d.afterPowerLossLocked(never)), newDisk(d.afterPowerLossLocked(some)), d.afterKillLocked()}}
}

func TestCrashAtEveryOperation(t *testing.T) {
	t.Parallel()
	d, random := newDisk(nil), rand.New(rand.NewPCG(1, 2))
	var crashes []crash
	atStep := func(step int) {
		d.watch(func(bool) error {
			crashes = append(crashes, crashLocked(d, step, random))
			return nil
		})
	}
	// A crash in step i must leave states[i] or states[i+1].
	atStep(0)
	s := start(t, d)
	states := []string{s.dump(), s.dump()}
	for _, sql := range workload {
		atStep(len(states) - 1)
		s.run(sql)
		if states = append(states, s.dump()); recovered(t, newDisk(d.afterPowerLoss(never))) != s.dump() {
			t.Fatalf("%s: the acknowledged commit is not durable", sql)
		}
	}
	atStep(len(states) - 1)
	states = append(states, s.dump())
	if err := s.Stop(); err != nil {
		t.Fatal(err)
	}

	for i, c := range crashes {
		isAllowed := func(state string) bool { return state == states[c.step] || state == states[c.step+1] }
		for way, d := range c.disks {
			var again []crash
			d.watch(func(bool) error {
				again = append(again, crashLocked(d, c.step, random))
				return nil
			})
			s := start(t, d)
			d.watch(nil)
			served := s.dump()
			if !isAllowed(served) {
				t.Fatalf("operation %d, in step %d, way %d: found\n%s", i, c.step, way, served)
			}
			if recovered(t, newDisk(d.afterPowerLoss(never))) != served {
				t.Fatalf("operation %d, way %d: what is served after recovery is not durable", i, way)
			}
			for j := 0; way == i%len(c.disks) && j < len(again); j++ {
				if !isAllowed(recovered(t, again[j].disks[1])) {
					t.Fatalf("operation %d, way %d: a crash at operation %d of recovery changes the data", i, way, j)
				}
			}
			s.run("CREATE TABLE afterwards (i int); INSERT INTO afterwards VALUES (1)")
			if recovered(t, newDisk(d.afterPowerLoss(never))) != s.dump() {
				t.Fatalf("operation %d, way %d: a commit after recovery is lost", i, way)
			}
			s.Close()
		}
	}
	t.Logf("%d operations", len(crashes))
}

func TestFailureOfEveryOperation(t *testing.T) {
	t.Parallel()
	for target := 0; failOperation(t, target); target++ {
	}
}

// failOperation runs the workload with one operation failing, and reports whether there were that many.
func failOperation(t *testing.T, target int) bool {
	d, count, syncFailed := newDisk(nil), 0, false
	d.watch(func(isSync bool) error {
		if count++; count-1 != target {
			return nil
		}
		if syncFailed = isSync; isSync {
			return syscall.EIO
		}
		return syscall.ENOSPC
	})
	f, err := open(d, Options{})
	if err != nil { // the second start must get over it
		recovered(t, d)
		return true
	}
	s := &server{f, t, sqlmap.New(f.Engine())}
	defer s.Close()
	for _, sql := range workload {
		err := s.try(sql)
		switch {
		case syncFailed:
			checkAfterFailedSync(t, s, d, target, err)
			return true
		case err == nil:
		case !sqlerr.Is(err, sqlerr.DiskFull):
			t.Fatalf("operation %d: %s: got %v, want 53100", target, sql, err)
		case recovered(t, newDisk(d.afterPowerLoss(always))) != s.dump() || recovered(t, newDisk(d.afterPowerLoss(never))) != s.dump():
			t.Fatalf("operation %d: %s failed, and left memory and disk at odds", target, sql)
		default:
			s.run(sql) // which would clash with any of it that had been kept
		}
	}
	if recovered(t, newDisk(d.afterPowerLoss(never))) != s.dump() {
		t.Fatalf("operation %d: commits after a full disk are lost", target)
	}
	return count > target
}

func checkAfterFailedSync(t *testing.T, s *server, d *disk, target int, err error) {
	if !sqlerr.Is(err, sqlerr.IOError) {
		t.Fatalf("operation %d: got %v, want 58030", target, err)
	}
	served := s.dump()
	for _, sql := range []string{"CREATE TABLE more (i int)", "CREATE SPACE more", "SET synchronous_commit = off; CREATE TAG more"} {
		if err := s.try(sql); !sqlerr.Is(err, sqlerr.IOError) {
			t.Fatalf("operation %d: %s after a failed sync: got %v, want 58030", target, sql, err)
		}
	}
	s.run("SELECT count(*) FROM graph_vertices")
	if s.dump() != served || recovered(t, newDisk(d.afterPowerLoss(never))) != served {
		t.Fatalf("operation %d: what is served after a failed sync is not what is durable", target)
	}
	d.mu.Lock()
	restarted := d.afterKillLocked()
	d.mu.Unlock()
	if state := recovered(t, restarted); recovered(t, newDisk(restarted.afterPowerLoss(never))) != state {
		t.Fatalf("operation %d: a restart serves what the failed sync did not write", target)
	}
}

func TestFullDiskLetsReadsGoOn(t *testing.T) {
	d := newDisk(nil)
	s := start(t, d)
	defer s.Close()
	s.run(workload[:4]...)
	before := s.dump()
	d.watch(func(isSync bool) error {
		if isSync {
			return nil
		}
		return syscall.ENOSPC
	})
	for _, sql := range []string{"INSERT INTO note VALUES (3, 'c')", "CHECKPOINT", "CREATE SPACE s", "DROP TABLE note"} {
		if err := s.try(sql); !sqlerr.Is(err, sqlerr.DiskFull) || s.dump() != before {
			t.Fatalf("%s: got %v, want 53100 and no change", sql, err)
		}
		s.run("SELECT * FROM note")
	}
	d.watch(nil)
	s.run("INSERT INTO note VALUES (3, 'c')")
	if recovered(t, newDisk(d.afterPowerLoss(never))) != s.dump() {
		t.Error("the commit after there was room again is lost")
	}
}

func TestAsynchronousCommit(t *testing.T) {
	d, synced := newDisk(nil), make(chan struct{})
	s := start(t, d)
	defer s.Close()
	s.run(workload[:3]...)
	announce := sync.OnceFunc(func() { close(synced) })
	d.watch(func(isSync bool) error {
		if isSync {
			announce()
		}
		return nil
	})
	s.run("SET synchronous_commit = off; INSERT INTO note VALUES (3, 'later')")
	if recovered(t, newDisk(d.afterPowerLoss(always))) != s.dump() {
		t.Error("the commit would not survive the end of the process")
	}
	<-synced
	if !strings.Contains(recovered(t, newDisk(d.afterPowerLoss(never))), "later") {
		t.Error("the commit was never synced")
	}
}
