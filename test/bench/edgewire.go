package main

import (
	"context"
	"errors"
	"net"
	"os"
	"os/exec"
)

const edgewireName = "Edgewire"

// edgewire is a server on a temporary data folder.
type edgewire struct {
	*server
	folder string
}

func startEdgewire(ctx context.Context, binary string) (database, error) {
	folder, err := os.MkdirTemp("", "edgewire-bench-")
	if err != nil {
		return nil, err
	}
	s, err := startServer(ctx, func(port string) *exec.Cmd {
		return exec.Command(binary, "serve", "--data", folder, "--listen", net.JoinHostPort(loopback, port))
	})
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(folder))
	}
	return edgewire{s, folder}, nil
}

func (e edgewire) close() error { return errors.Join(e.server.close(), os.RemoveAll(e.folder)) }

func (e edgewire) load(ctx context.Context, g *graph) error {
	if err := e.exec(ctx, "CREATE SPACE bench (vid_type = "+g.vidType()+")"); err != nil {
		return err
	}
	if err := e.connect(ctx, "bench"); err != nil {
		return err
	}
	err := e.exec(ctx,
		"CREATE TAG person (name text, age int, country text)",
		"CREATE EDGE follow (weight int, since date)")
	if err != nil {
		return err
	}
	return e.copyGraph(ctx, g)
}
