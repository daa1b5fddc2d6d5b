package partitions

import (
	"flag"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/answer"
)

var people = flag.Int("people", 20_000, "the size of the graph in BenchmarkShards")

// BenchmarkShards times the load and the workload on one server, and on three under a coordinator.
func BenchmarkShards(b *testing.B) {
	urls, g := startShards(b, 4, "partition_num = 3", socialSchema), generate(*people, "")
	coordinator, single := coordinate(b, urls[:3]...), answer.Connect(b, urls[3], nil)
	g.load(b, single, false)
	g.load(b, coordinator, true)
	both := func(name string, step func(b *testing.B, conn *pgconn.PgConn, round int)) {
		for i, conn := range []*pgconn.PgConn{single, coordinator} {
			b.Run(name+[]string{"/one", "/three"}[i], func(b *testing.B) {
				for round := 0; b.Loop(); round++ {
					step(b, conn, round)
				}
			})
		}
	}
	for _, q := range append([]query{{"edges", "SELECT dst FROM follow WHERE src = $1"}}, workload(b)...) {
		both(q.name, func(b *testing.B, conn *pgconn.PgConn, round int) { run(b, conn, q.about(g.vids[round%len(g.vids)])) })
	}
	both("load", func(b *testing.B, conn *pgconn.PgConn, _ int) {
		b.StopTimer()
		run(b, conn, "TRUNCATE person, follow")
		b.StartTimer()
		g.load(b, conn, conn == coordinator)
	})
}
