// Package answer asks a server a query, and compares what two servers answer.
package answer

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// patience bounds one statement, so that a hang fails at its query.
const patience = time.Minute

// Null stands for NULL in a row. No text value can equal it.
const Null = "\x00"

// Answer is a statement's rows in text form, or its error.
type Answer struct {
	Types []uint32
	Rows  [][]string
	Err   error
}

// Parameter is a value in text form.
type Parameter struct {
	Type  uint32
	Value string
}

// Connect opens a connection with some settings, for as long as the test runs.
func Connect(t testing.TB, url string, settings map[string]string) *pgconn.PgConn {
	t.Helper()
	config, err := pgconn.ParseConfig(url)
	if err != nil {
		t.Fatal(err)
	}
	maps.Copy(config.RuntimeParams, settings)
	conn, err := pgconn.ConnectConfig(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return conn
}

// Ask runs one statement: by the simple protocol, unless it has parameters.
func Ask(ctx context.Context, conn *pgconn.PgConn, sql string, parameters ...Parameter) (a Answer) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if len(parameters) == 0 {
		results := conn.Exec(ctx, sql)
		if results.NextResult() {
			a = read(results.ResultReader())
		}
		a.Err = results.Close()
		return a
	}
	values, types := make([][]byte, len(parameters)), make([]uint32, len(parameters))
	for i, p := range parameters {
		values[i], types[i] = []byte(p.Value), p.Type
	}
	return read(conn.ExecParams(ctx, sql, values, types, nil, nil))
}

func read(result *pgconn.ResultReader) (a Answer) {
	for _, field := range result.FieldDescriptions() {
		a.Types = append(a.Types, field.DataTypeOID)
	}
	for result.NextRow() {
		row := make([]string, len(a.Types))
		for i, value := range result.Values() {
			if row[i] = string(value); value == nil {
				row[i] = Null
			}
		}
		a.Rows = append(a.Rows, row)
	}
	_, a.Err = result.Close()
	return a
}

// Code returns the SQLSTATE of the error, or "" if the server sent none.
func (a Answer) Code() string {
	if failure := new(pgconn.PgError); errors.As(a.Err, &failure) {
		return failure.Code
	}
	return ""
}

// Sort puts the rows in an order that depends only on their values.
func (a Answer) Sort() { slices.SortFunc(a.Rows, slices.Compare) }

// Difference describes the first way in which a is not want, or returns "". Errors are alike if their SQLSTATEs are.
func (a Answer) Difference(want Answer) string {
	switch {
	case a.Err != nil && a.Code() != "" && a.Code() == want.Code():
		return ""
	case a.Err != nil || want.Err != nil:
		return fmt.Sprintf("got error %v, want %v", a.Err, want.Err)
	case !slices.Equal(a.Types, want.Types):
		return fmt.Sprintf("got types %v, want %v", a.Types, want.Types)
	}
	for i := range max(len(a.Rows), len(want.Rows)) {
		if i >= min(len(a.Rows), len(want.Rows)) || !slices.Equal(a.Rows[i], want.Rows[i]) {
			return fmt.Sprintf("got %d rows, want %d; row %d is %s, want %s", len(a.Rows), len(want.Rows), i+1, a.row(i), want.row(i))
		}
	}
	return ""
}

func (a Answer) row(i int) string {
	if i >= len(a.Rows) {
		return "missing"
	}
	return "(" + strings.ReplaceAll(strings.Join(a.Rows[i], ", "), Null, "NULL") + ")"
}
