package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/importer"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
)

// importFlags holds the options, and the flags that take some reading to become options.
type importFlags struct {
	importer.Options
	url, tag, edge, table, rejects         string
	onConflict, format, decimal, dateOrder string
	delimiter, quote, escape               string
	types                                  []string
}

func (f *importFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.SortFlags = false
	addURLFlag(command, &f.url)
	flags.StringVar(&f.tag, "tag", "", "load vertices into the tag of this `name` (default: by the file's name and columns)")
	flags.StringVar(&f.edge, "edge", "", "load edges into the edge type of this `name`")
	flags.StringVar(&f.table, "table", "", "load rows into the table of this `name`")
	flags.StringVar(&f.VID, "vid", "", "the `column` of VIDs (default: vid or id)")
	flags.StringVar(&f.Src, "src", "", "the `column` of sources (default: src, source or from)")
	flags.StringVar(&f.Dst, "dst", "", "the `column` of destinations (default: dst, target or to)")
	flags.StringVar(&f.Rank, "rank", "", "the `column` of ranks (default: rank)")
	flags.StringVar(&f.onConflict, "on-conflict", "", "the `action` when a key is taken: error (the default), skip, update, or rank to number repeated edges")
	flags.BoolVar(&f.AddsVertices, "add-vertices", false, "make tagless vertices of the ends that are no vertices")
	flags.StringVar(&f.rejects, "rejects", "", "write bad rows to this `file`, and load the rest")
	flags.BoolVar(&f.DryRun, "dry-run", false, "print what is detected and the tables that would be created, and load nothing")
	flags.StringArrayVar(&f.types, "type", nil, "give a new column a type, as `column=type`, or all of them, as in --type text (repeatable)")
	flags.StringArrayVar(&f.Ignored, "ignore", nil, "leave out a `column` (repeatable)")
	flags.StringArrayVar(&f.Nulls, "null", nil, "a `text` that stands for NULL, such as n/a (repeatable)")
	flags.StringVar(&f.dateOrder, "date-order", "", "the `order` of a date such as 03/04/2020: dmy, mdy or ymd")
	flags.StringVar(&f.decimal, "decimal", "", "the decimal `mark`: point or comma")
	flags.StringVar(&f.format, "format", "", "the `format`: csv, tsv, jsonl, parquet, arrow or ngql (default: by the contents)")
	flags.StringVar(&f.Encoding, "encoding", "", "the `encoding`, such as windows-1251 (default: UTF-8, UTF-16 or Windows-1252)")
	flags.StringVar(&f.delimiter, "delimiter", "", "the `character` between fields, or tab or space")
	flags.StringVar(&f.quote, "quote", "", "the `character` around fields, or none (default \")")
	flags.StringVar(&f.escape, "escape", "", "the `character` before a quote within quotes (default: another quote)")
	flags.Int64Var(&f.HeaderLine, "header", 0, "the `line` that names the columns")
	flags.BoolVar(&f.HasNoHeader, "no-header", false, "the first row is data")
	flags.StringSliceVar(&f.Columns, "columns", nil, "the `names` of the columns of a file without a header, with commas between")
	flags.Int64SliceVar(&f.SkipLines, "skip-lines", nil, "the `lines` to leave out, with commas between")
	flags.BoolVar(&f.KeepsTotals, "keep-totals", false, "load a last row that looks like totals")
	command.MarkFlagsMutuallyExclusive("tag", "edge", "table")
	command.MarkFlagsMutuallyExclusive("header", "no-header")
	command.MarkFlagsMutuallyExclusive("header", "columns")
}

// choose sets a value by its name, if one is given.
func choose[T any](value *T, flag, given string, choices map[string]T) error {
	chosen, known := choices[strings.ToLower(given)]
	if given != "" && !known {
		return fmt.Errorf("--%s is one of %s, not %q", flag, strings.Join(slices.Sorted(maps.Keys(choices)), ", "), given)
	}
	*value = chosen
	return nil
}

func chooseCharacter(value *byte, flag, given string) error {
	given = cmp.Or(map[string]string{"tab": "\t", `\t`: "\t", "space": " "}[given], given)
	if len(given) > 1 || given != "" && (given[0] >= utf8.RuneSelf || given[0] == '\n' || given[0] == '\r') {
		return fmt.Errorf("--%s is one ASCII character, not %q", flag, given)
	}
	if given != "" {
		*value = given[0]
	}
	return nil
}

var typeName = regexp.MustCompile(`^[A-Za-z_][\w .]*(\(\d+(, ?-?\d+)?\))?[A-Za-z ]*(\[\])*$`)

func (f *importFlags) resolve() (_ *importer.Options, err error) {
	if f.Server, err = client.Locate(f.url); err != nil {
		return nil, err
	}
	for kind, name := range map[client.Kind]string{client.Tag: f.tag, client.Edge: f.edge, client.Plain: f.table} {
		if name != "" {
			f.Kind, f.Name = kind, name
		}
	}
	for _, given := range f.types {
		at := strings.LastIndexByte(given, '=')
		if !typeName.MatchString(given[at+1:]) {
			return nil, fmt.Errorf("--type takes a column and an SQL type, as in zip=text, not %q", given)
		}
		if f.Types == nil {
			f.Types = map[string]string{}
		}
		f.Types[given[:max(at, 0)]] = given[at+1:]
	}
	if f.HasNoQuotes = f.quote == "none"; f.HasNoQuotes {
		f.quote = ""
	}
	if strings.EqualFold(f.format, "tsv") {
		f.delimiter = cmp.Or(f.delimiter, "tab")
	}
	f.HasNoHeader = f.HasNoHeader || f.Columns != nil
	return &f.Options, errors.Join(
		choose(&f.OnConflict, "on-conflict", f.onConflict, map[string]importer.Conflict{
			"error": importer.Fail, "skip": importer.Skip, "update": importer.Update, "rank": importer.Rank,
		}),
		choose(&f.Format, "format", f.format, map[string]source.Format{
			"csv": source.CSV, "tsv": source.CSV, "jsonl": source.JSONL, "parquet": source.Parquet, "arrow": source.Arrow, "ngql": source.Script,
		}),
		choose(&f.Decimal, "decimal", f.decimal, map[string]cell.Style{"point": cell.Point, "comma": cell.Comma}),
		choose(&f.DateOrder, "date-order", f.dateOrder, map[string]cell.Style{"dmy": cell.DayFirst, "mdy": cell.MonthFirst, "ymd": cell.YearFirst}),
		chooseCharacter(&f.Delimiter, "delimiter", f.delimiter), chooseCharacter(&f.Quote, "quote", f.quote), chooseCharacter(&f.Escape, "escape", f.escape))
}
