package datasets

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
)

// client is a way to talk to a server.
type client interface {
	exec(ctx context.Context, statements ...string) error
	// query gives rows in the form of check.want.
	query(ctx context.Context, sql string) (string, error)
	copyFrom(ctx context.Context, folder string, files []file) error
}

type opener func(t *testing.T, url string) client

type pgxClient struct{ conn *pgx.Conn }

func openPgx(t *testing.T, url string) client {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return pgxClient{conn}
}

func (c pgxClient) exec(ctx context.Context, statements ...string) error {
	for _, sql := range statements {
		if _, err := c.conn.Exec(ctx, sql); err != nil {
			return fmt.Errorf("%s: %w", sql, err)
		}
	}
	return nil
}

func (c pgxClient) query(ctx context.Context, sql string) (string, error) {
	rows, err := c.conn.Query(ctx, sql, pgx.QueryResultFormats{pgx.TextFormatCode})
	if err != nil {
		return "", err
	}
	lines, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (string, error) {
		return string(bytes.Join(row.RawValues(), []byte("|"))), nil
	})
	return strings.Join(lines, "\n"), err
}

func (c pgxClient) copyFrom(ctx context.Context, folder string, files []file) error {
	for _, f := range files {
		if err := c.copyFile(ctx, folder, f); err != nil {
			return fmt.Errorf("copying %s: %w", f.name, err)
		}
	}
	return nil
}

func (c pgxClient) copyFile(ctx context.Context, folder string, f file) error {
	input, err := os.Open(filepath.Join(folder, f.name))
	if err != nil {
		return err
	}
	defer input.Close()
	_, err = c.conn.PgConn().CopyFrom(ctx, input, fmt.Sprintf("COPY %s FROM STDIN (%s)", f.table, f.options))
	return err
}

// psqlClient runs PostgreSQL's own client.
type psqlClient struct{ url string }

func openPsql(t *testing.T, url string) client {
	t.Helper()
	if _, err := exec.LookPath("psql"); err != nil {
		t.Skip("psql is not on PATH")
	}
	return psqlClient{url}
}

func (c psqlClient) exec(ctx context.Context, statements ...string) error {
	_, err := c.script(ctx, "", strings.Join(statements, ";\n"))
	return err
}

func (c psqlClient) query(ctx context.Context, sql string) (string, error) {
	return c.script(ctx, "", sql)
}

func (c psqlClient) copyFrom(ctx context.Context, folder string, files []file) error {
	var script strings.Builder
	for _, f := range files {
		fmt.Fprintf(&script, "\\copy %s FROM '%s' (%s)\n", f.table, f.name, f.options)
	}
	_, err := c.script(ctx, folder, script.String())
	return err
}

func (c psqlClient) script(ctx context.Context, folder, script string) (string, error) {
	psql := exec.CommandContext(ctx, "psql", "--no-psqlrc", "--no-password", "--quiet", "--no-align", "--tuples-only",
		"--set", "ON_ERROR_STOP=1", "--dbname", c.url)
	psql.Dir, psql.Stdin = folder, strings.NewReader(script)
	psql.Env = append(os.Environ(), "PGCLIENTENCODING=UTF8")
	output, err := psql.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("psql: %w: %s", err, output)
	}
	return strings.TrimSuffix(string(output), "\n"), nil
}
