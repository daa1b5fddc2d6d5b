package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/metrics"
	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/pgwire"
	"github.com/edgewire-db/edgewire/snapshot"
	"github.com/edgewire-db/edgewire/sqlmap"
)

const defaultAddress = "127.0.0.1:5433"

type serveOptions struct {
	storage                    snapshot.Options
	security                   securityOptions
	cluster                    clusterOptions
	limits                     limitOptions
	monitoring                 monitoringOptions
	listen, socketFolder, data string
	demo                       bool
}

func newServeCommand() *cobra.Command {
	var options serveOptions
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run the server",
		Long:  "Run the server.\n\nEach flag that is left out is read from the environment: --memory-limit from EDGEWIRE_MEMORY_LIMIT, and so on,\nbut --data from EDGEWIRE_DATA_DIR.",
		Example: `  edgewire serve --demo
  edgewire serve --data /var/lib/edgewire --memory-limit 4GB --statement-timeout 30s
  edgewire serve --socket-dir /tmp --metrics-listen 127.0.0.1:9433 --log-format json`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := readEnvironment(command.Flags()); err != nil {
				return err
			}
			if err := options.monitoring.startLog(command.ErrOrStderr()); err != nil {
				return err
			}
			bulk.ReserveThreads()
			defer options.limits.bindProcess()()
			return serve(command.Context(), options, command.OutOrStdout())
		},
	}
	flags := command.Flags()
	flags.StringVar(&options.listen, "listen", defaultAddress, "the `address` to listen on; beyond loopback, postgres needs a password")
	flags.StringVar(&options.socketFolder, "socket-dir", "", "a `folder` in which to listen on a Unix socket as well, for psql -h FOLDER")
	options.security.addFlags(command)
	options.limits.addFlags(command)
	options.monitoring.addFlags(command)
	options.cluster.addFlags(command)
	flags.StringVar(&options.data, "data", "", "the `folder` to keep data in (default: keep it in memory)")
	options.storage.CheckpointBytes = snapshot.DefaultCheckpointBytes
	flags.Var(between(sizes, &options.storage.CheckpointBytes, 0, math.MaxInt64), "checkpoint-bytes", "the `size` of a space's log that starts a checkpoint")
	flags.DurationVar(&options.storage.CheckpointInterval, "checkpoint-interval", snapshot.DefaultCheckpointInterval, "the longest `time` between checkpoints")
	flags.BoolVar(&options.demo, "demo", false, `add the space "demo", with a small graph, unless it exists`)
	return command
}

func serve(ctx context.Context, options serveOptions, out io.Writer) (err error) {
	if options.storage.CheckpointBytes <= 0 || options.storage.CheckpointInterval <= 0 {
		return errors.New("--checkpoint-bytes and --checkpoint-interval must be positive")
	}
	password, err := options.security.password()
	if err != nil {
		return err
	}
	wire, err := options.security.wireOptions()
	if err != nil {
		return err
	}
	listener, err := listen(options.listen, password != "")
	if err != nil {
		return err
	}
	defer listener.Close()
	address, listeners := listener.Addr().(*net.TCPAddr), []net.Listener{listener}
	if options.socketFolder != "" {
		local, err := pgwire.ListenUnix(options.socketFolder, address.Port)
		if err != nil {
			return fmt.Errorf("could not listen in --socket-dir: %w", err)
		}
		defer local.Close()
		listeners = append(listeners, local)
	}
	var probes *metrics.Server
	if options.monitoring.metricsListen != "" {
		if probes, err = metrics.Start(options.monitoring.metricsListen, version); err != nil {
			return fmt.Errorf("could not listen on --metrics-listen: %w", err)
		}
		defer probes.Close()
	}
	ctx, fail := context.WithCancel(ctx)
	defer fail()
	backend, err := openBackend(options, listener.Addr(), fail)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, backend.stop()) }()
	db, space := backend.Database, engine.DefaultSpace
	if password != "" {
		if err := db.OfferPassword(ctx, password); err != nil {
			return fmt.Errorf("could not set the password: %w", err)
		}
	}
	if options.demo {
		if err := addDemo(ctx, backend.engine, db); err != nil {
			return fmt.Errorf("could not load the demo: %w", err)
		}
		space = demoSpace
	}
	if err := db.SetLimits(options.limits.sessions); err != nil {
		return err
	}
	db.Monitor.SlowQuery, wire.Limits = options.monitoring.slowQuery, options.limits.wire
	fmt.Fprintf(out, "Edgewire %s is listening on %s.\n", version, address)
	for _, local := range listeners[1:] {
		fmt.Fprintf(out, "Its Unix socket is %s.\n", local.Addr())
	}
	if probes != nil {
		context.AfterFunc(ctx, probes.Watch(db, &wire))
		fmt.Fprintf(out, "Its metrics are at http://%s/metrics\n", probes.Address)
	}
	if options.data == "" {
		fmt.Fprintln(out, "Everything is in memory, and is lost when the server stops. Use --data or "+variableOf("data")+" to keep it.")
	} else {
		fmt.Fprintf(out, "The data is kept in %s.\n%s", options.data, backend.banner)
	}
	host := address.IP.String()
	if address.IP.IsUnspecified() {
		host = "localhost"
	}
	if !address.IP.IsLoopback() && wire.Certificate == nil {
		fmt.Fprintln(out, "Connections are not encrypted. Use --tls-cert and --tls-key.")
	}
	fmt.Fprintf(out, "Connect with:\n\n    psql -h %s -p %d -U %s %s\n\n", host, address.Port, engine.Superuser, space)
	return serveAll(ctx, wire, listeners, db)
}

// serveAll serves on each listener until ctx ends or one of them fails.
func serveAll(ctx context.Context, wire pgwire.Options, listeners []net.Listener, db *sqlmap.Database) error {
	servers, ctx := errgroup.WithContext(ctx)
	for _, listener := range listeners {
		servers.Go(func() error { return wire.Serve(ctx, listener, db) })
	}
	return servers.Wait()
}

func openEngine(options serveOptions) (e *engine.Engine, stop func() error, err error) {
	if options.data == "" {
		e = engine.New()
		return e, func() error { e.Close(); return nil }, nil
	}
	folder, err := snapshot.Open(options.data, options.storage)
	if err != nil {
		return nil, nil, err
	}
	return folder.Engine(), folder.Stop, nil
}

func listen(address string, hasPassword bool) (net.Listener, error) {
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("invalid --listen: %w", err)
	}
	if !resolved.IP.IsLoopback() && !hasPassword {
		return nil, fmt.Errorf("cannot listen on %s: an address beyond loopback needs a password for postgres, from %s or --password-file", address, passwordVariable)
	}
	return net.Listen("tcp", resolved.String())
}

const demoSpace = "demo"

//go:embed demo.sql
var demoScript string

// addDemo leaves a demo space that exists as it is, whatever has been done to it.
func addDemo(ctx context.Context, e *engine.Engine, db *sqlmap.Database) error {
	if slices.ContainsFunc(e.Spaces(), func(s *engine.Space) bool { return s.Name() == demoSpace }) {
		return nil
	}
	ctx = context.WithoutCancel(ctx) // a signal must not leave the space empty for good
	if err := db.Run(ctx, engine.DefaultSpace, "CREATE SPACE "+demoSpace+" (vid_type = fixed_string(32))"); err != nil {
		return err
	}
	return db.Run(ctx, demoSpace, demoScript)
}
