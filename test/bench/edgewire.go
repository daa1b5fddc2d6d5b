package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"slices"
	"time"
)

const edgewireName = "Edgewire"

// edgewire is a server on a temporary data folder.
type edgewire struct {
	*server
	folder  string
	timeout time.Duration
}

// edgewireEngine adds the given variables to the server's environment.
func edgewireEngine(o options, environment ...string) engine {
	return engine{
		name:      edgewireName,
		installed: func() error { _, err := exec.LookPath(o.binary); return err },
		start:     func(ctx context.Context) (database, error) { return startEdgewire(ctx, o, environment) },
		shared:    len(environment) == 0,
	}
}

func startEdgewire(ctx context.Context, o options, environment []string) (database, error) {
	folder, err := os.MkdirTemp("", "edgewire-bench-")
	if err != nil {
		return nil, err
	}
	s, err := startServer(ctx, func(port string) *exec.Cmd {
		cmd := exec.Command(o.binary, "serve", "--data", folder, "--listen", net.JoinHostPort(loopback, port))
		cmd.Env = slices.Concat(os.Environ(), []string{traceCollections}, environment)
		return cmd
	})
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(folder))
	}
	return edgewire{s, folder, o.timeout}, nil
}

func (e edgewire) close() error { return errors.Join(e.server.close(), os.RemoveAll(e.folder)) }

func (e edgewire) load(ctx context.Context, d *dataset) error {
	if err := e.exec(ctx, "CREATE SPACE bench (vid_type = "+d.vidType("int64", "text")+")"); err != nil {
		return err
	}
	if err := e.connect(ctx, "bench"); err != nil {
		return err
	}
	for _, t := range d.tables {
		kind := [tableKinds]string{plainTable: "TABLE", tagTable: "TAG", edgeTable: "EDGE"}[t.kind]
		if err := e.exec(ctx, fmt.Sprintf("CREATE %s %s (%s)", kind, t.name, commas(t.properties))); err != nil {
			return err
		}
		if err := e.copyTable(ctx, d, t); err != nil {
			return err
		}
	}
	if err := e.exec(ctx, d.views...); err != nil {
		return err
	}
	return e.exec(ctx, fmt.Sprint("SET statement_timeout = ", e.timeout.Milliseconds()))
}
