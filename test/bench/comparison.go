package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
)

func (b *bench) mainSuite(ctx context.Context) (string, error) {
	c, err := b.compareOnGraph(ctx, b.standard(), b.chosen(workload))
	if err != nil {
		return "", err
	}
	if len(c.queries) == len(workload) {
		c.meanTarget = meanTarget
	}
	c.loadTarget = loadTarget
	path := b.chart
	if path == "" && b.docs != "" {
		path = strings.TrimSuffix(b.docs, filepath.Ext(b.docs)) + ".svg"
	}
	if path != "" && c.compared() {
		err = os.WriteFile(path, []byte(chart(c.data.about, append(c.standings(), c.mean()))), 0o644)
	}
	return c.String(), err
}

func (b *bench) tenthSuite(ctx context.Context) (string, error)     { return b.tenth(ctx, false) }
func (b *bench) tenthTextSuite(ctx context.Context) (string, error) { return b.tenth(ctx, true) }

func (b *bench) tenth(ctx context.Context, textVIDs bool) (string, error) {
	queries := b.chosen(workload)
	for i := range queries {
		queries[i].target = 0 // they are set for the standard size
	}
	c, err := b.compareOnGraph(ctx, graphSpec{b.people / 10, textVIDs, b.seed}, queries)
	if err != nil {
		return "", err
	}
	return c.String(), nil
}

func (b *bench) compareOnGraph(ctx context.Context, spec graphSpec, queries []query) (*comparison, error) {
	engines := b.among(edgewireName, kuzuName, duckDBName, postgresName)
	return b.compare(ctx, engines, queries, func() (*dataset, error) { return b.graph(spec) })
}

// compareWithDuckDB is a whole suite, on data of its own.
func (b *bench) compareWithDuckDB(ctx context.Context, queries []query, open func() (*dataset, error)) (string, error) {
	c, err := b.compare(ctx, b.among(edgewireName, duckDBName), b.chosen(queries), open)
	if err != nil {
		return "", err
	}
	return c.String(), nil
}

// comparison is the times of several engines on the same queries.
type comparison struct {
	data                   *dataset
	queries                []query
	results                []result
	loadTarget, meanTarget float64
}

func (b *bench) compare(ctx context.Context, engines []engine, queries []query, open func() (*dataset, error)) (*comparison, error) {
	if len(engines) == 0 || len(queries) == 0 {
		return nil, errNothingChosen
	}
	d, err := open()
	if err != nil {
		return nil, err
	}
	c := &comparison{data: d, queries: queries}
	for _, e := range engines {
		r, err := b.measure(ctx, e, d, queries)
		if err != nil {
			return nil, err
		}
		c.results = append(c.results, r)
	}
	return c, nil
}

// compared says whether Edgewire ran beside a peer.
func (c *comparison) compared() bool {
	return len(c.results) > 1 && c.results[0].heading == edgewireName
}

// standing is how many times as fast as the fastest peer Edgewire was.
type standing struct {
	name, peer string
	// ratio is 0 if Edgewire or every peer has no time, and target if none is set.
	ratio, target float64
}

// standings gives the load's, and then each query's.
func (c *comparison) standings() []standing {
	all := []standing{{name: loadRow, target: c.loadTarget}}
	for _, q := range c.queries {
		all = append(all, standing{name: q.name, target: q.target})
	}
	for i := range all {
		s, own := &all[i], c.results[0].medians[all[i].name]
		for _, peer := range c.results[1:] {
			if r := float64(peer.medians[s.name]) / float64(own); own > 0 && r > 0 && (s.ratio == 0 || r < s.ratio) {
				s.ratio, s.peer = r, peer.heading
			}
		}
	}
	return all
}

// mean is geometric, over the queries. There is none unless each has a ratio,
// since to leave out a query that failed would raise it.
func (c *comparison) mean() standing {
	logSum := 0.0
	for _, s := range c.standings()[1:] {
		logSum += math.Log(s.ratio)
	}
	return standing{name: "geometric mean", ratio: math.Exp(logSum / float64(len(c.queries))), target: c.meanTarget}
}

func (s standing) verdict() string {
	if !s.hasTarget() || s.ratio == 0 {
		return ""
	}
	return verdict(exactly(s.target), s.ratio >= s.target)
}

func (c *comparison) String() string {
	t := timesGrid(loadAnd(c.queries), c.results...)
	if c.compared() {
		t = append(t, append([]string{c.mean().name + " of the queries"}, make([]string, len(c.results))...))
		standings := append(c.standings(), c.mean())
		targets := len(where(standings, standing.hasTarget)) > 0
		if t[0] = append(t[0], "Times as fast as the fastest peer"); targets {
			t[0] = append(t[0], "Target")
		}
		for i, s := range standings {
			if t[i+1] = append(t[i+1], ratio(s.ratio, 1)); targets {
				t[i+1] = append(t[i+1], s.verdict())
			}
		}
	}
	return fmt.Sprintf("%s. Median milliseconds.\n\n%s", c.data.about, t)
}

func (s standing) hasTarget() bool { return s.target > 0 }
