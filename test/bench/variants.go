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
	var r result
	err = b.with(ctx, own, g, func(in *instance) error {
		r = newResult(in.engine, in)
		for _, original := range originals {
			var trials []trial
			for _, q := range where(queries, func(q query) bool { return q.original() == original.name }) {
				trials = append(trials, trial{in, q, r})
			}
			if _, err := b.inTurns(ctx, trials...); err != nil {
				return err
			}
		}
		return nil
	})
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
	text := side{fmt.Sprintf("Text VIDs, of %d bytes", len(textGraph.starts[0])), own, textGraph}
	columns, _, err := b.twoSides(ctx, side{"int64 VIDs", own, g}, text, queries, nil)
	return b.captioned(slowdownCaption, slowdown(loadAnd(queries), columns)), err
}

func (b *bench) coresSuite(ctx context.Context) (string, error) {
	own, g, queries, err := b.alone()
	if err != nil {
		return "", err
	}
	if runtime.GOMAXPROCS(0) != 2 {
		own = edgewireEngine(b.options, "GOMAXPROCS=2")
	}
	one := side{"One core (`GOMAXPROCS=1`)", edgewireEngine(b.options, "GOMAXPROCS=1"), g}
	columns, _, err := b.twoSides(ctx, side{"Two cores", own, g}, one, queries, nil)
	return b.captioned(slowdownCaption, slowdown(loadAnd(queries), columns)), err
}

const slowdownCaption = "Edgewire's median milliseconds."

// slowdown reports Edgewire's times under the usual conditions and others.
func slowdown(rows []string, columns [2]result) grid {
	t := timesGrid(rows, columns[:]...)
	t.addRatios("Times as long", columns[1], columns[0])
	return t
}
