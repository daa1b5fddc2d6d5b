package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"net"

	"github.com/spf13/cobra"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/pgwire"
	"github.com/edgewire-db/edgewire/sqlmap"
)

type serveOptions struct {
	listen, data string
	demo         bool
}

func newServeCommand() *cobra.Command {
	var options serveOptions
	command := &cobra.Command{
		Use:     "serve",
		Short:   "Run the server",
		Example: "  edgewire serve --demo",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return serve(command.Context(), options, command.OutOrStdout())
		},
	}
	flags := command.Flags()
	flags.StringVar(&options.listen, "listen", "127.0.0.1:5433", "the loopback `address` to listen on")
	flags.StringVar(&options.data, "data", "", "the `folder` to keep data in (default: keep it in memory)")
	flags.BoolVar(&options.demo, "demo", false, `add the space "demo", with a small graph`)
	return command
}

func serve(ctx context.Context, options serveOptions, out io.Writer) error {
	if options.data != "" {
		return errors.New("--data is not supported: this version keeps everything in memory")
	}
	listener, err := listenOnLoopback(options.listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	e := engine.New()
	defer e.Close()
	db, space := sqlmap.New(e), engine.DefaultSpace
	if options.demo {
		if err := addDemo(ctx, db); err != nil {
			return fmt.Errorf("could not load the demo: %w", err)
		}
		space = demoSpace
	}
	address := listener.Addr().(*net.TCPAddr)
	fmt.Fprintf(out, "Edgewire %s is listening on %s.\n", version, address)
	fmt.Fprintln(out, "Everything is in memory, and is lost when the server stops.")
	fmt.Fprintf(out, "Connect with:\n\n    psql -h %s -p %d -U %s %s\n\n", address.IP, address.Port, engine.Superuser, space)
	return pgwire.Serve(ctx, listener, db)
}

func listenOnLoopback(address string) (net.Listener, error) {
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("invalid --listen: %w", err)
	}
	if !resolved.IP.IsLoopback() {
		return nil, fmt.Errorf("cannot listen on %s: there are no passwords, so the address must be a loopback one such as 127.0.0.1", address)
	}
	return net.Listen("tcp", resolved.String())
}

const demoSpace = "demo"

//go:embed demo.sql
var demoScript string

func addDemo(ctx context.Context, db *sqlmap.Database) error {
	if err := db.Run(ctx, engine.DefaultSpace, "CREATE SPACE "+demoSpace+" (vid_type = fixed_string(32))"); err != nil {
		return err
	}
	return db.Run(ctx, demoSpace, demoScript)
}
