// Package archive saves a whole space to a folder, and loads it back.
//
//	space.json            the space's options, and each table's columns, rows and files
//	schema.sql            schemas, enums, sequences and tables, which come before the rows
//	constraints.sql       constraints, indexes, views, comments and the values of sequences
//	data/TABLE/N.parquet  the rows, in one file or several
package archive

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
)

const (
	manifestFile, schemaFile, constraintsFile = "space.json", "schema.sql", "constraints.sql"
	// formatVersion changes when a folder could no longer be loaded by an older program.
	formatVersion = 1
	// qualifyNames makes the server write, and read, every name with its schema.
	qualifyNames = "SET LOCAL search_path = pg_catalog"
)

type manifest struct {
	Format  int            `json:"edgewire_export"`
	Space   string         `json:"space"`
	Options client.Options `json:"options"`
	// Tables is in the order of loading: vertices before edges.
	Tables []contents `json:"tables"`
}

// contents is the rows of one table.
type contents struct {
	Schema  string      `json:"schema"`
	Name    string      `json:"name"`
	Kind    client.Kind `json:"kind"`
	Columns []string    `json:"columns"`
	Rows    int64       `json:"rows"`
	Files   []string    `json:"files"`
}

func (c *contents) table() *client.Table {
	return &client.Table{Schema: c.Schema, Name: c.Name, Kind: c.Kind}
}

// IsFolder reports whether a path is a folder that Save wrote.
func IsFolder(path string) bool {
	_, err := os.Stat(filepath.Join(path, manifestFile))
	return err == nil
}

func readManifest(folder string) (*manifest, error) {
	path, m := filepath.Join(folder, manifestFile), &manifest{}
	text, err := source.ReadText(os.ReadFile, path)
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal([]byte(text), m); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if m.Format != formatVersion {
		return nil, fmt.Errorf("%s is of export format %d, and this program reads format %d", path, m.Format, formatVersion)
	}
	return m, nil
}

// describe counts the rows of each kind.
func (m *manifest) describe() string {
	rows := map[client.Kind]int64{}
	for _, c := range m.Tables {
		rows[c.Kind] += c.Rows
	}
	return fmt.Sprintf("%s of vertices, %s and %s of plain tables",
		client.Plain.Describe(rows[client.Tag]), client.Edge.Describe(rows[client.Edge]), client.Plain.Describe(rows[client.Plain]))
}
