package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/archive"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/exporter"
)

func newExportCommand() *cobra.Command {
	var url string
	var options exporter.Options
	command := &cobra.Command{
		Use:   "export [--table NAME | --query SQL] PATH",
		Short: "Write a table or a query to a file, or a whole space to a folder",
		Long: "Write a table or a query as Parquet, Arrow or CSV, by the extension of PATH, which is - for standard output.\n" +
			"With neither flag, write the whole space to a folder that import loads back.",
		Example: "  edgewire export --table player player.parquet\n" +
			"  edgewire export --query 'SELECT name FROM player' names.csv\n" +
			"  edgewire export --url postgres://postgres@127.0.0.1:5433/demo demo-export",
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) (err error) {
			if options.Server, err = client.Locate(url); err != nil {
				return err
			}
			summary, err := export(command, args[0], &options)
			if err == nil && args[0] != exporter.StandardOutput {
				fmt.Fprintln(command.OutOrStdout(), summary)
			}
			return err
		},
	}
	addURLFlag(command, &url)
	command.Flags().StringVar(&options.Table, "table", "", "the `name` of a tag, edge type, table or view")
	command.Flags().StringVar(&options.Query, "query", "", "a query in `SQL`")
	command.Flags().StringVar(&options.Format, "format", "", "the `format`: parquet, arrow, arrows, csv or tsv (default: by the extension)")
	command.MarkFlagsMutuallyExclusive("table", "query")
	return command
}

func export(command *cobra.Command, path string, options *exporter.Options) (summary string, err error) {
	meter := newProgress(command.ErrOrStderr(), "Exporting", unknownSize)
	defer meter.finish()
	options.Meter, options.Stdout = meter, meter.beside(command.OutOrStdout())
	switch flags := command.Flags(); {
	case flags.Changed("table") || flags.Changed("query"):
		rows, err := exporter.Run(command.Context(), path, options)
		return fmt.Sprintf("Exported %s to %s.", client.Plain.Describe(rows), path), err
	case exporter.IsFileName(path) || options.Format != "":
		return "", fmt.Errorf("a whole space goes to a folder of Parquet files; to write %s, add --table or --query", path)
	}
	return archive.Save(command.Context(), options.Server, path, meter)
}
