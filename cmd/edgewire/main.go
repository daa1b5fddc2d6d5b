// Command edgewire is a graph database that speaks PostgreSQL.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// version is set when a release is built.
var version = "devel"

const examples = `  edgewire serve --demo                    # try it, in memory
  edgewire serve --data ./data             # keep the data
  edgewire import player.csv follow.csv    # load files into the running server
  psql -h 127.0.0.1 -p 5433 -U postgres    # query it`

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// After the first signal, a second one ends the process at once.
	context.AfterFunc(ctx, stop)
	if newCommand().ExecuteContext(ctx) != nil {
		os.Exit(1)
	}
}

func newCommand() *cobra.Command {
	root := &cobra.Command{
		Use:               "edgewire",
		Short:             "Edgewire is a graph database that speaks PostgreSQL",
		Example:           examples,
		Version:           version,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
	}
	root.AddCommand(newServeCommand(), newImportCommand(), newExportCommand(), newBackupCommand(), newRestoreCommand(), newCheckCommand(), newShardCommand())
	return root
}
