package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

const (
	kuzuName   = "Kuzu"
	duckDBName = "DuckDB"
	// nodeFolder holds the Node.js program that runs both, and its packages.
	nodeFolder = "peers"
)

// nodePeer is Kuzu or DuckDB, in memory, inside a Node.js process.
type nodePeer struct {
	*script
	name string
}

func nodeEngine(name string) engine {
	return engine{
		name:      name,
		installed: func() error { _, err := exec.LookPath("npm"); return err },
		start:     func(ctx context.Context) (database, error) { return startNodePeer(ctx, name) },
	}
}

func startNodePeer(ctx context.Context, name string) (database, error) {
	if !nodePackagesInstalled() {
		log.Print("npm install, for Kuzu and DuckDB")
		install := exec.CommandContext(ctx, "npm", "install", "--no-package-lock", "--prefer-offline", "--no-audit", "--no-fund")
		install.Dir = nodeFolder
		if output, err := install.CombinedOutput(); err != nil {
			return nil, fmt.Errorf("npm install failed (-engines edgewire,postgresql does without it): %w:\n%s", err, output)
		}
	}
	s, err := startScript(exec.CommandContext(ctx, "node", filepath.Join(nodeFolder, "main.js")))
	if err != nil {
		return nil, err
	}
	// Waiting for this reply keeps the start of the process out of the load's time.
	if _, _, err := s.ask("open", name); err != nil {
		return nil, errors.Join(err, s.close())
	}
	return nodePeer{s, name}, nil
}

// nodePackagesInstalled says whether npm has finished an install since package.json changed.
func nodePackagesInstalled() bool {
	wanted, wantedErr := os.Stat(filepath.Join(nodeFolder, "package.json"))
	done, doneErr := os.Stat(filepath.Join(nodeFolder, "node_modules", ".package-lock.json"))
	return wantedErr == nil && doneErr == nil && done.ModTime().After(wanted.ModTime())
}

func (n nodePeer) load(_ context.Context, d *dataset) error {
	statements := duckDBLoad
	if n.name == kuzuName {
		statements = kuzuLoad
	}
	_, _, err := n.ask(append([]string{"load", d.vidType("int64", "text")}, statements(d)...)...)
	return err
}

// duckDBLoad sorts by the first VID, which lets a hop skip all row groups but one.
func duckDBLoad(d *dataset) (statements []string) {
	for _, t := range d.tables {
		var columns []string
		for _, column := range d.columns(t) {
			columns = append(columns, strings.Replace(column, " ", ": '", 1)+"'")
		}
		sql := fmt.Sprintf("CREATE TABLE %s AS FROM read_csv('%s', header = false, columns = {%s})",
			t.name, strings.ReplaceAll(d.path(t.name), "'", "''"), commas(columns))
		if t.kind != plainTable {
			sql += " ORDER BY " + t.key()[0]
		}
		statements = append(statements, sql)
	}
	return append(statements, d.views...)
}

// kuzuLoad knows the social graph alone.
func kuzuLoad(d *dataset) []string {
	return []string{
		"CREATE NODE TABLE person (vid " + d.vidType("INT64", "STRING") + " PRIMARY KEY, name STRING, age INT32, country STRING)",
		"CREATE REL TABLE follow (FROM person TO person, weight INT32, since DATE)",
		"COPY person FROM " + strconv.Quote(d.path("person")) + " (header = false)",
		"COPY follow FROM " + strconv.Quote(d.path("follow")) + " (header = false)",
	}
}

func (n nodePeer) prepare(_ context.Context, q query) (statement, error) {
	_, _, err := n.ask("prepare", q.text)
	return func(_ context.Context, args ...string) (answer, time.Duration, error) {
		return n.ask(append([]string{"execute"}, args...)...)
	}, err
}
