package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"slices"
	"strings"
	"time"
)

// suite is one set of measurements. run gives them in Markdown.
type suite struct {
	name, about string
	run         func(*bench, context.Context) (string, error)
}

// suites share the servers that hold the standard graph, so one that writes to it
// either has a server of its own or comes last.
var suites = []suite{
	{"machine", "the processor, the memory and the versions", (*bench).machineSuite},
	{"main", "the load and the ten queries, beside Kuzu, DuckDB and PostgreSQL", (*bench).mainSuite},
	{"rewordings", "the same questions in other words", (*bench).rewordingsSuite},
	{"text", "text VIDs beside int64", (*bench).textSuite},
	{"tenth", "main, on a tenth of the people", (*bench).tenthSuite},
	{"tenth-text", "main, on a tenth of the people, with text VIDs", (*bench).tenthTextSuite},
	{"lsqb", "LSQB's nine query shapes, beside DuckDB", (*bench).lsqbSuite},
	{"plain", "a hash join and a large GROUP BY on plain tables, beside DuckDB", (*bench).plainSuite},
	{"sorts", "windows, lists and a median over the whole graph, beside DuckDB", (*bench).sortsSuite},
	{"algorithms", "PageRank and connected components, beside igraph", (*bench).algorithmsSuite},
	{"cores", "one core beside two", (*bench).coresSuite},
	{"changes", "the queries after 1% of the edges changed in small commits", (*bench).changesSuite},
	{"memory", "live heap an edge, and the most resident memory while loading", (*bench).memorySuite},
	{"growth", "load, queries and memory from a tenth of the people to all, or with -huge to ten times", (*bench).growthSuite},
	{"stream", "sending every edge to a client, beside PostgreSQL", (*bench).streamSuite},
	{"timeouts", "how soon statement_timeout stops a long statement", (*bench).timeoutsSuite},
	{"pgbench", "hop1 and hop2 from 1, 8 and 64 clients, beside PostgreSQL", (*bench).pgbenchSuite},
	{"pgbench-tenth", "pgbench, on a tenth of the people", (*bench).pgbenchTenthSuite},
	{"contention", "hop1 and hop2's p99 while a heavy query and a writer run, beside PostgreSQL", (*bench).contentionSuite},
	{"durability", "a restart, and commits a second, beside PostgreSQL", (*bench).durabilitySuite},
}

// errNothingChosen is from a suite that the flags leave with no engine or no query.
var errNothingChosen = errors.New("-engines and -queries leave it nothing to run")

// bench is what the suites of one run share.
type bench struct {
	options
	available []engine // those that -engines names and that are installed
	graphs    map[graphSpec]*dataset
	kept      map[string]*instance // by engine, with the standard graph
	profiles  map[graphSpec]profile
	answers   *ledger
	// failures are the queries that Edgewire refused or did not finish. Tables show them, and the run goes on.
	failures []error
}

func newBench(o options) *bench {
	return &bench{
		options: o, graphs: map[graphSpec]*dataset{}, kept: map[string]*instance{},
		profiles: map[graphSpec]profile{}, answers: newLedger(),
	}
}

// run goes on after a suite that fails, and gives all the faults at the end.
func run(ctx context.Context, o options, out io.Writer) error {
	b := newBench(o)
	chosen, err := b.choose()
	if err != nil {
		return err
	}
	var faults []error
	for _, s := range chosen {
		if ctx.Err() != nil {
			break
		}
		switch err := b.runSuite(ctx, s, out); {
		case errors.Is(err, errNothingChosen):
			log.Printf("leaving out %s: %v", s.name, err)
		case err != nil:
			log.Printf("%s failed: %v", s.name, err)
			faults = append(faults, fmt.Errorf("%s: %w", s.name, err))
		}
	}
	for name := range b.kept {
		faults = append(faults, b.discard(name))
	}
	return errors.Join(slices.Concat(faults, b.failures, []error{ctx.Err()})...)
}

func (b *bench) runSuite(ctx context.Context, s suite, out io.Writer) error {
	began := time.Now()
	markdown, err := s.run(b, ctx)
	if err != nil {
		return err
	}
	log.Printf("%s took %s", s.name, time.Since(began).Round(100*time.Millisecond))
	if _, err := fmt.Fprintf(out, "\n## %s\n\n%s\n", s.name, markdown); err != nil || b.docs == "" {
		return err
	}
	return updateDocs(b.docs, s.name, markdown)
}

// choose finds what the flags name, so that a mistake in them shows before anything runs.
func (b *bench) choose() ([]suite, error) {
	chosen, suiteErr := pick(suites, b.suites, func(s suite) string { return s.name })
	engines, engineErr := pick(allEngines(b.options), b.engines, func(e engine) string { return e.name })
	queries := slices.Concat(workload, rewordings, lsqbWorkload, plainWorkload, sortWorkload, algorithmWorkload(0), longWorkload)
	_, queryErr := pick(queries, b.queries, func(q query) string { return q.name })
	if err := errors.Join(suiteErr, engineErr, queryErr); err != nil {
		return nil, err
	}
	for _, e := range engines {
		if err := e.installed(); err == nil {
			b.available = append(b.available, e)
		} else if b.engines != "" || e.name == edgewireName {
			return nil, fmt.Errorf("%s: %w", e.name, err)
		} else {
			log.Printf("leaving out %s: %v", e.name, err)
		}
	}
	if b.docs == "" {
		return chosen, nil
	}
	return chosen, checkDocs(b.docs, chosen)
}

// pick returns the items that a comma-separated list names, or all if it is empty.
func pick[T any](items []T, list string, name func(T) string) ([]T, error) {
	if list == "" {
		return items, nil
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
	return where(items, func(item T) bool { return slices.Contains(wanted, strings.ToLower(name(item))) }), nil
}

func where[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// among gives those of the named engines that are to run, Edgewire first.
func (b *bench) among(names ...string) []engine {
	return where(b.available, func(e engine) bool { return slices.Contains(names, e.name) })
}

// chosen gives those of the queries that are to run. To name a query is to name
// its rewordings, and to name a rewording is to name its original.
func (b *bench) chosen(queries []query) []query {
	return where(queries, func(q query) bool {
		return b.queries == "" || slices.ContainsFunc(strings.Split(strings.ToLower(b.queries), ","), func(name string) bool {
			return name == q.name || name == q.original() || strings.HasPrefix(name, q.name+"/")
		})
	})
}

// alone gives what a suite needs that runs the ten queries on Edgewire alone.
func (b *bench) alone() (engine, *dataset, []query, error) {
	engines, queries := b.among(edgewireName), b.chosen(workload)
	if len(engines) == 0 || len(queries) == 0 {
		return engine{}, nil, nil, errNothingChosen
	}
	g, err := b.standardGraph()
	return engines[0], g, queries, err
}
