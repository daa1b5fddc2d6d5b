package model

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
)

// race runs random transactions on a few vertices from several connections at
// once. Each statement's %[1]d and %[2]d are VIDs. After each transaction, no
// row may answer the query for faults.
func race(t *testing.T, s *server, statements []string, faults string) {
	const workers, rounds, vertices = 4, 300, 5
	var done sync.WaitGroup
	for worker := range workers {
		c, random := s.connect(), rand.New(rand.NewPCG(uint64(worker), 0))
		done.Go(func() {
			for range rounds {
				script := []string{pick(random, []string{"BEGIN", "BEGIN", "BEGIN ISOLATION LEVEL REPEATABLE READ"})}
				for range 1 + random.IntN(3) {
					script = append(script, fmt.Sprintf(pick(random, statements)+" -- %[1]d %[2]d", random.IntN(vertices), random.IntN(vertices)))
				}
				for _, sql := range append(script, pick(random, []string{"COMMIT", "COMMIT", "ROLLBACK"})) {
					if _, err := c.run(sql); !slices.Contains([]string{"", "23503", "23505", "23514", "25P02", "40001", "40P01"}, stateOf(err)) {
						t.Errorf("%s: %v", sql, err)
						return
					}
				}
				if rows, err := c.run(faults); err != nil || len(rows) > 0 {
					t.Errorf("after %q: %v, %q", script, err, rows)
					return
				}
			}
		})
	}
	done.Wait()
	if err := s.space.Check(); err != nil {
		t.Error(err)
	}
}

const raceSchema = "CREATE TAG a (n int); CREATE TAG b; CREATE EDGE e"

var raceStatements = []string{
	"INSERT INTO a VALUES (%[1]d)", "INSERT INTO b VALUES (%[1]d)", "INSERT INTO a VALUES (%[1]d) ON CONFLICT DO NOTHING",
	"DELETE FROM a WHERE vid = %[1]d", "DELETE FROM b WHERE vid = %[1]d", "UPDATE a SET n = %[2]d WHERE vid = %[1]d",
	"DELETE FROM a WHERE vid = %[1]d; INSERT INTO a VALUES (%[1]d)",
	"SAVEPOINT s; DELETE VERTEX %[1]d WITH EDGE; INSERT INTO b VALUES (%[1]d); ROLLBACK TO s",
	"INSERT INTO e VALUES (%[1]d, %[2]d)", "INSERT INTO e VALUES (%[2]d, %[1]d, 1)", "DELETE FROM e WHERE src = %[1]d",
	"DELETE VERTEX %[1]d", "DELETE VERTEX %[1]d WITH EDGE",
}

func TestNoEdgeDanglesUnderConcurrency(t *testing.T) {
	s := startServer(t, "dangling_edges = reject")
	s.connect().must(raceSchema)
	race(t, s, append([]string{"TRUNCATE b", "INSERT INTO graph_vertices VALUES (%[1]d)"}, raceStatements...), "SELECT * FROM graph_dangling_edges")
}

func TestOneTagUnderConcurrency(t *testing.T) {
	s := startServer(t, "tags_per_vertex = exactly_one")
	s.connect().must(raceSchema)
	race(t, s, raceStatements, "SELECT * FROM graph_vertices WHERE cardinality(tags) <> 1")
}

func TestTagsShareUUIDUnderConcurrency(t *testing.T) {
	s := startServer(t, "")
	s.connect().must(raceSchema)
	race(t, s, raceStatements, "SELECT a.vid, b.vid FROM a, b WHERE (a.vid = b.vid) <> (a._uuid = b._uuid)")
}

func TestGeneratedVIDsNeverCollide(t *testing.T) {
	const workers, rounds, rows = 4, 50, 10
	for _, vidType := range []string{"int64", "text", "fixed_string(3)"} {
		s := startServer(t, "vid_type = "+vidType)
		var done sync.WaitGroup
		for worker := range workers {
			c := s.connect()
			c.must(fmt.Sprintf("CREATE TAG t%d (n int)", worker))
			done.Go(func() {
				for range rounds {
					if _, err := c.run(fmt.Sprintf("INSERT INTO t%d (n) SELECT * FROM generate_series(1, %d)", worker, rows)); err != nil {
						t.Error(err)
					}
				}
			})
		}
		done.Wait()
		if got := len(s.connect().must("SELECT vid FROM graph_vertices")); got != workers*rounds*rows {
			t.Errorf("%s: got %d vertices, want %d", vidType, got, workers*rounds*rows)
		}
	}
}
