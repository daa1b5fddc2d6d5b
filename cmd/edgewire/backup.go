package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/exporter"
	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/sqlmap"
)

func newBackupCommand() *cobra.Command {
	var url string
	command := &cobra.Command{
		Use:     "backup FILE",
		Short:   "Save all spaces of a running server to a file",
		Example: "  edgewire backup --url postgres://postgres@127.0.0.1:5433 monday.tar",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			size, err := backup(command.Context(), url, args[0], command.ErrOrStderr())
			if err == nil {
				fmt.Fprintf(command.OutOrStdout(), "Saved %d bytes to %s.\n", size, args[0])
			}
			return err
		},
	}
	addURLFlag(command, &url)
	return command
}

func addURLFlag(command *cobra.Command, url *string) {
	command.Flags().StringVar(url, "url", "",
		"the server's `URL` (default: the PG* variables, else postgres://"+engine.Superuser+"@"+defaultAddress+"/"+engine.DefaultSpace+")")
}

func backup(ctx context.Context, url, path string, messages io.Writer) (size int64, err error) {
	server, err := client.Locate(url)
	if err != nil {
		return 0, err
	}
	meter := newProgress(messages, "Saving", unknownSize)
	defer meter.finish()
	err = exporter.WriteWhole(path, func(file io.Writer) error {
		conn, err := server.Connect(ctx)
		if err != nil {
			return err
		}
		defer conn.Close(ctx)
		_, err = conn.CopyTo(ctx, io.MultiWriter(file, meter), sqlmap.BackupStatement)
		return err
	})
	return meter.done, err
}
