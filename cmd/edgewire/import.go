package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/archive"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/exporter"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/importer"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
)

func newImportCommand() *cobra.Command {
	flags := &importFlags{}
	command := &cobra.Command{
		Use:   "import [--tag NAME | --edge NAME | --table NAME] FILE...",
		Short: "Load files into a running server",
		Long: "Load CSV, TSV, Parquet, Arrow, JSON Lines, Gremlin and Neo4j CSV, edge lists or NebulaGraph scripts, in one transaction.\n" +
			"Missing tables are created. FILE may be compressed with gzip or zstd, a folder, or - for standard input.",
		Example: "  edgewire import player.csv follow.csv\n" +
			"  edgewire import --edge pays --src payer --dst payee --on-conflict rank payments.csv.gz\n" +
			"  edgewire import --dry-run nodes.csv edges.csv",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("name the files to import, or - for standard input")
			}
			return nil
		},
		RunE: func(command *cobra.Command, args []string) error {
			options, err := flags.resolve()
			if err != nil {
				return err
			}
			meter := newProgress(command.ErrOrStderr(), "Loading", unknownSize)
			defer meter.finish()
			options.Stdin, options.Meter = command.InOrStdin(), meter
			options.Out, options.Messages = meter.beside(command.OutOrStdout()), meter.beside(command.ErrOrStderr())
			if slices.ContainsFunc(args, archive.IsFolder) {
				return importSpace(command, args, options)
			}
			return importFiles(command, args, flags.rejects, options)
		},
	}
	flags.addTo(command)
	return command
}

func importSpace(command *cobra.Command, paths []string, options *importer.Options) (err error) {
	command.Flags().Visit(func(flag *pflag.Flag) {
		if flag.Name != "url" && flag.Name != "dry-run" {
			err = fmt.Errorf("an exported space is loaded whole, without --%s", flag.Name)
		}
	})
	var summary string
	switch {
	case err != nil:
	case len(paths) > 1:
		err = errors.New("an exported space needs a command of its own")
	case options.DryRun:
		summary, err = archive.Describe(paths[0])
	default:
		summary, err = archive.Load(command.Context(), options.Server, paths[0], options.Meter)
	}
	if err == nil {
		fmt.Fprintln(options.Out, summary)
	}
	return err
}

func importFiles(command *cobra.Command, args []string, rejects string, options *importer.Options) error {
	paths, err := expandFolders(args)
	if err != nil {
		return err
	}
	if rejects == "" || options.DryRun {
		if rejects != "" {
			options.Rejects = io.Discard
		}
		return importer.Run(command.Context(), paths, options)
	}
	if old, err := os.Stat(rejects); err == nil && slices.ContainsFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		return err == nil && os.SameFile(old, info)
	}) {
		return fmt.Errorf("--rejects would overwrite %s, which is being imported", rejects)
	}
	return exporter.WriteWhole(rejects, func(file io.Writer) error {
		options.Rejects = file
		return importer.Run(command.Context(), paths, options)
	})
}

var dataFileName = regexp.MustCompile(`(?i)^[^._].*\.(csv|tsv|psv|parquet|pq|arrows?|feather|ipc|jsonl?|ndjson|ngql)(\.(gz|zst))?$`)

// expandFolders replaces each folder with the data files directly in it.
func expandFolders(args []string) (paths []string, err error) {
	for _, arg := range args {
		entries, err := os.ReadDir(arg)
		if err != nil || arg == source.StandardInput { // what is wrong with a file shows when it is opened
			paths = append(paths, arg)
			continue
		}
		entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return e.IsDir() || !dataFileName.MatchString(e.Name()) })
		if len(entries) == 0 {
			return nil, fmt.Errorf("the folder %s has no data files, and is no exported space", arg)
		}
		for _, entry := range entries {
			paths = append(paths, filepath.Join(arg, entry.Name()))
		}
	}
	return paths, nil
}
