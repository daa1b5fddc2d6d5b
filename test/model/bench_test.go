package model

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"
)

// prepare returns a function that runs a statement with integer parameters.
func (c *client) prepare(sql string) func(args ...int) {
	if _, err := c.conn.Prepare(context.Background(), sql, sql, nil); err != nil {
		c.t.Fatal(err)
	}
	return func(args ...int) {
		values := make([][]byte, len(args))
		for i, arg := range args {
			values[i] = strconv.AppendInt(nil, int64(arg), 10)
		}
		if _, err := c.conn.ExecPrepared(context.Background(), sql, values, nil, nil).Close(); err != nil {
			c.t.Fatal(err)
		}
	}
}

// BenchmarkOneEdgeCommit inserts or deletes an edge, and then walks two hops
// from its source. Vertices have ten out-edges at both sizes.
func BenchmarkOneEdgeCommit(b *testing.B) {
	for _, edges := range []int{100_000, 10_000_000} {
		b.Run(fmt.Sprint("edges=", edges), func(b *testing.B) {
			const degree = 10
			c, vertices := startServer(b, "").connect(), edges/degree
			c.must(fmt.Sprintf(`CREATE EDGE e (weight int);
				INSERT INTO e SELECT i / %d, i * 2654435761 %% %d, 0, i %% 100 FROM generate_series(0, %d::bigint - 1) i`, degree, vertices, edges))
			runtime.GC()
			insert, remove := c.prepare("INSERT INTO e VALUES ($1, $2, $3, 1)"), c.prepare("DELETE FROM e WHERE src = $1 AND dst = $2 AND rank = 0")
			walk := c.prepare("SELECT sum(b.weight) FROM e a JOIN e b ON b.src = a.dst WHERE a.src = $1")
			random, times := rand.New(rand.NewPCG(1, 0)), map[string][]time.Duration{}
			timed := func(name string, statement func(...int), args ...int) {
				start := time.Now()
				statement(args...)
				times[name] = append(times[name], time.Since(start))
			}
			for rank := 1; b.Loop(); rank++ {
				edge := random.IntN(edges)
				timed("insert", insert, edge/degree, random.IntN(vertices), rank)
				timed("walk", walk, edge/degree)
				timed("delete", remove, edge/degree, edge*2654435761%vertices)
				timed("walk", walk, edge/degree)
			}
			b.ReportMetric(0, "ns/op")
			for name, list := range times {
				slices.Sort(list)
				b.ReportMetric(float64(list[len(list)/2].Microseconds()), name+"-p50-µs")
				b.ReportMetric(float64(list[len(list)*99/100].Microseconds()), name+"-p99-µs")
			}
		})
	}
}

// BenchmarkSingleRowInserts times one transaction, whose cost for each row must not grow with their number.
func BenchmarkSingleRowInserts(b *testing.B) {
	for _, target := range []struct{ name, sql string }{{"tag", "INSERT INTO t VALUES ($1, $2)"}, {"edge", "INSERT INTO e VALUES ($2, $1)"}} {
		for _, rows := range []int{25_000, 50_000, 100_000} {
			b.Run(fmt.Sprintf("%s/rows=%d", target.name, rows), func(b *testing.B) {
				c := startServer(b, "").connect()
				c.must("CREATE TAG t (n bigint); CREATE EDGE e")
				insert := c.prepare(target.sql)
				for b.Loop() {
					c.must("BEGIN; CLEAR SPACE g")
					for i := range rows {
						insert(i, i*7919%rows)
					}
					c.must("COMMIT")
				}
				b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*rows), "µs/row")
			})
		}
	}
}

// BenchmarkChurn keeps 100,000 edges alive while it replaces them sixteen times
// over, 500 in a transaction. It reports the greatest live heap in each quarter of the run.
func BenchmarkChurn(b *testing.B) {
	const live, batch, turns, quarters, samples = 100_000, 500, 16, 4, 10
	const series = " FROM generate_series($1::bigint, $2::bigint) i"
	for _, churn := range []struct {
		name, options string
		add, remove   []string
	}{
		{
			"edges", "", []string{"INSERT INTO e SELECT i % 10000, i * 7919 % 10000, i" + series},
			[]string{"DELETE FROM e USING generate_series($1::bigint, $2::bigint) i WHERE src = i % 10000 AND rank = i"},
		},
		{
			"new_vertices", "vid_type = text",
			[]string{"INSERT INTO t SELECT 'v' || i" + series, "INSERT INTO e SELECT 'v' || i, 'v' || i / 2 * 2" + series},
			[]string{"DELETE VERTEX SELECT 'v' || i" + series + " WITH EDGE"},
		},
	} {
		b.Run(churn.name, func(b *testing.B) {
			c := startServer(b, churn.options).connect()
			c.must("CREATE TAG t; CREATE EDGE e")
			add, remove := c.prepareRange(churn.add), c.prepareRange(churn.remove)
			add(0, live)
			var heap [quarters]uint64
			for next := live; b.Loop(); {
				for sample := range quarters * samples {
					for range live * turns / batch / quarters / samples {
						c.must("BEGIN")
						add(next, batch)
						remove(next-live, batch)
						c.must("COMMIT")
						next += batch
					}
					heap[sample/samples] = max(heap[sample/samples], liveHeap())
				}
			}
			if got := c.must("SELECT count(*) FROM e")[0]; got != strconv.Itoa(live) {
				b.Fatalf("%s edges are left, want %d", got, live)
			}
			for quarter, bytes := range heap {
				b.ReportMetric(float64(bytes)/1e6, fmt.Sprintf("q%d-heap-MB", quarter+1))
			}
		})
	}
}

// prepareRange prepares statements whose parameters are the first and last of some numbers.
func (c *client) prepareRange(texts []string) func(first, count int) {
	var statements []func(...int)
	for _, sql := range texts {
		statements = append(statements, c.prepare(sql))
	}
	return func(first, count int) {
		for _, statement := range statements {
			statement(first, first+count-1)
		}
	}
}

func liveHeap() uint64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}
