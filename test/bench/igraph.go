package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"
)

// algorithmWorkload is what -algorithms runs. igraph's PageRank has no number of
// iterations but runs until it converges, so Edgewire takes enough to agree with it.
var algorithmWorkload = []query{
	{name: "pagerank", runs: 3, sql: `
		SELECT vid, round(score * 1e6)::bigint FROM pagerank('follow', iterations => 40) ORDER BY score DESC LIMIT 100`},
	{name: "components", runs: 3, sql: `
		SELECT component, count(*) FROM connected_components('follow') GROUP BY component`},
}

// debianPython is the interpreter for which Debian's python3-igraph is installed.
const debianPython = "/usr/bin/python3"

//go:embed igraph_peer.py
var igraphScript string

// igraph is a Python process that answers each line of its input with a line of JSON.
type igraph struct {
	process  *exec.Cmd
	requests io.WriteCloser
	replies  *json.Decoder
}

func startIgraph(ctx context.Context) (database, error) {
	process := exec.CommandContext(ctx, debianPython, "-c", igraphScript)
	process.Stderr = os.Stderr
	requests, err := process.StdinPipe()
	if err != nil {
		return nil, err
	}
	replies, err := process.StdoutPipe()
	if err != nil {
		return nil, err
	}
	return &igraph{process, requests, json.NewDecoder(replies)}, process.Start()
}

func (i *igraph) ask(request ...string) (answer, time.Duration, error) {
	var reply struct {
		Rows        answer
		Nanoseconds time.Duration
	}
	if err := json.NewEncoder(i.requests).Encode(request); err != nil {
		return nil, 0, err
	}
	if err := i.replies.Decode(&reply); err != nil {
		return nil, 0, fmt.Errorf("no reply from %s: %w", debianPython, err)
	}
	return reply.Rows, reply.Nanoseconds, nil
}

func (i *igraph) load(_ context.Context, g *graph) error {
	_, _, err := i.ask("load", g.followCSV, g.vidType())
	return err
}

func (i *igraph) prepare(_ context.Context, q query) (statement, error) {
	return func(context.Context, ...string) (answer, time.Duration, error) { return i.ask(q.name) }, nil
}

func (i *igraph) close() error { return errors.Join(i.requests.Close(), i.process.Wait()) }
