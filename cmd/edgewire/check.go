package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/edgewire-db/edgewire/snapshot"
	"github.com/edgewire-db/edgewire/snapshot/cluster"
)

func newCheckCommand() *cobra.Command {
	var data string
	command := &cobra.Command{
		Use:     "check --data DIR",
		Short:   "Verify the checksums and tables of a data folder that no server is using",
		Example: "  edgewire check --data data",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			out := command.OutOrStdout()
			report := func(line string) { fmt.Fprintln(out, line) }
			err := snapshot.Check(command.Context(), data, report)
			if isNode := new(snapshot.ClusterError); errors.As(err, &isNode) {
				err = cluster.Check(command.Context(), data, report)
			}
			if err == nil {
				fmt.Fprintf(out, "The data folder %s is sound.\n", data)
			}
			return err
		},
	}
	requireData(command, &data, "the `folder` to check")
	return command
}
