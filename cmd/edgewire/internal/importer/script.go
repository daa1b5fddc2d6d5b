package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/ngql"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// script runs NebulaGraph scripts. Each space that they use has a transaction, and none
// commits before the end. CREATE SPACE cannot be part of one, so a failure drops the space.
type script struct {
	*Options
	ctx     context.Context // of the one call to runScripts, for the parser's calls back
	file    *source.File
	spaces  map[string]*space
	current string
	created []string
	targets []*target
	rejects *rejects
	notes   []string
}

type space struct {
	conn    *client.Conn // nil in a dry run
	tables  []*client.Table
	chunks  chunkSet
	byTable map[*client.Table]*chunk
	isStale bool // tables is older than a definition
}

func runScripts(ctx context.Context, files []*source.File, options *Options) (err error) {
	s := &script{Options: options, ctx: ctx, spaces: map[string]*space{}, current: options.Server.Space(), rejects: &rejects{Options: options}}
	if options.Name+options.VID+options.Src+options.Dst+options.Rank != "" || options.OnConflict == Rank || options.Types != nil || options.Ignored != nil || options.AddsVertices {
		return errors.New("a NebulaGraph script names its own tables, keys, types and ranks, so it takes no flags for them")
	}
	defer func() { err = s.end(err) }()
	var size int64
	for _, file := range files {
		if size += file.Size; file.Format != source.Script {
			return fmt.Errorf("%s is not a NebulaGraph script, so it needs a command of its own", file.Name)
		}
	}
	s.Meter.Start("Loading", size)
	for _, s.file = range files {
		if err := s.run(); err != nil {
			return err
		}
	}
	return nil
}

func (s *script) run() error {
	text, err := s.file.Text(s.ctx, s.Meter)
	if err != nil {
		return err
	}
	defer text.Close()
	line, err := ngql.Parse(text, s.file.Repair, s)
	for _, used := range s.spaces {
		if err == nil {
			err = used.chunks.flush(s.ctx)
		}
	}
	if err != nil && !errors.As(err, new(*source.LineError)) {
		err = &source.LineError{File: s.file, Line: line, Err: err}
	}
	s.notes = append(s.notes, s.file.Name+": "+s.file.Describe())
	return err
}

// end commits, or after an error takes everything back.
func (s *script) end(err error) error {
	for _, name := range slices.Sorted(maps.Keys(s.spaces)) {
		if conn := s.spaces[name].conn; conn != nil {
			if err == nil {
				err = conn.Run(s.ctx, "COMMIT")
			}
			conn.Close(s.ctx)
		}
	}
	for _, name := range s.created {
		if err != nil {
			err = errors.Join(err, s.Server.In(name).Drop(s.ctx))
		}
	}
	for _, line := range append(s.notes, summary(s.targets, s.rejects)...) {
		if s.DryRun {
			line = "-- " + line
		}
		if err == nil {
			fmt.Fprintln(s.Out, line)
		}
	}
	return err
}

func (s *script) space() (*space, error) {
	if used := s.spaces[s.current]; used != nil {
		return used, nil
	}
	used := &space{byTable: map[*client.Table]*chunk{}, isStale: !s.DryRun}
	if s.DryRun {
		s.spaces[s.current] = used
		return used, nil
	}
	var err error
	if used.conn, err = s.Server.In(s.current).Connect(s.ctx); err != nil {
		return nil, err
	}
	s.spaces[s.current] = used
	return used, used.conn.Run(s.ctx, "BEGIN")
}

// CreateSpace implements ngql.Handler.
func (s *script) CreateSpace(name string, options client.Options, ifNotExists bool) error {
	if s.DryRun {
		fmt.Fprintf(s.Out, "CREATE SPACE %s (%s);\n", client.Name(name), options)
		return nil
	}
	note, err := s.Server.In(name).Create(s.ctx, options)
	if err == nil {
		s.created, s.notes = append(s.created, name), append(s.notes, note)
	} else if client.Is(err, sqlerr.DuplicateDatabase) && ifNotExists {
		return nil
	}
	return err
}

// DropSpace implements ngql.Handler. Scripts often begin with it, but it could not be taken back.
func (s *script) DropSpace(name string) error {
	if s.DryRun {
		return nil
	}
	conn, err := s.Server.In(name).Connect(s.ctx)
	if err == nil {
		conn.Close(s.ctx)
		return fmt.Errorf("an import drops nothing; run DROP SPACE %s yourself first", client.Readable(name))
	} else if client.Is(err, sqlerr.InvalidCatalogName) {
		return nil
	}
	return err
}

// Use implements ngql.Handler.
func (s *script) Use(name string) error {
	if s.current = name; s.DryRun {
		fmt.Fprintln(s.Out, `\connect `+client.Name(name))
	}
	_, err := s.space()
	return err
}

// Define implements ngql.Handler.
func (s *script) Define(sql string) error {
	used, err := s.space()
	if err != nil {
		return err
	}
	if s.DryRun {
		fmt.Fprintln(s.Out, sql+";")
		return nil
	}
	used.isStale = true
	return used.conn.Run(s.ctx, sql)
}

// Table implements ngql.Handler.
func (s *script) Table(kind client.Kind, label string) (*client.Table, error) {
	used, err := s.space()
	if err != nil {
		return nil, err
	}
	if used.isStale {
		catalog, err := used.conn.Catalog(s.ctx)
		if err != nil {
			return nil, err
		}
		for _, t := range catalog.Tables {
			if !slices.ContainsFunc(used.tables, func(known *client.Table) bool { return known.OID == t.OID }) {
				used.tables = append(used.tables, t)
			}
		}
		used.isStale = false
	}
	if at := slices.IndexFunc(used.tables, func(t *client.Table) bool { return t.Kind == kind && t.Label == label }); at >= 0 {
		return used.tables[at], nil
	}
	return nil, nil
}

// Insert implements ngql.Handler. As in NebulaGraph, a row replaces the one that has its key.
func (s *script) Insert(row *ngql.Row) error {
	table, err := s.Table(row.Kind, row.Label)
	if err != nil {
		return err
	}
	used := s.spaces[s.current]
	if table == nil && s.DryRun {
		table = &client.Table{Kind: row.Kind, Name: row.Label, Label: row.Label}
		used.tables = append(used.tables, table)
	} else if table == nil {
		return fmt.Errorf("space %s has no %s %s", client.Readable(s.current), row.Kind, client.Readable(row.Label))
	}
	c := used.byTable[table]
	if c == nil {
		c = used.chunks.add(&loader{conn: used.conn, target: &target{Table: table}, replaces: true}, nil)
		c.reject = func(line int64, raw string, err error) error {
			located := &source.LineError{File: s.file, Line: line, Err: withAdvice(err, "")}
			if at := slices.IndexFunc(c.columns, func(column *client.Column) bool { return isAbout(err, column) }); at >= 0 {
				located.Column = c.columns[at].Name
			}
			return s.reject(used, raw, located)
		}
		used.byTable[table], s.targets = c, append(s.targets, c.target)
	}
	if s.DryRun {
		c.target.loaded++
		return nil
	}
	return s.put(used, c, row)
}

func (s *script) reject(in *space, raw string, cause error) error {
	for name, used := range s.spaces {
		if used == in {
			return s.rejects.add("USE `"+name+"`;", raw, cause)
		}
	}
	return cause
}

func (s *script) put(used *space, c *chunk, row *ngql.Row) error {
	columns, conflict := c.target.Columns, cmp.Or(s.OnConflict, Update)
	if row.IfNotExists {
		conflict = Skip
	}
	if row.Properties != nil {
		columns = nil
		for _, name := range slices.Concat(c.target.Key, row.Properties) {
			if columns = append(columns, c.target.Column(name)); columns[len(columns)-1] == nil {
				return fmt.Errorf("%s has no property %s", c.target, client.Readable(name))
			}
		}
	}
	if keys := len(c.target.Key); len(row.Values) != len(columns) {
		return s.reject(used, row.Raw, &source.LineError{File: s.file, Line: row.Line, Err: fmt.Errorf(
			"%s has %d values for %d properties", source.Show(row.Raw), len(row.Values)-keys, len(columns)-keys)})
	}
	if len(c.rows) > 0 && (conflict != c.conflict || !slices.Equal(columns, c.columns)) {
		if err := used.chunks.flush(s.ctx); err != nil {
			return err
		}
	}
	c.columns, c.conflict = columns, conflict
	var line []byte
	for i, value := range row.Values {
		// NebulaGraph's timestamp counts seconds.
		if seconds, err := strconv.ParseInt(value.Text, 10, 64); err == nil && value.Form == cell.Bare && strings.HasPrefix(columns[i].Type, "timestamp") {
			value.Text = time.Unix(seconds, 0).UTC().Format(time.RFC3339)
		}
		line = source.AppendCSV(append(line, ','), value, ',')
	}
	return used.chunks.put(s.ctx, c, line[1:], row.Line, row.Raw)
}
