package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"time"
)

// engine is a database to measure.
type engine struct {
	name  string
	start func(ctx context.Context) (database, error)
}

// database is a running engine, empty at first.
type database interface {
	// load returns when the graph is ready to query.
	load(ctx context.Context, g *graph) error
	prepare(ctx context.Context, q query) (statement, error)
	close() error
}

// statement runs a prepared query, with the VIDs that it takes. It times itself,
// so that an engine driven through another process can leave that hop out.
type statement func(ctx context.Context, args ...string) (answer, time.Duration, error)

// answer is a query's rows, each with bars between its values.
type answer []string

func allEngines(edgewireBinary string) []engine {
	return []engine{
		{edgewireName, func(ctx context.Context) (database, error) { return startEdgewire(ctx, edgewireBinary) }},
		nodeEngine(kuzuName),
		nodeEngine(duckDBName),
		{postgresName, startPostgres},
	}
}

// result is what one engine did.
type result struct {
	engine     string
	load       time.Duration
	durability *durability              // nil unless it was measured
	medians    map[string]time.Duration // by query, of those that it ran
	answers    map[string][]answer      // by query, for each run
}

func measure(ctx context.Context, e engine, g *graph, queries []query, commitTime time.Duration) (r result, err error) {
	r = result{engine: e.name, medians: map[string]time.Duration{}, answers: map[string][]answer{}}
	db, err := e.start(ctx)
	if err != nil {
		return r, err
	}
	defer func() { err = errors.Join(err, db.close()) }()

	began := time.Now()
	if err := db.load(ctx, g); err != nil {
		return r, fmt.Errorf("load: %w", err)
	}
	r.load = time.Since(began)
	log.Printf("%-10s %-10s %9s ms", e.name, "load", millis(r.load))

	for _, q := range queries {
		q, asked := q.on(e.name)
		if !asked {
			continue
		}
		if r.medians[q.name], r.answers[q.name], err = measureQuery(ctx, db, q, g.starts); err != nil {
			return r, fmt.Errorf("%s: %w", q.name, err)
		}
		log.Printf("%-10s %-10s %9s ms", e.name, q.name, millis(r.medians[q.name]))
	}
	if stored, ok := db.(durable); ok && commitTime > 0 {
		r.durability, err = stored.measureDurability(ctx, g, commitTime)
	}
	return r, err
}

// measureQuery has no warm-up: the median drops a slow first run, and a query
// that runs once pays for it on every engine.
func measureQuery(ctx context.Context, db database, q query, starts []string) (time.Duration, []answer, error) {
	execute, err := db.prepare(ctx, q)
	if err != nil {
		return 0, nil, err
	}
	times, answers := make([]time.Duration, q.runs), make([]answer, q.runs)
	for run := range q.runs {
		var args []string
		for i := range q.people {
			args = append(args, starts[(run*q.people+i)%len(starts)])
		}
		if answers[run], times[run], err = execute(ctx, args...); err != nil {
			return 0, nil, err
		}
		slices.Sort(answers[run])
	}
	slices.Sort(times)
	return (times[(q.runs-1)/2] + times[q.runs/2]) / 2, answers, nil
}

// compareAnswers reports, for each query, the first run in which an engine
// differs from the first engine that ran it.
func compareAnswers(queries []query, results []result) error {
	var faults []error
	for _, q := range queries {
		ran := slices.DeleteFunc(slices.Clone(results), func(r result) bool { return r.answers[q.name] == nil })
		for i := 1; i < len(ran); i++ {
			want, got := ran[0].answers[q.name], ran[i].answers[q.name]
			for run := range min(len(want), len(got)) {
				if !slices.Equal(got[run], want[run]) {
					faults = append(faults, fmt.Errorf("%s, run %d: %s answers %q, but %s %q",
						q.name, run+1, ran[0].engine, want[run], ran[i].engine, got[run]))
					break
				}
			}
		}
	}
	return errors.Join(faults...)
}
