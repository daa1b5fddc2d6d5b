package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/edgewire-db/edgewire/snapshot"
)

func newRestoreCommand() *cobra.Command {
	var data string
	command := &cobra.Command{
		Use:     "restore FILE --data DIR",
		Short:   "Make a data folder from a backup",
		Example: "  edgewire restore monday.tar --data restored",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return restore(command.Context(), args[0], data, command.OutOrStdout(), command.ErrOrStderr())
		},
	}
	requireData(command, &data, "the `folder` to fill, which must be empty or not exist")
	return command
}

func requireData(command *cobra.Command, data *string, usage string) {
	command.Flags().StringVar(data, "data", "", usage)
	cobra.CheckErr(command.MarkFlagRequired("data"))
}

func restore(ctx context.Context, path, data string, out, messages io.Writer) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	size := int64(unknownSize)
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	}
	meter := newProgress(messages, "Restoring", size)
	defer meter.finish()
	err = snapshot.Restore(ctx, bufio.NewReaderSize(io.TeeReader(file, meter), 1<<20), data, func(line string) {
		meter.finish()
		fmt.Fprintln(out, line)
	})
	if err == nil {
		fmt.Fprintf(out, "Restored %s into %s.\n", path, data)
	}
	return err
}
