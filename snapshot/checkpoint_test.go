package snapshot

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap"
)

func TestCheckpointWritesOnlyWhatChanged(t *testing.T) {
	t.Parallel()
	d := newDisk(nil)
	s := start(t, d)
	defer s.Close()
	s.run("CREATE TAG v (n int); INSERT INTO v SELECT i * 3, i % 1000 FROM generate_series(1, 70000) i", "CHECKPOINT")
	before := d.afterPowerLoss(always)
	s.run("DELETE FROM v WHERE vid = 3; INSERT INTO v VALUES (1, 1)", "CHECKPOINT")
	var written []string
	for name, data := range d.afterPowerLoss(always) {
		if _, isOld := before[name]; !isOld && strings.HasSuffix(name, ".arrow") {
			written = append(written, name)
		} else if strings.HasSuffix(name, ".log") && len(data) > 0 {
			t.Errorf("%s has not been freed", name)
		}
	}
	if len(written) != 3 {
		t.Errorf("wrote %v, want the new run, the deletions and the last page of VIDs", written)
	}
	if recovered(t, newDisk(d.afterPowerLoss(never))) != s.dump() {
		t.Error("the checkpoint differs")
	}
}

func TestCheckpointsHappenByThemselves(t *testing.T) {
	for _, options := range []Options{{CheckpointBytes: 1}, {CheckpointInterval: time.Millisecond}} {
		d := newDisk(nil)
		f, err := open(d, options)
		if err != nil {
			t.Fatal(err)
		}
		(&server{f, t, sqlmap.New(f.Engine())}).run(workload[:2]...)
		for names := []string(nil); !strings.Contains(strings.Join(names, " "), ".arrow"); names, _ = d.List() {
			time.Sleep(time.Millisecond)
		}
		f.Close()
	}
}

// Vertices come and go fast enough for their dense ids to be swept and reused between checkpoints.
func TestRandomChangesAndRestarts(t *testing.T) {
	t.Parallel()
	d, random := newDisk(nil), rand.New(rand.NewPCG(3, 4))
	s := start(t, d)
	s.run("CREATE SPACE g (vid_type = text)", "g: CREATE TAG v (n int); CREATE EDGE e (n int); CREATE TABLE p (n int)")
	for step := range 400 {
		a, b := random.IntN(12), random.IntN(12)
		statements := []string{
			fmt.Sprintf("INSERT INTO v VALUES ('%d', %d) ON CONFLICT (vid) DO UPDATE SET n = excluded.n", a, step),
			fmt.Sprintf("INSERT INTO e SELECT '%d', (i %% 5)::text, i / 5, %d FROM generate_series(0, %d) i ON CONFLICT DO NOTHING", a, step, b),
			fmt.Sprintf("UPDATE e SET n = n + 1 WHERE dst = '%d'; UPDATE p SET n = n + 1 WHERE n %% 12 = %d", a, b),
			fmt.Sprintf("DELETE FROM e WHERE src = '%d'; DELETE FROM v WHERE vid = '%d'; DELETE FROM p WHERE n %% 12 = %[1]d", a, b),
			fmt.Sprintf("INSERT INTO p SELECT generate_series FROM generate_series(%d, 12)", a),
		}
		s.run("g: " + statements[random.IntN(len(statements))])
		switch random.IntN(60) {
		case 0:
			s.run(fmt.Sprintf("g: DELETE FROM v WHERE n < 0; INSERT INTO v SELECT '%d-' || i, -i FROM generate_series(1, 9000) i", step))
		case 1, 2:
			s.run("CHECKPOINT")
		case 3, 4:
			want := s.dump()
			d = newDisk(d.afterPowerLoss(never))
			s.Close()
			if s = start(t, d); s.dump() != want {
				t.Fatalf("step %d: the data differs after a restart", step)
			}
		}
	}
	s.Close()
}

// Each transaction takes its doctor off call if all are on call, so a serial order takes just one.
func TestSerializableCommitsInOneGroup(t *testing.T) {
	t.Parallel()
	d := newDisk(nil)
	s := start(t, d)
	defer s.Close()
	const doctors = 8
	s.run("CREATE TABLE doctor (id int, on_call bool); CREATE TABLE other (i int)", fmt.Sprintf("INSERT INTO doctor SELECT i, true FROM generate_series(1, %d) i", doctors))
	d.watch(func(isSync bool) error {
		if isSync {
			time.Sleep(2 * time.Millisecond) // so that groups form
		}
		return nil
	})
	for range 20 {
		var group sync.WaitGroup
		group.Go(func() { _ = s.try("INSERT INTO other VALUES (1)") })
		for id := 1; id <= doctors; id++ {
			group.Go(func() {
				err := s.try(fmt.Sprintf(`BEGIN ISOLATION LEVEL SERIALIZABLE;
					UPDATE doctor SET on_call = false WHERE id = %d AND (SELECT count(*) FROM doctor WHERE on_call) > %d; COMMIT`, id, doctors-1))
				if err != nil && !sqlerr.Is(err, sqlerr.SerializationFailure) {
					t.Error(err)
				}
			})
		}
		group.Wait()
		if off := strings.Count(s.dump(), "|f"); off != 1 {
			t.Fatalf("%d doctors are off call, want 1", off)
		}
		s.run("UPDATE doctor SET on_call = true")
	}
	if recovered(t, newDisk(d.afterPowerLoss(never))) != s.dump() {
		t.Error("the groups' commits differ after a restart")
	}
}
