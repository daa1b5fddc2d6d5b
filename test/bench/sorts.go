package main

import "context"

// sortWorkload is work that orders or collects most of a table. Each query folds its
// result into few rows, so that it times the operator and not the client.
var sortWorkload = []query{
	{name: "top3_each", runs: 5, text: `
		SELECT count(*), sum(weight) FROM (
			SELECT weight, row_number() OVER (PARTITION BY src ORDER BY weight DESC) AS place FROM follow) ranked
		WHERE place <= 3`},
	{name: "rank_all", runs: 5, text: `
		SELECT sum(place) FROM (SELECT rank() OVER (ORDER BY age) AS place FROM person) ranked`},
	{name: "lists_out", runs: 5, text: `
		SELECT sum(array_length(list, 1)) FROM (SELECT array_agg(dst) AS list FROM follow GROUP BY src) lists`},
	{name: "lists_in", runs: 5, text: `
		SELECT sum(array_length(list, 1)) FROM (SELECT array_agg(src) AS list FROM follow GROUP BY dst) lists`},
	{name: "distinct_each", runs: 5, text: `
		SELECT sum(countries) FROM (
			SELECT count(DISTINCT p.country) AS countries FROM follow f JOIN person p ON p.vid = f.dst GROUP BY f.src) counted`},
	{name: "years_each", runs: 5, text: `
		SELECT count(*), max(edges) FROM (SELECT count(*) AS edges FROM follow GROUP BY src, extract(year FROM since)) counted`},
	{name: "median", runs: 5, text: `
		SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY weight) FROM follow`},
}

func (b *bench) sortsSuite(ctx context.Context) (string, error) {
	return b.compareWithDuckDB(ctx, sortWorkload, b.standardGraph)
}
