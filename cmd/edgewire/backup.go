package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/spf13/cobra"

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
	command.Flags().StringVar(&url, "url", "postgres://"+engine.Superuser+"@"+defaultAddress, "the server's `URL`")
	return command
}

func backup(ctx context.Context, url, path string, messages io.Writer) (size int64, err error) {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return 0, fmt.Errorf("cannot save to %s: it is not a regular file", path)
	}
	conn, err := pgconn.Connect(ctx, url)
	if err != nil {
		return 0, err
	}
	defer conn.Close(ctx)
	meter := newProgress(messages, "Saving", unknownSize)
	defer meter.finish()
	err = writeWhole(path, func(file io.Writer) error {
		_, err := conn.CopyTo(ctx, io.MultiWriter(file, meter), sqlmap.BackupStatement)
		return err
	})
	return meter.done, err
}

// writeWhole gives a private file its name only once it is complete and synced, so an earlier one survives a failure.
func writeWhole(path string, write func(io.Writer) error) error {
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer folder.Close()
	file, err := os.CreateTemp(folder.Name(), filepath.Base(path)+".*.part")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(write(file), file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), path); err != nil {
		return err
	}
	return folder.Sync()
}
