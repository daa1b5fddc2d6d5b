package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

const (
	kuzuName   = "Kuzu"
	duckDBName = "DuckDB"
	// nodeFolder holds the Node.js program that runs both, and its packages.
	nodeFolder = "peers"
)

// nodePeer is Kuzu or DuckDB, in memory, inside a Node.js process.
type nodePeer struct{ *script }

func nodeEngine(name string) engine {
	return engine{name, func(ctx context.Context) (database, error) {
		s, err := startScript(exec.CommandContext(ctx, "node", filepath.Join(nodeFolder, "main.js")))
		if err != nil {
			return nil, err
		}
		// Waiting for this reply keeps the start of the process out of the load's time.
		if _, _, err := s.ask("open", name); err != nil {
			return nil, errors.Join(err, s.close())
		}
		return nodePeer{s}, nil
	}}
}

// installNodePeers installs the npm packages if one of the engines needs them.
// Without npm it leaves those engines out, and says so.
func installNodePeers(ctx context.Context, engines []engine) ([]engine, error) {
	needsNode := func(e engine) bool { return e.name == kuzuName || e.name == duckDBName }
	if !slices.ContainsFunc(engines, needsNode) {
		return engines, nil
	}
	if _, err := exec.LookPath("npm"); err != nil {
		for _, e := range engines {
			if needsNode(e) {
				log.Printf("leaving out %s: it needs npm, which is not on PATH", e.name)
			}
		}
		if engines = slices.DeleteFunc(engines, needsNode); len(engines) == 0 {
			return nil, errors.New("no engine is left to run")
		}
		return engines, nil
	}
	log.Print("npm install, for Kuzu and DuckDB")
	install := exec.CommandContext(ctx, "npm", "install", "--no-package-lock", "--prefer-offline", "--no-audit", "--no-fund")
	install.Dir = nodeFolder
	if output, err := install.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("npm install failed (-engines edgewire,postgresql does without it): %w:\n%s", err, output)
	}
	return engines, nil
}

func (n nodePeer) load(_ context.Context, g *graph) error {
	_, _, err := n.ask("load", g.personCSV, g.followCSV, g.vidType())
	return err
}

func (n nodePeer) prepare(_ context.Context, q query) (statement, error) {
	_, _, err := n.ask("prepare", q.text)
	return func(_ context.Context, args ...string) (answer, time.Duration, error) {
		return n.ask(append([]string{"execute"}, args...)...)
	}, err
}
