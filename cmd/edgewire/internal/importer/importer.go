// Package importer loads files into a running server, in one transaction.
//
// It is optimistic. Types are inferred from the start of each file, and a file then
// goes to the server in one COPY, its clean lines unchanged. Whatever turns out wrong
// rolls the attempt back, and the next one knows more: the types of whole files, that
// edges repeat, or that the server refuses some row. To find such a row, or to leave
// it out, rows are sent in chunks, and a chunk that fails is halved.
package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// Conflict says what becomes of a row whose key is taken.
type Conflict string

// The values of --on-conflict.
const (
	Fail   Conflict = "error"
	Skip   Conflict = "skip"
	Update Conflict = "update"
	Rank   Conflict = "rank"
)

// Options is the flags of an import. What is empty is detected.
type Options struct {
	source.Options
	Server client.Server
	Kind   client.Kind
	Name   string
	// VID, Src, Dst and Rank name columns of the files.
	VID, Src, Dst, Rank string
	OnConflict          Conflict
	Decimal, DateOrder  cell.Style
	// Types has SQL types by column, and under "" one for all columns.
	Types                map[string]string
	Ignored              []string
	AddsVertices, DryRun bool
	// Rejects, if set, takes the bad rows.
	Rejects io.Writer

	Stdin io.Reader
	// Out takes the summary, and Messages the reasons for rejected rows.
	Out, Messages io.Writer
	Meter         client.Meter
}

// job is an import of files of rows.
type job struct {
	*Options
	conn    *client.Conn // nil in a dry run without a server
	catalog *client.Catalog
	inputs  []*input
	rejects *rejects
	// prefixed holds the id groups whose VIDs begin with their name.
	prefixed map[string]bool
	notes    []string

	// What earlier attempts have taught.
	isSurveyed, isChunked, numbersEdges bool
}

// Run imports files. If it fails, nothing is loaded.
func Run(ctx context.Context, paths []string, options *Options) error {
	var files []*source.File
	for _, path := range paths {
		file, err := source.Open(ctx, path, options.Stdin, &options.Options)
		if err != nil {
			return err
		}
		defer file.Close()
		files = append(files, file)
	}
	if slices.ContainsFunc(files, func(f *source.File) bool { return f.Format == source.Script }) {
		return runScripts(ctx, files, options)
	}
	j := &job{Options: options, rejects: &rejects{Options: options}}
	if err := j.connect(ctx); err != nil {
		return err
	}
	if j.conn != nil {
		defer j.conn.Close(ctx)
	}
	for _, file := range files {
		in, err := j.newInput(ctx, file)
		if err != nil {
			return err
		}
		j.inputs = append(j.inputs, in)
	}
	if err := j.checkFlags(); err != nil {
		return err
	}
	slices.SortStableFunc(j.inputs, func(a, b *input) int { return a.kind.LoadOrder() - b.kind.LoadOrder() })
	p, err := j.load(ctx)
	if err == nil && !j.DryRun {
		err = j.conn.Run(ctx, "COMMIT")
	}
	if err == nil {
		j.report(p)
	}
	return err
}

func (j *job) connect(ctx context.Context) (err error) {
	if j.conn, err = j.Server.Connect(ctx); err != nil {
		if !j.DryRun {
			return err
		}
		j.catalog, j.notes = &client.Catalog{}, append(j.notes, "The server could not be reached, so this assumes an empty space.")
		return nil
	}
	if err = j.conn.Run(ctx, "BEGIN"); err == nil {
		j.catalog, err = j.conn.Catalog(ctx)
	}
	if err != nil {
		j.conn.Close(ctx)
	}
	return err
}

// checkFlags refuses a flag that bears on no file.
func (j *job) checkFlags() error {
	for _, name := range slices.Concat(j.Ignored, slices.Collect(maps.Keys(j.Types))) {
		if name != "" && !slices.ContainsFunc(j.inputs, func(in *input) bool { return in.find(name) != nil }) {
			return fmt.Errorf("no file has the column %q, which --type or --ignore names", name)
		}
	}
	for kind, isNeeded := range map[client.Kind]bool{client.Tag: j.VID != "", client.Edge: j.Src+j.Dst+j.Rank != "" || j.OnConflict == Rank || j.AddsVertices} {
		if isNeeded && !slices.ContainsFunc(j.inputs, func(in *input) bool { return in.kind == kind }) {
			return fmt.Errorf("the flags are for %s, but no file goes into one; name it with --%s", map[client.Kind]string{client.Tag: "a tag", client.Edge: "an edge type"}[kind], kind)
		}
	}
	return nil
}

// load makes attempts until one succeeds, or its error teaches nothing.
func (j *job) load(ctx context.Context) (*plan, error) {
	// A rejected row cannot be taken back, so there must be no second attempt.
	isFinal := j.DryRun || j.Rejects != nil
	j.isChunked, j.numbersEdges = isFinal, isFinal
	if err := j.survey(ctx, isFinal); err != nil {
		return nil, err
	}
	if err := j.separateGroups(ctx); err != nil {
		return nil, err
	}
	for {
		p, err := j.plan()
		if err == nil && j.DryRun {
			return p, nil
		} else if err == nil {
			err = j.attempt(ctx, p)
		}
		switch {
		case err == nil || ctx.Err() != nil:
			return p, cmp.Or(err, ctx.Err())
		case !j.isSurveyed && (errors.As(err, new(misfit)) || errors.As(err, new(*cell.AmbiguityError)) || hasClass(err, "22")):
			if err := j.survey(ctx, true); err != nil {
				return nil, err
			}
		case !j.numbersEdges && client.Is(err, sqlerr.UniqueViolation) && slices.ContainsFunc(p.routes, (*route).mayNumberEdges):
			j.numbersEdges = true
		case !j.isChunked && isDataError(err) && !errors.As(err, new(*source.LineError)):
			j.isChunked = true
		default:
			return nil, err
		}
		if p != nil {
			if err := j.conn.Run(ctx, "ROLLBACK TO attempt"); err != nil {
				return nil, err
			}
		}
	}
}

func (j *job) attempt(ctx context.Context, p *plan) error {
	if err := j.conn.Run(ctx, strings.Join(append([]string{"SAVEPOINT attempt"}, p.definitions()...), ";")); err != nil {
		return err
	}
	j.Meter.Start("Loading", j.size())
	for _, in := range j.inputs {
		if err := j.loadInput(ctx, in, p.routesOf(in)); err != nil {
			return err
		}
	}
	return nil
}

func (j *job) size() (bytes int64) {
	for _, in := range j.inputs {
		bytes += in.Size
	}
	return bytes
}

func hasClass(err error, classes ...string) bool {
	sent := client.Sent(err)
	return sent != nil && slices.ContainsFunc(classes, func(class string) bool { return strings.HasPrefix(sent.Code, class) })
}

// isDataError reports whether the server refused a statement for one of its rows.
func isDataError(err error) bool { return hasClass(err, "21", "22", "23", "54") }
