package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// longWorkload is statements that spend long inside one operator.
var longWorkload = []query{
	{name: "trails", text: `SELECT count(*) FROM GRAPH_TABLE (MATCH (a)-[:follow]->{1,30}(b) COLUMNS (b.vid))`},
	{name: "all_shortest", text: `SELECT count(*) FROM GRAPH_TABLE (MATCH ALL SHORTEST (a)-[:follow]->*(b) COLUMNS (b.vid))`},
	{name: "cheapest", text: `SELECT count(*) FROM GRAPH_TABLE (MATCH ANY CHEAPEST (a)-[f:follow COST f.weight]->*(b) COLUMNS (b.vid))`},
	{name: "sort", text: `SELECT weight FROM follow ORDER BY since, weight, dst OFFSET 1000000000`},
	{name: "sort_long_text", text: `SELECT vid FROM person ORDER BY repeat('x', 70) || md5(name) OFFSET 1000000000`},
	{name: "group_by", text: `SELECT max(mean) FROM (SELECT avg(weight) AS mean FROM follow GROUP BY src + dst) groups`},
	{name: "create_index", text: `CREATE INDEX ON follow (since, weight)`},
	{name: "pagerank", text: `SELECT count(*) FROM pagerank('follow', iterations => 1000)`},
	{name: "strong_components", text: `SELECT count(*) FROM strong_components('follow')`},
	{name: "label_propagation", text: `SELECT count(*) FROM label_propagation('follow')`},
	{name: "louvain", text: `SELECT count(*) FROM louvain('follow')`},
	{name: "clustering_coefficient", text: `SELECT count(*) FROM clustering_coefficient('follow')`},
	{name: "triangle_count", text: `SELECT count(*) FROM triangle_count('follow')`},
	{name: "k_core", text: `SELECT count(*) FROM k_core('follow')`},
}

// timeLimits differ, so that they strike a statement in different phases of its work.
var timeLimits = []time.Duration{10 * time.Millisecond, 100 * time.Millisecond, 300 * time.Millisecond, time.Second, 3 * time.Second}

func (b *bench) timeoutsSuite(ctx context.Context) (string, error) {
	engines, queries := b.among(edgewireName), b.chosen(longWorkload)
	if len(engines) == 0 || len(queries) == 0 {
		return "", errNothingChosen
	}
	g, err := b.standardGraph()
	if err != nil {
		return "", err
	}
	t := grid{{"Statement"}}
	for _, limit := range timeLimits {
		t[0] = append(t[0], fmt.Sprintf("Limit of %s ms", millis(limit)))
	}
	own := engines[0]
	own.shared = false // an index that was built stays in memory, though it is rolled back
	err = b.with(ctx, own, g, func(in *instance) error {
		for _, q := range queries {
			row := []string{q.name}
			for _, limit := range timeLimits {
				cell, err := in.server().overrun(ctx, q.text, limit)
				if err != nil {
					return fmt.Errorf("%s: %w", q.name, err)
				}
				row = append(row, cell)
			}
			t = append(t, row)
		}
		return nil
	})
	return b.captioned("Milliseconds from the end of `statement_timeout` until the client has the error.", t), err
}

// overrun says how long after its limit a statement was stopped.
func (s *server) overrun(ctx context.Context, sql string, limit time.Duration) (string, error) {
	if err := s.exec(ctx, "BEGIN", fmt.Sprint("SET LOCAL statement_timeout = ", limit.Milliseconds())); err != nil {
		return "", err
	}
	began := time.Now()
	err := s.exec(ctx, sql)
	cell := "ended first"
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && refusal.Code == queryCanceled {
		cell, err = millis(time.Since(began)-limit), nil
	}
	return cell, errors.Join(err, s.exec(ctx, "ROLLBACK"))
}
