// Command bench measures Edgewire beside its peers, checks that their answers
// agree, and prints a Markdown table for each suite. -help lists the suites.
//
//	make bench                                              # every suite, on ten million edges
//	make bench BENCH='-docs ../../docs/performance.md'      # the same, into the manual
//	make bench BENCH='-suite main,lsqb -people 100000'
//	make bench BENCH='-suite rewordings -engines edgewire -queries hop4,scan/view -explain'
//
// It starts each engine itself, and has one at work at a time: Edgewire and
// PostgreSQL on loopback, Kuzu and DuckDB inside Node.js, igraph inside Python.
// It is a module of its own so that the peers' drivers stay out of Edgewire's.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"
)

type options struct {
	suites, engines, queries string // names, with commas between; empty for all

	people int
	seed   uint64
	huge   bool

	runs     int
	timeout  time.Duration
	duration time.Duration
	explain  bool

	cache, binary, docs, chart string
}

func main() {
	var o options
	flag.StringVar(&o.suites, "suite", "", "suites to run, with commas between (default all)")
	flag.StringVar(&o.engines, "engines", "", "engines to run, of edgewire, kuzu, duckdb, postgresql and igraph (default all)")
	flag.StringVar(&o.queries, "queries", "", "queries to run, such as hop2, hop2/cte or q5 (default all)")
	flag.IntVar(&o.people, "people", 1_000_000, "people in the graph, who each follow about ten; all other data scales with it")
	flag.Uint64Var(&o.seed, "seed", 1, "seed of the data")
	flag.BoolVar(&o.huge, "huge", false, "let the growth suite go on to ten times the people")
	flag.IntVar(&o.runs, "runs", 0, "timed runs of each query (default 1 to 200, by its cost)")
	flag.DurationVar(&o.timeout, "timeout", time.Minute, "how long Edgewire may take over one query (0 for no limit)")
	flag.DurationVar(&o.duration, "duration", 3*time.Second, "how long each rate or percentile is measured")
	flag.BoolVar(&o.explain, "explain", false, "log Edgewire's EXPLAIN ANALYZE of each query, after timing it")
	flag.StringVar(&o.cache, "cache", "graphs", "folder that keeps the generated CSV files")
	flag.StringVar(&o.binary, "edgewire", filepath.Join("..", "..", "bin", "edgewire"), "Edgewire's binary")
	flag.StringVar(&o.docs, "docs", "", "Markdown `file` that takes each table, between <!-- bench:SUITE --> and <!-- /bench:SUITE -->")
	flag.StringVar(&o.chart, "chart", "", "SVG `file` for the main suite's chart (default that of -docs, ending in .svg)")
	flag.Usage = usage
	flag.Parse()
	log.SetFlags(0)
	if flag.NArg() > 0 || o.runs < 0 || o.timeout < 0 || o.duration <= 0 {
		log.Fatal("bench: bad arguments: see -help")
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, o, os.Stdout)
	stop()
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func usage() {
	fmt.Fprintln(os.Stderr, "Suites, in the order in which they run:")
	for _, s := range suites {
		fmt.Fprintf(os.Stderr, "  %-12s%s\n", s.name, s.about)
	}
	fmt.Fprintln(os.Stderr, "Flags:")
	flag.PrintDefaults()
}
