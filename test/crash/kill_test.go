package crash

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

var rounds = flag.Int("rounds", 8, "how many times to kill the server")

// A writer's nth transaction adds a vertex and an edge, removes those from
// window transactions earlier, and counts itself.
const (
	writers, window = 6, 50
	schema          = `CREATE TAG item (writer int, n int); CREATE EDGE made (n int, serial serial);
		CREATE TABLE progress (writer int PRIMARY KEY, n int);
		INSERT INTO progress SELECT i, 0 FROM generate_series(0, 5) i`
)

// writer is what one client has been told.
type writer struct {
	id, acknowledged int
	// shown has the generated numbers that it has seen, whether or not they were committed.
	shown []string
}

// run commits until the connection breaks, and returns any other error.
func (w *writer) run(t *testing.T, conn *pgx.Conn) error {
	defer conn.Close(t.Context())
	for {
		n := w.acknowledged + 1
		results, err := conn.PgConn().Exec(t.Context(), fmt.Sprintf(`BEGIN;
			INSERT INTO item (writer, n) VALUES (%[1]d, %[2]d) RETURNING 'vid ' || vid, 'uuid ' || _uuid;
			INSERT INTO made (src, dst, n) VALUES (%[1]d, %[2]d, %[2]d) RETURNING 'uuid ' || _uuid, 'serial ' || serial;
			DELETE FROM item WHERE writer = %[1]d AND n = %[3]d; DELETE FROM made WHERE src = %[1]d AND dst = %[3]d;
			UPDATE progress SET n = n + 1 WHERE writer = %[1]d`, w.id, n, n-window)).ReadAll()
		for _, result := range results {
			for _, row := range result.Rows {
				for _, value := range row {
					w.shown = append(w.shown, string(value))
				}
			}
		}
		if err == nil {
			_, err = conn.Exec(t.Context(), "COMMIT")
		}
		if refusal := new(pgconn.PgError); errors.As(err, &refusal) {
			return err
		} else if err != nil {
			return nil
		}
		w.acknowledged = n
	}
}

// verify checks that all acknowledged transactions are there, and at most one more, each of them whole.
func (w *writer) verify(t *testing.T, p *program.Process) {
	got := p.Ask("postgres", fmt.Sprintf(`SELECT n, (SELECT count(*) || ' ' || coalesce(sum(n), 0) FROM item WHERE writer = %d),
		(SELECT count(*) || ' ' || coalesce(sum(n), 0) FROM made WHERE src = %[1]d AND dst = n) FROM progress WHERE writer = %[1]d`, w.id))
	for n := w.acknowledged; n <= w.acknowledged+1; n++ {
		count := min(n, window)
		if got == fmt.Sprintf("%d|%d %d|%[2]d %[3]d", n, count, count*(2*n-count+1)/2) {
			w.acknowledged = n
			return
		}
	}
	t.Fatalf("writer %d had %d commits acknowledged, and finds %s", w.id, w.acknowledged, got)
}

func TestKill(t *testing.T) {
	data, clients, shown := t.TempDir(), make([]writer, writers), map[string]bool{}
	start := func() *program.Process { return program.Serve(t, "--data", data, "--checkpoint-bytes", "40000") }
	p := start()
	p.Ask("postgres", schema)
	for round := range *rounds {
		var running sync.WaitGroup
		for i := range clients {
			w, conn := &clients[i], p.Connect("postgres")
			w.id, w.shown = i, nil
			running.Go(func() {
				if err := w.run(t, conn); err != nil {
					t.Error(err)
				}
			})
		}
		time.Sleep(rand.N(150 * time.Millisecond))
		p.Kill()
		running.Wait()
		p = start()
		for i := range clients {
			clients[i].verify(t, p)
			for _, number := range clients[i].shown {
				if shown[number] {
					t.Fatalf("round %d: %s is given a second time", round, number)
				}
				shown[number] = true
			}
		}
	}
	p.Kill()
	program.Command(t, true, "is sound", "check", "--data", data)
	commits := 0
	for _, w := range clients {
		commits += w.acknowledged
	}
	if t.Logf("%d commits in %d rounds", commits, *rounds); commits == 0 {
		t.Error("nothing was committed")
	}
}
