package archive

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/columnar"
)

// Describe gives the SQL that Load would run, without the rows.
func Describe(folder string) (string, error) {
	m, err := readManifest(folder)
	if err != nil {
		return "", err
	}
	schema, err := source.ReadText(os.ReadFile, filepath.Join(folder, schemaFile))
	if err != nil {
		return "", err
	}
	constraints, err := source.ReadText(os.ReadFile, filepath.Join(folder, constraintsFile))
	return fmt.Sprintf("%s-- Would load %s.\n%s", schema, m.describe(), strings.TrimSuffix(constraints, "\n")), err
}

// Load loads a folder in one transaction, and returns a summary. It creates the space, with the folder's options, if that is missing.
func Load(ctx context.Context, server client.Server, folder string, meter client.Meter) (summary string, err error) {
	m, err := readManifest(folder)
	if err != nil {
		return "", err
	}
	conn, err := server.Connect(ctx)
	if client.Is(err, sqlerr.InvalidCatalogName) {
		if summary, err = server.Create(ctx, m.Options); err != nil {
			return "", err
		}
		defer func() {
			if err != nil {
				err = errors.Join(err, server.Drop(ctx))
			}
		}()
		summary += "\n"
		conn, err = server.Connect(ctx)
	}
	if err != nil {
		return "", err
	}
	defer conn.Close(ctx)
	if err := conn.Run(ctx, "BEGIN"); err != nil {
		return "", err
	}
	differences, err := m.adoptOptions(ctx, conn)
	if err == nil {
		err = m.load(ctx, conn, folder, meter)
	}
	return fmt.Sprintf("%s%sLoaded %s from %s.", summary, differences, m.describe(), folder), err
}

// adoptOptions gives the space the folder's VID type if it has none. The other options cannot change, so it says how they differ.
func (m *manifest) adoptOptions(ctx context.Context, conn *client.Conn) (differences string, err error) {
	catalog, err := conn.Catalog(ctx)
	if err != nil {
		return "", err
	}
	have, want := catalog.Options, m.Options
	switch {
	case want.VIDType == "" || have.VIDType == want.VIDType:
	case have.VIDType != "":
		return "", fmt.Errorf("the export has vid_type %s, and the space has %s; name a new space in --url", want.VIDType, have.VIDType)
	case !vidType.MatchString(want.VIDType):
		return "", fmt.Errorf("the export has the unknown vid_type %q", want.VIDType)
	default:
		const table = `public."edgewire vid type"`
		err = conn.Run(ctx, fmt.Sprintf("CREATE TABLE %[1]s (vid %s) USING tag; DROP TABLE %[1]s", table, want.VIDColumnType()))
	}
	if have.VIDType = want.VIDType; have != want {
		differences = fmt.Sprintf("The space keeps its options (%s); those of the export are (%s).\n", have, want)
	}
	return differences, err
}

var vidType = regexp.MustCompile(`^(int64|text|fixed_string\(\d+\))$`)

func (m *manifest) load(ctx context.Context, conn *client.Conn, folder string, meter client.Meter) error {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	defer root.Close()
	var size int64
	for _, c := range m.Tables {
		for _, name := range c.Files {
			info, err := root.Stat(name)
			if err != nil {
				return fmt.Errorf("%s: %w", folder, err)
			}
			size += info.Size()
		}
	}
	meter.Start("Loading", size)
	if err := runScript(ctx, conn, root, schemaFile); err != nil {
		return err
	}
	for _, c := range m.Tables {
		if err := c.load(ctx, conn, root, meter); err != nil {
			return err
		}
	}
	if err := runScript(ctx, conn, root, constraintsFile); err != nil {
		return err
	}
	return conn.Run(ctx, "COMMIT")
}

func runScript(ctx context.Context, conn *client.Conn, root *os.Root, name string) error {
	sql, err := source.ReadText(root.ReadFile, name)
	if err == nil {
		err = conn.Run(ctx, sql)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", filepath.Join(root.Name(), name), err)
	}
	return nil
}

func (c *contents) load(ctx context.Context, conn *client.Conn, root *os.Root, meter io.Writer) error {
	if c.Columns == nil {
		return conn.Run(ctx, fmt.Sprintf("INSERT INTO %s SELECT FROM generate_series(1, %d)", c.table().SQL(), c.Rows))
	}
	var rows int64
	for _, name := range c.Files {
		file, err := root.Open(name)
		if err != nil {
			return err
		}
		tag, err := conn.CopyFrom(ctx, io.TeeReader(file, meter), fmt.Sprintf("COPY %s (%s) FROM STDIN (FORMAT %s)", c.table().SQL(), client.Names(c.Columns), columnar.Parquet))
		if file.Close(); err != nil {
			if sent := client.Sent(err); sent != nil && sent.Where != "" {
				name += " (" + sent.Where + ")"
			}
			return fmt.Errorf("%s: %w", filepath.Join(root.Name(), name), client.Explain(err))
		}
		rows += tag.RowsAffected()
	}
	if rows != c.Rows {
		return fmt.Errorf("the files of %s have %d rows, but %s says %d", c.table(), rows, manifestFile, c.Rows)
	}
	return nil
}
