package main

import (
	"context"
	"fmt"
	"log"
	"runtime"
)

// withRewordings puts each query before its rewordings, which take its arguments.
func withRewordings(originals, rewordings []query) (all []query) {
	for _, q := range originals {
		all = append(all, q)
		for _, r := range rewordings {
			if r.original() == q.name {
				r.people, r.runs = q.people, q.runs
				all = append(all, r)
			}
		}
	}
	return all
}

func (b *bench) rewordingsSuite(ctx context.Context) (string, error) {
	own, g, originals, err := b.alone()
	if err != nil {
		return "", err
	}
	queries := withRewordings(originals, b.chosen(rewordings))
	r, err := b.measure(ctx, own, g, queries)
	if err != nil {
		return "", err
	}
	if err := b.checkOwnAnswers(ctx, g, queries); err != nil {
		return "", err
	}
	t := timesGrid(names(queries), r)
	t.addColumn("Times as long as the original", func(name string) string {
		if original := (query{name: name}).original(); original != name {
			return ratio(r.medians[name], r.medians[original])
		}
		return ""
	})
	return b.captioned("Median milliseconds.", t), nil
}

// checkOwnAnswers asks a peer the rewordings whose originals cannot vouch for them.
func (b *bench) checkOwnAnswers(ctx context.Context, g *dataset, queries []query) error {
	queries = where(queries, func(q query) bool { return q.ownAnswer })
	if len(queries) == 0 {
		return nil
	}
	peers := b.among(duckDBName, postgresName)
	if len(peers) == 0 {
		log.Printf("without DuckDB or PostgreSQL, nothing checks the answers of %s", commas(names(queries)))
		return nil
	}
	for i := range queries {
		if queries[i].people == 0 {
			queries[i].runs = 1
		}
	}
	_, err := b.measure(ctx, peers[0], g, queries)
	return err
}

func (b *bench) textSuite(ctx context.Context) (string, error) {
	own, g, queries, err := b.alone()
	if err != nil {
		return "", err
	}
	textGraph, err := b.graph(graphSpec{b.people, true, b.seed})
	if err != nil {
		return "", err
	}
	integers, err := b.measure(ctx, own, g, queries)
	if err != nil {
		return "", err
	}
	text, err := b.measure(ctx, own, textGraph, queries)
	integers.heading, text.heading = "int64 VIDs", fmt.Sprintf("Text VIDs, of %d bytes", len(textGraph.starts[0]))
	return b.slowdown(loadAnd(queries), integers, text), err
}

func (b *bench) coresSuite(ctx context.Context) (string, error) {
	own, g, queries, err := b.alone()
	if err != nil {
		return "", err
	}
	if runtime.GOMAXPROCS(0) != 2 {
		own = edgewireEngine(b.options, "GOMAXPROCS=2")
	}
	two, err := b.measure(ctx, own, g, queries)
	if err != nil {
		return "", err
	}
	one, err := b.measure(ctx, edgewireEngine(b.options, "GOMAXPROCS=1"), g, queries)
	two.heading, one.heading = "Two cores", "One core (`GOMAXPROCS=1`)"
	return b.slowdown(loadAnd(queries), two, one), err
}

// slowdown reports Edgewire's times under two conditions.
func (b *bench) slowdown(rows []string, usual, other result) string {
	t := timesGrid(rows, usual, other)
	t.addRatios("Times as long", other, usual)
	return b.captioned("Edgewire's median milliseconds.", t)
}
