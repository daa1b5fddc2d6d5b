package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/shard"
)

func newShardCommand() *cobra.Command {
	var withPasswords bool
	command := &cobra.Command{
		Use:   "shard URL...",
		Short: "Print the SQL that makes a PostgreSQL the coordinator of several servers",
		Long: `Print the SQL that makes a PostgreSQL the coordinator of several servers.

Each URL names a space on one shard, at an address that PostgreSQL can reach too.
The spaces need the same tags and edge types, and a partition_num that is a
multiple of the number of shards. The order of the URLs decides where rows go.`,
		Example: "  edgewire shard postgres://postgres@a:5433/g postgres://postgres@b:5433/g | psql coordinator",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, urls []string) error {
			layout, err := shard.Inspect(command.Context(), urls)
			if err == nil {
				_, err = io.WriteString(command.OutOrStdout(), layout.Script(withPasswords))
			}
			return err
		},
	}
	command.Flags().BoolVar(&withPasswords, "with-passwords", false, "put the shards' passwords in the user mappings")
	return command
}
