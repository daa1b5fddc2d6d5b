package main

import (
	"context"
	_ "embed"
	"errors"
	"os/exec"
	"time"
)

const igraphName = "igraph"

var igraphEngine = engine{name: igraphName, start: startIgraph, installed: func() error {
	const find = "import importlib.util, sys; sys.exit(importlib.util.find_spec('igraph') is None)"
	if exec.Command(debianPython, "-c", find).Run() != nil {
		return errors.New("it needs Debian's python3-igraph")
	}
	return nil
}}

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

func (i igraph) load(_ context.Context, g *dataset) error {
	_, _, err := i.ask("load", g.path("follow"), g.vidType("int64", "text"))
	return err
}

func (i igraph) prepare(_ context.Context, q query) (statement, error) {
	return func(context.Context, ...string) (answer, time.Duration, error) { return i.ask(q.name) }, nil
}
