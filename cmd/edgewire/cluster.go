package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/snapshot"
	"github.com/edgewire-db/edgewire/snapshot/cluster"
	"github.com/edgewire-db/edgewire/sqlmap"
)

const secretVariable = "EDGEWIRE_CLUSTER_SECRET"

type clusterOptions struct {
	listen  string
	peers   []string
	timeout time.Duration
}

func (o *clusterOptions) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&o.listen, "cluster-listen", "", "the `address` to listen on for the other nodes of a cluster, which all know $"+secretVariable)
	flags.StringSliceVar(&o.peers, "cluster-peers", nil, "the cluster `addresses` of all nodes, this one included")
	flags.DurationVar(&o.timeout, "cluster-timeout", time.Second, "the `time` for which a leader may be silent before another is elected")
}

// backend is a database, and what keeps it.
type backend struct {
	*sqlmap.Database
	engine *engine.Engine
	// banner has the lines to add to the server's own.
	banner string
	stop   func() error
}

func newBackend(e *engine.Engine, backup func(context.Context, *engine.Engine, io.Writer) error, stop func() error) *backend {
	b := &backend{Database: sqlmap.New(e), engine: e, stop: stop}
	b.Backup = backup
	return b
}

// openBackend starts a single node, or that of a cluster, which calls fail if it cannot go on.
func openBackend(options serveOptions, sqlAddress net.Addr, fail func()) (*backend, error) {
	if options.cluster.listen == "" && len(options.cluster.peers) == 0 {
		e, stop, err := openEngine(options)
		if err != nil {
			return nil, err
		}
		return newBackend(e, snapshot.Backup, stop), nil
	}
	secret := os.Getenv(secretVariable)
	if err := checkClusterOptions(options, secret); err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", options.cluster.listen)
	if err != nil {
		return nil, fmt.Errorf("could not listen on --cluster-listen: %w", err)
	}
	node, err := cluster.Start(cluster.Options{
		Data: options.data, Storage: options.storage, Listener: listener, SQLAddress: sqlAddress.String(),
		Peers: slices.Compact(slices.Sorted(slices.Values(options.cluster.peers))), Secret: secret, Timeout: options.cluster.timeout,
	})
	if err != nil {
		return nil, err
	}
	context.AfterFunc(node.Context(), fail)
	b := newBackend(node.Engine(), node.Backup, node.Stop)
	b.banner = fmt.Sprintf("It is a node of a cluster, and listens for the other nodes on %s.\n", listener.Addr())
	return b, nil
}

func checkClusterOptions(options serveOptions, secret string) error {
	const shortSecret = 16
	switch {
	case options.cluster.listen == "" || len(options.cluster.peers) == 0:
		return errors.New("--cluster-listen and --cluster-peers need each other")
	case options.data == "":
		return errors.New("the nodes of a cluster need --data")
	case options.demo:
		return errors.New("--demo is for a single node, whose data folder can then become a cluster")
	case options.cluster.timeout < 100*time.Millisecond:
		return errors.New("--cluster-timeout must be 100ms or more")
	case secret == "":
		return fmt.Errorf("a cluster needs the same %s on every node", secretVariable)
	case len(secret) < shortSecret:
		slog.Warn(secretVariable + " is short enough to be guessed: make one with openssl rand -hex 32")
	}
	for _, peer := range options.cluster.peers {
		if host, port, err := net.SplitHostPort(peer); err != nil || host == "" || port == "" {
			return fmt.Errorf("invalid --cluster-peers: %q is not HOST:PORT", peer)
		}
	}
	return nil
}
