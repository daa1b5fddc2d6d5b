// Command bench runs one workload on Edgewire and its peers, checks that their
// answers agree, and prints a Markdown table of times.
//
//	make bench                                        # a million people, ten million edges
//	make bench BENCH='-people 100000 -text-vids'
//	make bench BENCH='-engines edgewire,kuzu -queries hop4,shortest'
//	make bench BENCH=-algorithms                      # PageRank and components, beside igraph
//
// It starts each engine itself, one at a time: Edgewire and PostgreSQL on loopback,
// Kuzu and DuckDB inside Node.js. It is a module of its own so that the peers'
// drivers stay out of Edgewire's.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

type options struct {
	graph      graphSpec
	cache      string
	binary     string
	engines    string
	queries    string
	runs       int
	commitTime time.Duration
	algorithms bool
}

func main() {
	var o options
	flag.IntVar(&o.graph.people, "people", 1_000_000, "people in the graph; each follows about ten")
	flag.BoolVar(&o.graph.textVIDs, "text-vids", false, "use text VIDs instead of int64")
	flag.Uint64Var(&o.graph.seed, "seed", 1, "seed of the graph")
	flag.StringVar(&o.cache, "cache", "graphs", "folder that keeps the generated CSV files")
	flag.StringVar(&o.binary, "edgewire", filepath.Join("..", "..", "bin", "edgewire"), "Edgewire's binary")
	flag.StringVar(&o.engines, "engines", "", "engines to run, with commas between (default all)")
	flag.StringVar(&o.queries, "queries", "", "queries to run, with commas between (default all)")
	flag.IntVar(&o.runs, "runs", 0, "timed runs of each query (default 1 to 200, by its cost)")
	flag.DurationVar(&o.commitTime, "commit-time", 5*time.Second, "how long to commit single edges, after the queries and a restart (0 skips both)")
	flag.BoolVar(&o.algorithms, "algorithms", false, "time graph algorithms beside igraph, instead of the queries")
	flag.Parse()
	log.SetFlags(0)

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, o)
	stop()
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func run(ctx context.Context, o options) error {
	if o.runs < 0 || flag.NArg() > 0 {
		return errors.New("bad arguments: see -help")
	}
	engines, queries := allEngines(o.binary), workload
	if o.algorithms {
		engines, queries, o.commitTime = []engine{engines[0], {"igraph", startIgraph}}, algorithmWorkload, 0
	}
	engines, err := pick(engines, o.engines, func(e engine) string { return e.name })
	if err != nil {
		return err
	}
	queries, err = pick(queries, o.queries, func(q query) string { return q.name })
	if err != nil {
		return err
	}
	if engines, err = installNodePeers(ctx, engines); err != nil {
		return err
	}
	if o.runs > 0 {
		for i := range queries {
			queries[i].runs = o.runs
		}
	}
	g, err := o.graph.open(o.cache)
	if err != nil {
		return err
	}
	var results []result
	for _, e := range engines {
		r, err := measure(ctx, e, g, queries, o.commitTime)
		if err != nil {
			return fmt.Errorf("%s: %w", e.name, err)
		}
		results = append(results, r)
	}
	// Times mean nothing unless the answers agree.
	if err := compareAnswers(queries, results); err != nil {
		return err
	}
	fmt.Printf("%s. Median milliseconds.\n\n%s%s", g, table(queries, results), durabilityTable(results))
	return nil
}

// pick returns the items that a comma-separated list names, or all if it is empty.
func pick[T any](items []T, list string, name func(T) string) ([]T, error) {
	if list == "" {
		return slices.Clone(items), nil
	}
	var known []string
	for _, item := range items {
		known = append(known, strings.ToLower(name(item)))
	}
	wanted := strings.Split(strings.ToLower(list), ",")
	for _, w := range wanted {
		if !slices.Contains(known, w) {
			return nil, fmt.Errorf("%q is not one of %s", w, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool {
		return !slices.Contains(wanted, strings.ToLower(name(item)))
	}), nil
}
