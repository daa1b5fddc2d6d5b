package cluster

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"testing"
)

// A standby cannot refuse a commit, so what fits on the leader must fit there too.
func TestReplicasAtTheMemoryLimit(t *testing.T) {
	const limit = 256 << 20
	c := newCluster(t, 3, calm, fmt.Sprint("--memory-limit=", limit)).start()
	c.write("postgres", "CREATE SPACE s (replica_factor = 3)")
	s := c.writer("s")
	s.ask("CREATE TABLE t (a int PRIMARY KEY, s text)")
	late := c.standby("s")
	late.terminate()
	stored := 0
	for rows := 80_000; rows > 2000; { // each commit is about the largest that fits
		_, err := query(t.Context(), s.PgConn, fmt.Sprintf("INSERT INTO t SELECT i + %d, lpad(i::text, 2000) FROM generate_series(1, %d) i", stored, rows))
		if err == nil {
			stored += rows
		} else if rows = rows * 2 / 3; failure(err).Code != "53200" {
			t.Fatal(err)
		}
	}
	late.start()
	if got := c.expectEqual("s", "SELECT count(*) FROM t"); got != fmt.Sprint(stored) || stored < 50_000 {
		t.Errorf("got %s rows of %d", got, stored)
	}
	for _, n := range c.nodes {
		peak, mapped := n.process.Load().PeakResident(), n.logBytes()
		if t.Logf("%d MB resident, beside a mapped log of %d MB", peak>>20, mapped>>20); peak > limit*3/2+mapped {
			t.Errorf("%s has passed 1.5 times its limit", n.address())
		}
	}
}

// logBytes is the size of the Raft logs, whose pages count as resident until the system needs them.
func (n *node) logBytes() (size int) {
	err := filepath.Walk(n.data, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && info.Name() == "raft.db" {
			size += int(info.Size())
		}
		return nil // a checkpoint may remove a file meanwhile
	})
	if err != nil || size == 0 {
		n.cluster.t.Fatalf("no log in %s: %v", n.data, err)
	}
	return size
}
