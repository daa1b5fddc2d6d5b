package main

import (
	"context"
	"net"
	"os/exec"
)

const edgewireName = "Edgewire"

type edgewire struct{ *server }

func startEdgewire(ctx context.Context, binary string) (database, error) {
	s, err := startServer(ctx, func(port string) *exec.Cmd {
		return exec.Command(binary, "serve", "--listen", net.JoinHostPort(loopback, port))
	})
	if err != nil {
		return nil, err
	}
	return edgewire{s}, nil
}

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
