package main

import (
	"context"
	_ "embed"
	"os/exec"
	"time"
)

// algorithmWorkload is what -algorithms runs. igraph's PageRank has no number of
// iterations but runs until it converges, so Edgewire takes enough to agree with it.
var algorithmWorkload = []query{
	{name: "pagerank", runs: 3, text: `
		SELECT vid, round(score * 1e6)::bigint FROM pagerank('follow', iterations => 40) ORDER BY score DESC LIMIT 100`},
	{name: "components", runs: 3, text: `
		SELECT component, count(*) FROM connected_components('follow') GROUP BY component`},
}

// debianPython is the interpreter for which Debian's python3-igraph is installed.
const debianPython = "/usr/bin/python3"

//go:embed igraph_peer.py
var igraphScript string

// igraph is the library, inside a Python process.
type igraph struct{ *script }

func startIgraph(ctx context.Context) (database, error) {
	s, err := startScript(exec.CommandContext(ctx, debianPython, "-c", igraphScript))
	return igraph{s}, err
}

func (i igraph) load(_ context.Context, g *graph) error {
	_, _, err := i.ask("load", g.followCSV, g.vidType())
	return err
}

func (i igraph) prepare(_ context.Context, q query) (statement, error) {
	return func(context.Context, ...string) (answer, time.Duration, error) { return i.ask(q.name) }, nil
}
