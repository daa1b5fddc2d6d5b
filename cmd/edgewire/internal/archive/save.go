package archive

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/exporter"
	"github.com/edgewire-db/edgewire/sqlmap/columnar"
)

// tagless stands for the vertices that no tag's table has.
var tagless = &client.Table{Schema: "pg_catalog", Name: "graph_vertices", Kind: client.Tag, Columns: []*client.Column{{Name: "vid"}}}

type saver struct {
	conn     *client.Conn
	folder   string
	meter    client.Meter
	manifest manifest
	taken    map[string]bool // the names of the tables' folders
}

// Save writes a space, as of one moment, to a folder that is new or empty. It returns a summary.
func Save(ctx context.Context, server client.Server, folder string, meter client.Meter) (string, error) {
	if entries, err := os.ReadDir(folder); len(entries) > 0 || err != nil && !errors.Is(err, os.ErrNotExist) {
		return "", fmt.Errorf("cannot export to %s: it is not an empty folder", folder)
	}
	conn, err := server.Connect(ctx)
	if err != nil {
		return "", err
	}
	defer conn.Close(ctx)
	isNew := os.Mkdir(folder, 0o700) == nil // if it cannot be made, it cannot be written to
	s := &saver{conn: conn, folder: folder, meter: meter, manifest: manifest{Format: formatVersion, Space: server.Space()}, taken: map[string]bool{}}
	if err := s.save(ctx); err != nil {
		for _, name := range []string{manifestFile, schemaFile, constraintsFile, "data"} {
			os.RemoveAll(filepath.Join(folder, name))
		}
		if isNew {
			os.Remove(folder)
		}
		return "", err
	}
	return fmt.Sprintf("Exported space %s to %s: %s.", client.Readable(server.Space()), folder, s.manifest.describe()), nil
}

// save writes the manifest last, so a folder that has one is complete.
func (s *saver) save(ctx context.Context) error {
	if err := s.conn.Run(ctx, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;"+qualifyNames); err != nil {
		return err
	}
	catalog, err := s.conn.Catalog(ctx)
	if err != nil {
		return err
	}
	s.manifest.Options = catalog.Options
	s.meter.Start("Exporting", -1)
	tables := append([]*client.Table{tagless}, catalog.Tables...)
	slices.SortStableFunc(tables, func(a, b *client.Table) int { return a.Kind.LoadOrder() - b.Kind.LoadOrder() })
	for _, t := range tables {
		if err := s.saveTable(ctx, t); err != nil {
			return fmt.Errorf("%s: %w", t, err)
		}
	}
	for _, file := range []struct {
		name string
		make func() ([]byte, error)
	}{
		{schemaFile, func() ([]byte, error) { return defineSchema(ctx, s.conn, catalog.Tables) }},
		{constraintsFile, func() ([]byte, error) { return defineConstraints(ctx, s.conn) }},
		{manifestFile, func() ([]byte, error) { return json.MarshalIndent(s.manifest, "", "  ") }},
	} {
		data, err := file.make()
		if err == nil {
			err = exporter.WriteWhole(filepath.Join(s.folder, file.name), func(w io.Writer) error {
				_, err := w.Write(data)
				return err
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var unportable = regexp.MustCompile(`[^a-z0-9_]+`)

// tableFolder gives a table a name that any file system can hold, and tell from the others.
func (s *saver) tableFolder(t *client.Table) string {
	base := t.Name
	if t.Schema != "public" && t != tagless {
		base = t.Schema + "_" + base
	}
	base = unportable.ReplaceAllString(strings.ToLower(base), "_")
	name := base
	for n := 2; s.taken[name]; n++ {
		name = fmt.Sprintf("%s_%d", base, n)
	}
	s.taken[name] = true
	return path.Join("data", name)
}

func (s *saver) saveTable(ctx context.Context, t *client.Table) (err error) {
	c := contents{Schema: t.Schema, Name: t.Name, Kind: t.Kind}
	for _, column := range t.Columns {
		if !column.IsGenerated {
			c.Columns = append(c.Columns, column.Name)
		}
	}
	filters := []string{""}
	if t == tagless {
		filters[0] = " WHERE tags = '{}'"
	} else if partitions := s.manifest.Options.PartitionNum; t.Kind != client.Plain && partitions > 1 {
		filters = make([]string, partitions)
		for n := range filters {
			filters[n] = fmt.Sprint(" WHERE _partition = ", n)
		}
	}
	if c.Columns == nil || t == tagless {
		if c.Rows, err = s.conn.Count(ctx, "SELECT FROM "+t.SQL()+filters[0]); err != nil || c.Rows == 0 {
			return err
		}
	}
	if c.Columns != nil { // Parquet has no rows without columns
		err = s.saveRows(ctx, &c, s.tableFolder(t), filters)
	}
	s.manifest.Tables = append(s.manifest.Tables, c)
	return err
}

func (s *saver) saveRows(ctx context.Context, c *contents, folder string, filters []string) error {
	if err := os.MkdirAll(filepath.Join(s.folder, folder), 0o700); err != nil {
		return err
	}
	return exporter.Losslessly(ctx, s.conn, c.Columns, func(list string) error {
		c.Rows, c.Files = 0, nil
		for n, filter := range filters {
			c.Files = append(c.Files, path.Join(folder, fmt.Sprintf("%04d.parquet", n)))
			if err := exporter.WriteWhole(filepath.Join(s.folder, c.Files[n]), func(file io.Writer) error {
				query := "SELECT " + list + " FROM " + c.table().SQL() + filter
				tag, err := s.conn.CopyTo(ctx, io.MultiWriter(file, s.meter), fmt.Sprintf("COPY (%s) TO STDOUT (FORMAT %s)", query, columnar.Parquet))
				c.Rows += tag.RowsAffected()
				return client.Explain(err)
			}); err != nil {
				return err
			}
		}
		return nil
	})
}
