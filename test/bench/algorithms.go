package main

import (
	"context"
	"fmt"
	"slices"
)

// An iteration of PageRank leaves at most 0.85 of the error, so maxIterations leave 5e-12 of it.
const (
	minIterations = 40
	maxIterations = 160
)

func algorithmWorkload(iterations int) []query {
	return []query{pageRank(iterations), {name: "components", runs: 3, text: `
		SELECT component, count(*) FROM connected_components('follow') GROUP BY component`}}
}

func pageRank(iterations int) query {
	return query{name: "pagerank", runs: 3, text: fmt.Sprintf(`
		SELECT vid, round(score * 1e6)::bigint FROM pagerank('follow', iterations => %d) ORDER BY score DESC LIMIT 100`, iterations)}
}

func (b *bench) algorithmsSuite(ctx context.Context) (string, error) {
	iterations, note := minIterations, ""
	if own := b.among(edgewireName); len(own) > 0 && len(b.chosen([]query{pageRank(0)})) > 0 {
		g, err := b.standardGraph()
		if err != nil {
			return "", err
		}
		err = b.with(ctx, own[0], g, func(in *instance) error {
			iterations, err = iterationsToConverge(ctx, in)
			return err
		})
		if err != nil {
			return "", err
		}
		note = fmt.Sprintf("\nEdgewire's PageRank takes %d iterations, after which the top 100 scores have converged to six places.\n", iterations)
	}
	c, err := b.compare(ctx, b.among(edgewireName, igraphName), b.chosen(algorithmWorkload(iterations)), b.standardGraph)
	if err != nil {
		return "", err
	}
	return c.String() + note, nil
}

// iterationsToConverge finds how many Edgewire needs on this graph to do igraph's
// job: igraph takes no number of iterations, but runs until it converges.
func iterationsToConverge(ctx context.Context, in *instance) (int, error) {
	after := func(iterations int) (answer, error) {
		execute, err := in.prepare(ctx, pageRank(iterations))
		if err != nil {
			return nil, err
		}
		rows, _, err := execute(ctx)
		slices.Sort(rows)
		return rows, err
	}
	converged, err := after(maxIterations)
	if err != nil {
		return 0, err
	}
	for iterations := minIterations; iterations < maxIterations; iterations += 20 {
		if rows, err := after(iterations); err != nil || slices.Equal(rows, converged) {
			return iterations, err
		}
	}
	return maxIterations, nil
}
