package cluster

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

var edges = flag.Int("edges", 200_000, "how many edges to load in one commit")

const (
	graphSchema = "CREATE TAG person (name text); CREATE EDGE knows (weight bigint)"
	// graphDigest walks both ways, so it depends on the VIDs and on both adjacency lists.
	graphDigest = `SELECT count(*), sum(src * 31 + dst), sum(weight), sum(_uuid) FROM knows;
		SELECT count(*), sum(length(name) * src) FROM person JOIN knows ON dst = vid WHERE vid % 7 = 0`
)

func load(count int) string {
	return fmt.Sprintf(`INSERT INTO person SELECT n, 'p' || n FROM generate_series(0, 9999) n;
		INSERT INTO knows (src, dst, weight) SELECT n / 10, n::bigint * 7919 %% 100003, n::bigint * n FROM generate_series(1, %d) n`, count)
}

// outrun commits so much, and checkpoints, that the log no longer has what a node that is away lacks.
func (c *cluster) outrun(space string) {
	s := c.writer(space)
	defer s.close()
	for i := range 150 {
		s.ask(fmt.Sprintf("UPDATE person SET name = name || 'x' WHERE vid = %d", i))
	}
	s.ask("CHECKPOINT")
}

func TestCatchingUp(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 3, patient, "--checkpoint-bytes", "1000").start()
	c.write("postgres", "CREATE SPACE g (replica_factor = 3)", "CREATE SPACE remade (replica_factor = 3)", "CREATE SPACE lone")
	c.write("remade", "CREATE TABLE old AS SELECT 1")
	c.write("lone", "CREATE TABLE t AS SELECT 7")
	started := time.Now()
	c.write("g", graphSchema, load(*edges))
	c.expectEqual("g", graphDigest)
	t.Logf("%d edges were on all nodes after %v", *edges, time.Since(started))

	away := c.standby("g")
	away.terminate()
	c.write("postgres", "DROP SPACE remade", "CREATE SPACE remade (replica_factor = 3)")
	c.write("remade", "CREATE TABLE new AS SELECT 2")
	c.write("g", "DELETE FROM knows WHERE src % 5 = 0; ALTER TABLE person ADD age int DEFAULT 3")
	c.outrun("g")
	away.start()
	want := c.expectEqual("g", graphDigest+"; SELECT sum(age) FROM person")
	away.awaitRows("remade", "SELECT tablename FROM pg_tables WHERE schemaname = 'public'", "new")

	c.write("postgres", "CREATE TABLE marker AS SELECT 1", "CREATE TABLE last ()")
	away.awaitRows("postgres", "TABLE last", "")
	for _, n := range c.nodes {
		n.kill()
	}
	away.start()
	away.awaitRows("postgres", "SELECT *, pg_is_in_recovery() FROM marker", "1|t")
	away.kill()
	program.Command(t, false, "belongs to a cluster", "serve", "--listen", "127.0.0.1:0", "--data", away.data)
	program.Command(t, true, `table "knows"`, "check", "--data", away.data)
	c.start()
	if got := c.expectEqual("g", graphDigest+"; SELECT sum(age) FROM person"); got != want {
		t.Errorf("after a restart of all nodes: got\n%s\nwant\n%s", got, want)
	}

	// A backup from a node that lacks a space has that too, and makes a single node.
	source := c.nodes[0]
	if source == c.leader("lone") {
		source = c.nodes[1]
	}
	backup, restored := filepath.Join(t.TempDir(), "backup.tar"), t.TempDir()
	program.Command(t, true, "", "backup", "--url", c.url("postgres", "any", source), backup)
	program.Command(t, true, "Restored", "restore", backup, "--data", restored)
	single := program.Serve(t, "--data", restored)
	if got := single.Ask("lone", "TABLE t") + single.Ask("g", "SELECT sum(age) FROM person"); got != "730000" {
		t.Errorf("the backup has %s", got)
	}

	source.terminate()
	logs, _ := filepath.Glob(filepath.Join(source.data, "*", "raft.db"))
	if err := os.Remove(logs[0]); err != nil {
		t.Fatal(err)
	}
	program.Command(t, false, "raft.db is damaged", "check", "--data", source.data)
	program.Command(t, false, "raft.db is damaged", append([]string{"serve", "--listen", "127.0.0.1:0"}, source.args()...)...)
}

// Each commit replaces all vertices, so standbys merge runs and reclaim dense ids under their readers.
func TestReadersOnStandbys(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 3, calm).start()
	const size, generations = 3000, 25
	replace := func(generation int) string {
		return fmt.Sprintf(`DELETE FROM knows; DELETE FROM person;
			INSERT INTO person SELECT n, n::text FROM generate_series(%[1]d + 1, %[1]d + %[2]d) n;
			INSERT INTO knows (src, dst, weight) SELECT vid, %[1]d + 1 + vid * 7 %% %[2]d, %[3]d FROM person`, generation*size, size, generation)
	}
	c.write("postgres", graphSchema, replace(0))
	c.expectEqual("postgres", graphDigest)
	var readers sync.WaitGroup
	defer readers.Wait()
	for _, n := range c.nodes {
		s := c.connect("postgres", "any", n)
		readers.Go(func() {
			for last := ""; last != fmt.Sprint(generations); time.Sleep(10 * time.Millisecond) {
				const walk = "SELECT count(*), count(DISTINCT weight), max(weight) FROM knows JOIN person ON dst = vid WHERE name = vid::text;"
				got, err := query(t.Context(), s.PgConn, "BEGIN ISOLATION LEVEL REPEATABLE READ;"+walk+"SELECT FROM pg_sleep(0.01) WHERE false;"+walk+"COMMIT")
				last = got[strings.LastIndex(got, "|")+1:]
				if line := fmt.Sprintf("%d|1|%s", size, last); err != nil || got != line+"\n"+line {
					t.Errorf("%s read %q, %v", n.address(), got, err)
					return
				}
			}
		})
	}
	for generation := range generations {
		c.write("postgres", replace(generation+1))
	}
}
